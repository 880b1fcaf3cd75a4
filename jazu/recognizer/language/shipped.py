"""The spelling models that come with jazu, as `models/index.toml` lists them."""

import tomllib
from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).with_name("models")


class Shipped(NamedTuple):
    title: str
    letters: str
    share: float  # of words, while nothing is known about the crops


SHIPPED = {name: Shipped(**keys) for name, keys in tomllib.loads((_FOLDER / "index.toml").read_text("utf-8")).items()}


def model_path(name: str) -> Path:
    return _FOLDER / f"{name}.npz"
