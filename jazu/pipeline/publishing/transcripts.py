"""Pages as text."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from sqlalchemy import Connection

from jazu.core.pages.transcript import PageWord, TextLine, lines_of, plain_text
from jazu.datasets.formats.interface import Transcript, transcript_names
from jazu.pipeline.campaign import Campaign
from jazu.recognizer.decoding.language_decoder import adapted_to
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.store.consensus import labels
from jazu.store.consensus.labels import LabelFilter
from jazu.store.pages import documents
from jazu.store.pages.crops import images_of
from jazu.store.pages.transcripts import words_on


class PageReader:
    """Gives a page's lines, and reads the crops that no worker has come to yet."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign

    def lines(self, connection: Connection, words: list[PageWord]) -> list[TextLine]:
        unread = images_of(connection, [word.id for word in words if word.is_open and word.reading is None])
        if unread:
            outputs = self._reader.look(image.pixels() for image in unread.values())
            decoder = adapted_to(self._reader.text_decoder, outputs)
            readings = {crop_id: decoder.read(logits).text for crop_id, logits in zip(unread, outputs, strict=True)}
            words = [replace(word, reading=readings.get(word.id, word.reading)) for word in words]
        return lines_of(words)

    @cached_property
    def _reader(self) -> Reader:
        if model := self._campaign.model:
            return model.reader
        return Reader.load(starter_path()).in_language(Language(self._campaign.chosen_alphabet))


def transcripts(campaign: Campaign, snapshot: Connection, wanted: LabelFilter, readings: bool) -> Iterator[Transcript]:
    """A label that the filter drops counts as none."""
    pages, reader = documents.pages_in_order(snapshot), PageReader(campaign)
    for page, name in zip(pages, transcript_names(pages), strict=True):
        kept = labels.passing_on_page(snapshot, page.id, wanted)
        words = [
            word if word.id in kept or not word.label else replace(word, label=None, status="pending")
            for word in words_on(snapshot, page.id)
        ]
        lines = reader.lines(snapshot, words) if readings else lines_of(words)
        gaps = sum(word.is_open for line in lines for word in line)
        yield Transcript(name, plain_text(lines, with_readings=readings), len(kept), gaps)
