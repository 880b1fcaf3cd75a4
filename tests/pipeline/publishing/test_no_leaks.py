"""A campaign in a random order, checked against what a published dataset promises."""

import csv
import json
import random
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pyarrow import parquet

from jazu.cli.labelled import project_crops
from jazu.core.actors import COMMAND_LINE
from jazu.core.consensus.rules import Policy
from jazu.core.pages.boxes import NewCrop, NewPage
from jazu.datasets.entries import Entry
from jazu.datasets.formats import EXPORTERS
from jazu.datasets.importing.dataset_reader import read_dataset
from jazu.datasets.splits import SplitPlan
from jazu.images import decode, encode_jpeg, encode_png
from jazu.images.crop_image import CropImage
from jazu.pipeline.annotating.accounts import forget_volunteer, join_from_telegram
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.moderating import set_policy
from jazu.pipeline.learning.project_crops import labels_in, unlabelled_in
from jazu.pipeline.publishing.export import ExportOptions, export
from jazu.pipeline.publishing.importing import Import, take_back
from jazu.pipeline.publishing.selection import project_statistics
from jazu.pipeline.publishing.splits import set_project_plan
from jazu.pipeline.scans.cutting import CutPage
from jazu.pipeline.scans.documents import delete_document, describe_document
from jazu.pipeline.scans.editing import Scope, spread_regions
from jazu.pipeline.scans.ingest import Ingest, Scan
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.starter import starter_path
from jazu.segmentation import Region
from jazu.store import models
from jazu.store.models import ModelOrigin
from jazu.store.tables import metadata
from tests.support.projects import ScriptedVolunteer, column, rows, some_image

SEEDS, STEPS, PAGES = range(3), 45, 9
WRITERS = ["Aida", "aida", "Bolat", "Dana", "Erlan", None]
# A name comes first. The crop of the word below it has a margin that reaches into it.
BOXES = [(10, 10, 60, 20), (120, 10, 60, 20), (10, 36, 60, 20), (120, 36, 60, 20), (10, 90, 60, 20)]
NAME = Region(0, 0, 0.4, 0.27)
VOLUNTEERS = {7_001_234_567: "Gulnara", 7_007_654_321: "Yerbolat", 7_005_550_123: "Zhanibek"}


def draw(number):
    """The names on the first three pages are in ink of one pure colour each, and all else is grey."""
    page = np.full((120, 200, 3), 235, np.uint8)
    for x, y, width, height in BOXES:
        page[y : y + height, x : x + width] = np.random.default_rng([number, x, y]).integers(0, 200, (height, width, 1))
    if number < 3:
        page[10:30, 10:70] = 255 * np.eye(3)[number]
    return page


def grey_word():
    return CropImage.from_pixels(some_image().pixels()[..., [0, 0, 0]].copy())


def has_ink(jpeg, colour):
    pixels = decode(jpeg).astype(int)
    return (pixels[..., colour] - np.delete(pixels, colour, 2).max(axis=2)).max() > 60


def table(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


class World:
    def __init__(self, campaign, cli, seed):
        self.campaign, self.cli, self.chance = campaign, cli, random.Random(seed)
        self.plan, self.exports = SplitPlan(), []
        self.published, self.learnt, self.left_out = {}, set(), set()
        self.model = replace(ModelFile.load(starter_path()), network=b"", weights=b"", labels=None)
        self.volunteers = [ScriptedVolunteer(campaign) for _ in VOLUNTEERS]
        for volunteer, (telegram_id, name) in zip(self.volunteers, VOLUNTEERS.items(), strict=True):
            join_from_telegram(campaign, telegram_id, name)
            (volunteer.id,) = column(campaign, "SELECT id FROM volunteers WHERE telegram_id = :id", id=telegram_id)
        set_policy(campaign, COMMAND_LINE, list(Policy)[seed % 2])
        for number in range(PAGES):
            Path(f"{number}.png").write_bytes(encode_png(draw(number)))

    def some(self, query):
        found = column(self.campaign, query + " ORDER BY 1")
        return self.chance.choice(found) if found else None

    def ingest(self, number=None, leave_out=()):
        """A page that is known only gets its writer and its left-out regions."""
        number = self.chance.randrange(PAGES) if number is None else number
        run, pixels = Ingest(self.campaign, COMMAND_LINE, pytest.fail, pytest.fail, leave_out), draw(number)
        for task in run.plan([Scan.at(Path(f"{number}.png"), self.chance.choice(WRITERS))]):
            cuts = (CropImage.from_pixels(pixels[y - 9 : y + h + 2, x : x + w]) for x, y, w, h in BOXES)
            crops = [NewCrop(box[1], box, image) for box, image in zip(BOXES, cuts, strict=True)]
            page = NewPage(task.name, task.file_hash, 1, str(number), 200, 120, encode_jpeg(pixels), [], crops)
            run.store(task, CutPage(page, False))

    def answer(self):
        page = self.some("SELECT DISTINCT page_id FROM crops WHERE status = 'pending' AND page_id IS NOT NULL")
        waiting = """SELECT c.id, box, content_hash FROM crops c JOIN pages p ON p.id = page_id
            WHERE page_id = :page AND status = 'pending' ORDER BY c.id"""
        for crop, box, number in rows(self.campaign, waiting, page=page):
            typed = "құпия" + "абвгдежзи"[int(number)] if tuple(box) == BOXES[0] else "қала"
            kind = self.chance.random()
            for volunteer in self.chance.sample(self.volunteers, 1 if kind < 0.15 else 2):
                volunteer.answer(crop, typed)
            if kind < 0.3:  # as a proven model would have it, which takes too long to train
                deciding = """UPDATE crops SET status = 'accepted', label = :text, by_model = true,
                    model_decided = true WHERE id = :id; DELETE FROM queue WHERE crop_id = :id"""
                rows(self.campaign, deciding, id=crop, text=typed)

    def name_writer(self):
        if document := self.some("SELECT id FROM documents"):
            describe_document(self.campaign, COMMAND_LINE, document, "", self.chance.choice(WRITERS) or "", 0)

    def delete(self):
        if document := self.some("SELECT id FROM documents"):
            delete_document(self.campaign, COMMAND_LINE, document)
            self.left_out &= set(map(int, column(self.campaign, "SELECT content_hash FROM pages")))

    def leave_out(self):
        if number := self.some("SELECT content_hash FROM pages WHERE content_hash < '3'"):
            self.ingest(int(number), [NAME])
            self.left_out.add(int(number))
            if self.chance.random() < 0.3:
                page = self.some(f"SELECT id FROM pages WHERE content_hash = '{number}'")
                spread_regions(self.campaign, COMMAND_LINE, page, Scope.EVERYWHERE)
                self.left_out |= set(map(int, column(self.campaign, "SELECT content_hash FROM pages")))

    def import_labels(self):
        """Each writer has one split there, or none."""
        entries = [
            Entry(Path(), "үй", {"Bolat": "test", "Erlan": "train"}.get(writer), writer, extract=grey_word)
            for writer in self.chance.sample(WRITERS, 2)
        ]
        Import(self.campaign, COMMAND_LINE, "other", pytest.fail).run(entries)

    def import_own_export(self):
        """An earlier one, which may hold a name that has been left out since."""
        if words := [out for out in self.exports if any(out.glob("ann/*"))]:
            known = column(self.campaign, "SELECT fingerprint FROM crops")
            entries = (replace(it, writer=None) for it in read_dataset(self.chance.choice(words), pytest.fail))
            Import(self.campaign, COMMAND_LINE, "own", lambda _: None).run(
                it for it in entries if it.load().fingerprint in known
            )

    def take_back(self):
        if number := self.some("SELECT id FROM imports"):
            take_back(self.campaign, COMMAND_LINE, number)

    def train(self):
        labelled, others = labels_in(self.campaign, "train"), unlabelled_in(self.campaign, "train")
        trained_on, adapted_to = (frozenset(crop.fingerprint for crop in crops) for crops in (labelled, others))
        self.learnt |= trained_on | adapted_to
        with self.campaign.engine.begin() as connection:
            data = replace(self.model, trained_on=trained_on, adapted_to=adapted_to).to_bytes()
            models.add_model(connection, data, "crnn", ModelOrigin.TRAINED, len(labelled))

    def split(self):
        self.plan = SplitPlan(shares=(0.4, 0.2, 0.4), seed=self.chance.randrange(2))
        set_project_plan(self.campaign, COMMAND_LINE, self.plan)

    def forget(self):
        if (volunteer := self.chance.choice(self.volunteers).now).telegram_id:
            forget_volunteer(self.campaign, volunteer)

    def look(self, *commands):
        def everything():
            tables = [f"SELECT '{name}' || t FROM {name} t" for name in metadata.tables]
            return sorted(column(self.campaign, " UNION ALL ".join(tables)))

        before, as_a_command_has_it = everything(), Campaign(self.campaign.engine, refresh_seconds=0)
        assert as_a_command_has_it.rules
        list(project_crops(as_a_command_has_it, "test"))
        with self.campaign.read() as connection:
            project_statistics(connection)
        for command in commands or [self.chance.choice(["split", "status", "volunteers"])]:
            assert self.cli(*command.split())[0] == 0
        assert everything() == before

    def export(self, name=None):
        name, out = (
            name or self.chance.choice(["kohtd", "hkr", "labels-json", "lines", "alto"]),
            Path(f"out{len(self.exports)}"),
        )
        report = export(self.campaign, COMMAND_LINE, out, ExportOptions(name, answers=True))
        self.exports.append(out)
        self.check_privacy(out)
        if name != "text":
            self.check_splits(out, " ".join(report.warnings))

    def check_privacy(self, out):
        files = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
        records = [row for path in out.glob("data/*") for row in parquet.read_table(path).to_pylist()]
        images = [data for path, data in files.items() if path.suffix == ".jpg"] + [
            it["image"]["bytes"] for it in records
        ]
        everything = b"".join([*files.values(), str([*files, records]).encode()])
        for number in self.left_out & {0, 1, 2}:
            assert not any(has_ink(image, number) for image in images)
            assert f"құпия{'абв'[number]}".encode() not in everything
        assert not any(str(secret).encode() in everything for pair in VOLUNTEERS.items() for secret in pair)

    def check_splits(self, out, warnings):
        stages = {int(row["id"].removeprefix("0_")): row["stage"].rstrip("12") for row in table(out / "splits.csv")}
        crops = """SELECT c.id, fingerprint, lower(coalesce(d.writer, c.writer)) AS writer, content_hash, readers,
                given_split, model_decided
            FROM crops c LEFT JOIN pages p ON p.id = page_id LEFT JOIN documents d ON d.id = document_id"""
        exported = [crop for crop in rows(self.campaign, crops) if crop.id in stages]
        splits_of = defaultdict(set)
        for crop in exported:
            splits_of[crop.writer or crop.content_hash or crop.id].add(stages[crop.id])
            assert (
                self.published.setdefault((self.plan, crop.content_hash or crop.id), stages[crop.id]) == stages[crop.id]
            )
        assert {writer: splits for writer, splits in splits_of.items() if len(splits) > 1} == {}
        test = [crop for crop in exported if stages[crop.id] == "test"]
        assert not any(crop.readers == 1 and not crop.given_split for crop in test)
        assert "trained on" in warnings or not any(crop.fingerprint in self.learnt for crop in test)
        assert "decided by a model" in warnings or not any(crop.model_decided for crop in test)
        assert " ".join(json.loads((out / "manifest.json").read_bytes())["warnings"]) == warnings


@pytest.mark.parametrize("seed", SEEDS)
def test_no_order_of_events_leaks(campaign, cli, seed):
    world = World(campaign, cli, seed)
    rare = [world.delete, world.import_labels, world.import_own_export, world.take_back, world.split, world.forget]
    steps = rare + 2 * [world.name_writer, world.leave_out, world.train, world.look]
    steps += 4 * [world.ingest, world.answer, world.export]
    for number in range(4):
        world.ingest(number)
        world.answer()
    for step in world.chance.choices(steps, k=STEPS):
        step()
    world.leave_out()
    world.ingest()
    world.look("stats", "explain 1" if column(campaign, "SELECT id FROM crops WHERE id = 1") else "status")
    for name in list(EXPORTERS)[seed % len(SEEDS) :: len(SEEDS)]:
        world.export(name)
    assert world.published
