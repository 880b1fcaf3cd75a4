"""The model that ships with jazu. docs/model-card.md describes it."""

from pathlib import Path


def starter_path() -> Path:
    return Path(__file__).with_name("starter.jazu")
