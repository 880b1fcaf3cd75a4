"""A dataset on disk -> accepted labels."""

from collections.abc import Callable, Iterable
from itertools import islice

from sqlalchemy import Engine

from jazu.core.label import Label
from jazu.datasets.entries import Entry
from jazu.errors import BadFile
from jazu.store import crops

BATCH_CROPS = 200


def import_entries(engine: Engine, entries: Iterable[Entry], on_error: Callable[[BadFile], None]) -> tuple[int, int]:
    """Return how many labels were new, and how many the project had already."""
    new = known = 0
    remaining = iter(entries)
    while batch := list(islice(remaining, BATCH_CROPS)):
        with engine.begin() as connection:
            for entry in batch:
                try:
                    image = entry.load()
                except BadFile as error:
                    on_error(error)
                    continue
                origin = entry.provenance
                about = origin.readers, origin.confidence, origin.by_model, origin.by_maintainer
                label = Label(0, entry.text, image.fingerprint, None, entry.split, entry.writer, *about)
                present = crops.import_label(connection, image, label)
                new += present is None
                known += present == entry.text
                if present not in (None, entry.text):
                    on_error(BadFile(entry.path, f"the project has this image as {present!r}, not {entry.text!r}"))
    return new, known
