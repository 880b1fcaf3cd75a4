from dataclasses import dataclass

from jazu.recognizer.preprocessing import InkImage


@dataclass(frozen=True, eq=False, slots=True)
class Sample:
    """A preprocessed crop, and its label as the network's classes."""

    image: InkImage
    classes: tuple[int, ...]
