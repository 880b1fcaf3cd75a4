"""The folders of past releases, and how today's jazu is compared with them."""

import json
from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def broken_promises(then, now, path=""):
    """What `now` has lost or changed of `then`. A dict may gain keys; anything else must stay equal."""
    if not (isinstance(then, dict) and isinstance(now, dict)):
        return [] if then == now else [f"{path} was {then!r} and is {now!r}"]
    found = []
    for key, value in then.items():
        found += broken_promises(value, now[key], f"{path}/{key}") if key in now else [f"{path}/{key} is gone"]
    return found
