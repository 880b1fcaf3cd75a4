"""The JSON that several formats share."""

import json
from pathlib import Path

from jazu.errors import BadFile
from jazu.text.file_encoding import read_text

as_json = json.JSONEncoder(ensure_ascii=False).encode


def read_json_object(path: Path, encoding: str | None) -> dict[str, object]:
    try:
        # A label written as a bare number keeps its digits.
        found = json.loads(read_text(path, encoding), parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        raise BadFile(path, f"line {error.lineno} is not valid JSON ({error.msg})") from None
    except RecursionError:
        found = None
    if not isinstance(found, dict):
        raise BadFile(path, "it should hold one JSON object")
    return found
