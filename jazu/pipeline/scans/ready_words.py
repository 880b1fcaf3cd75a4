"""Images of single words -> crops with no label. Nothing is cut."""

from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path

from jazu.core.actors import Action, Actor
from jazu.datasets.entries import load_crop
from jazu.errors import BadFile
from jazu.images import count_pages
from jazu.images.crop_image import CropImage
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.store.pages import crops

BATCH_CROPS = 200
# An image whose shorter side is longer than this is a page, given by mistake.
MAX_WORD_SIDE_PX = 1000


def load_word(path: Path) -> CropImage:
    if count_pages(path) > 1:
        raise BadFile(path, Message("scan.pages_for_a_word"))
    image = load_crop(path)
    if min(image.width, image.height) > MAX_WORD_SIDE_PX:
        raise BadFile(path, Message("scan.page_for_a_word", width=image.width, height=image.height))
    return image


def add_words(
    campaign: Campaign,
    actor: Actor,
    files: Iterable[tuple[Path, str | None]],
    on_error: Callable[[BadFile], None],
    *,
    hold: bool,
) -> tuple[int, int]:
    """`files` gives each with its writer. Return how many crops were new, and how many the project had already."""
    are_new: list[bool] = []
    remaining = iter(files)
    while batch := list(islice(remaining, BATCH_CROPS)):
        with campaign.write(actor, Action.ADD_SCANS) as connection:
            for path, writer in batch:
                try:
                    are_new.append(crops.add_word(connection, load_word(path), writer, hold=hold))
                except BadFile as error:
                    on_error(error)
    return sum(are_new), len(are_new) - sum(are_new)
