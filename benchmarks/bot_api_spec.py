"""Checks every request that the bot makes in its tests against the Bot API's specification.

python -m benchmarks.bot_api_spec [--data FOLDER]
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pytest

Request = tuple[float, str, dict[str, Any]]
_SIMPLE = {"String": str, "Integer": int, "Boolean": bool, "Float": float, "InputFile": bytes}


def breaches(requests: Iterable[Request], data: Path) -> Iterator[str]:
    spec = json.loads((data / "telegram/api.json").read_bytes())

    def fits(value: Any, kind: str) -> bool:
        if kind in _SIMPLE:
            return type(value) is _SIMPLE[kind]
        if kind.startswith("Array of "):
            return isinstance(value, list) and all(fits(item, kind.removeprefix("Array of ")) for item in value)
        return isinstance(value, dict) and not any(faults(value, spec["types"][kind]))

    def faults(given: dict[str, Any], described: dict[str, Any], *, is_form: bool = False) -> Iterator[str]:
        fields = {field["name"]: field for field in described.get("fields", ())}
        yield from (f"lacks {name}" for name, field in fields.items() if field["required"] and name not in given)
        for name, value in given.items():
            forms = [value, _decoded(value)] if is_form else [value]
            if name not in fields or not any(fits(form, kind) for form in forms for kind in fields[name]["types"]):
                yield f"has an unknown or ill-typed {name}"

    for _, method, parameters in requests:
        described = spec["methods"].get(method)
        found = faults(parameters, described, is_form=True) if described else ["does not exist"]
        yield from (f"{method} {fault}" for fault in found)


def _decoded(value: str | bytes) -> Any:
    try:
        return json.loads(value)
    except ValueError:
        return value


class _Recorder:
    def __init__(self) -> None:
        self.requests: list[Request] = []

    def pytest_runtest_teardown(self, item: pytest.Function) -> None:
        if api := item.funcargs.get("api"):
            self.requests += api.requests


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    data, recorder = parser.parse_args().data, _Recorder()
    failed = pytest.main(["-q", "tests/bot", "-k", "not through_kills"], [recorder])
    problems = Counter(breaches(recorder.requests, data))
    print(dict(Counter(method for _, method, _ in recorder.requests)))
    print(f"{len(recorder.requests)} requests, {problems.total()} against the specification.", *problems, sep="\n")
    sys.exit(bool(failed or problems))


if __name__ == "__main__":
    main()
