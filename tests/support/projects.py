"""Fills a project with crops and volunteers, without cutting any page."""

import itertools
import random

import numpy as np
from sqlalchemy import text

from jazu.cli.project import open_project
from jazu.core.pages.boxes import NewCrop, NewPage, overlap
from jazu.core.tasks.task import Item
from jazu.images import encode_jpeg
from jazu.images.crop_image import CropImage
from jazu.pipeline.annotating.accounts import (
    join_from_browser,
    volunteer_by_id,
)
from jazu.pipeline.annotating.answers import submit_answer
from jazu.pipeline.annotating.tasks import take_task
from jazu.recognizer.synthetic.pages import example_pages
from jazu.store.consensus import review
from jazu.store.pages import pages
from jazu.store.tables import metadata

WORDS_IN_A_LINE = 5
_numbers = itertools.count(1)


def some_image():
    """Each is unlike any other."""
    return CropImage.from_pixels(np.random.default_rng(next(_numbers)).integers(0, 256, (24, 64, 3), np.uint8))


def add_page(campaign, crops, writer=None, left_out=(), hold=False):
    """`crops` is a count, or the images. Return their ids."""
    images = [some_image() for _ in range(crops)] if isinstance(crops, int) else crops
    places = [divmod(number, WORDS_IN_A_LINE) for number in range(len(images))]
    new = [
        NewCrop(line + 1, (20 + 100 * column, 100 + 50 * (line % 12), 64, 24), image)
        for (line, column), image in zip(places, images, strict=True)
    ]
    name, jpeg = f"page {next(_numbers)}", encode_jpeg(np.full((800, 600, 3), 120, np.uint8))
    page = NewPage(name, name, 1, name, 600, 800, jpeg, list(left_out), new)
    with campaign.engine.begin() as connection:
        pages.add_page(connection, page, writer=writer, hold=hold)
    return column(campaign, "SELECT id FROM crops WHERE page_id = (SELECT max(id) FROM pages) ORDER BY id")


def rows(campaign, query, **values):
    with campaign.engine.begin() as connection:
        result = connection.execute(text(query), values)
        return result.all() if result.returns_rows else []


def column(campaign, query, **values):
    return [row[0] for row in rows(campaign, query, **values)]


def explain(campaign, crop_id):
    with campaign.read() as connection:
        return review.explain(connection, crop_id)


class FixedChance(random.Random):
    """At 1 no control word is ever drawn, and at 0 one always is."""

    def __init__(self, value):
        super().__init__()
        self.random = lambda: value


class ScriptedVolunteer:
    """Works through the pipeline, with neither the bot nor a browser."""

    def __init__(self, campaign, chance=None):
        self.campaign, self._chance = campaign, chance or FixedChance(1.0)
        self.id, _ = join_from_browser(campaign, f"Volunteer {next(_numbers)}")

    @property
    def now(self):
        return volunteer_by_id(self.campaign, self.id)

    def take(self):
        return (task := take_task(self.campaign, self.now, self._chance)) and task.items[0].crop_id

    def answer(self, crop_id, typed):
        return submit_answer(self.campaign, self.now, crop_id, typed, shown=Item(crop_id))


def label(campaign, labels):
    """Two new volunteers agree on each of the texts, by crop id. Return the two."""
    volunteers = ScriptedVolunteer(campaign), ScriptedVolunteer(campaign)
    for (crop_id, typed), volunteer in itertools.product(labels.items(), volunteers):
        volunteer.answer(crop_id, typed)
    return volunteers


def true_texts(project, words):
    """For each crop's id, what a perfect volunteer would answer. `words` holds each scan's (box, text), by its path."""
    with open_project(project) as campaign:
        joined = "crops c JOIN pages p ON p.id = page_id JOIN documents d ON d.id = document_id"
        crops = rows(campaign, f"SELECT c.id, box, path FROM {joined}")
    return {crop.id: _true_text(crop.box, words[crop.path]) for crop in crops}


def _true_text(box, words):
    """The text of the true word that the box shows, or None. `words` holds (box, text)."""

    def shared_area(other):
        area = overlap(box, other) * min(box[2] * box[3], other[2] * other[3])
        return area / (box[2] * box[3] + other[2] * other[3] - area)

    best, typed = max(words, key=lambda word: shared_area(word[0]))
    return typed if shared_area(best) >= 0.5 else None


def standing_answers(campaign):
    return rows(campaign, "SELECT crop_id, text FROM answers WHERE withdrawn_at IS NULL ORDER BY id")


def example_scan():
    return encode_jpeg(next(iter(example_pages())).pixels)


def contents(campaign):
    """A checksum of each table's rows."""
    summing = "SELECT md5(string_agg(CAST(t AS text), '' ORDER BY CAST(t AS text))) FROM {} t"
    return {name: column(campaign, summing.format(name)) for name in metadata.tables}
