"""A crop that waits for its label."""

from typing import NamedTuple


class UnlabelledCrop(NamedTuple):
    crop_id: int
    fingerprint: str
    page_id: int | None
    given_split: str | None
    writer: str | None
