"""Images of single words -> crops with no label. Nothing is cut."""

from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path

from jazu.datasets.entries import load_crop
from jazu.errors import BadFile
from jazu.images import count_pages
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.store.pages import crops

BATCH_CROPS = 200
# An image whose shorter side is longer than this is a page, given by mistake.
MAX_WORD_SIDE_PX = 1000


def load_word(path: Path) -> CropImage:
    if count_pages(path) > 1:
        raise BadFile(path, "it holds several pages, so it is not one word; cut it with `jazu ingest`")
    image = load_crop(path)
    if min(image.width, image.height) > MAX_WORD_SIDE_PX:
        size = f"{image.width} × {image.height} pixels"
        raise BadFile(path, f"at {size} it is a page, not one word; cut it with `jazu ingest`")
    return image


def add_words(
    campaign: Campaign, files: Iterable[tuple[Path, str | None]], on_error: Callable[[BadFile], None], *, hold: bool
) -> tuple[int, int]:
    """`files` gives each with its writer. Return how many crops were new, and how many the project had already."""
    are_new: list[bool] = []
    remaining = iter(files)
    while batch := list(islice(remaining, BATCH_CROPS)):
        with campaign.engine.begin() as connection:
            for path, writer in batch:
                try:
                    are_new.append(crops.add_word(connection, load_word(path), writer, hold=hold))
                except BadFile as error:
                    on_error(error)
    return sum(are_new), len(are_new) - sum(are_new)


def release_words(campaign: Campaign) -> int:
    """Return how many were held."""
    with campaign.engine.begin() as connection:
        return crops.release_words(connection)
