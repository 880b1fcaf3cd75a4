"""Imported labels: storing them, and taking them back."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, text

from jazu.core.consensus.labels import ImportedLabel, KnownImage
from jazu.images.crop_image import CropImage
from jazu.store.tasks import queue

_NEWEST = """SELECT given, dataset FROM imported_labels JOIN imports i ON i.id = import_id
    WHERE crop_id = c.id ORDER BY import_id DESC LIMIT 1"""
_JUDGE_AGAIN = text("""INSERT INTO stale_crops SELECT DISTINCT crop_id FROM answers WHERE crop_id = ANY(:crops)
    ON CONFLICT DO NOTHING""")


class StoredImport(NamedTuple):
    id: int
    dataset: str
    created_at: datetime
    labels: int

    def __str__(self) -> str:
        source = self.dataset or "release 0.1.0"
        return f"{self.id}: {self.labels} labels from {source}, {self.created_at.astimezone():%Y-%m-%d %H:%M}"


def all_imports(connection: Connection) -> list[StoredImport]:
    query = text("""SELECT id, dataset, created_at, (SELECT count(*) FROM imported_labels WHERE import_id = id)
        FROM imports ORDER BY id""")
    return [StoredImport(*row) for row in connection.execute(query)]


def lock_imports(connection: Connection) -> None:
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu imports'))"))


def add_import(connection: Connection, dataset: str) -> int:
    adding = text("INSERT INTO imports (dataset) VALUES (:dataset) RETURNING id")
    return connection.execute(adding, {"dataset": dataset}).scalar_one()


def known_images(connection: Connection, fingerprint: str) -> list[KnownImage]:
    query = text(f"""
        SELECT c.id, label, page_id IS NOT NULL, is_left_out, rule = 'maintainer', given, dataset
        FROM crops c LEFT JOIN LATERAL ({_NEWEST}) newest ON true WHERE fingerprint = :fingerprint ORDER BY c.id""")
    return [
        KnownImage(crop_id, label, on_page, left_out, decided, given and ImportedLabel(**given), dataset)
        for crop_id, label, on_page, left_out, decided, given, dataset in connection.execute(
            query, {"fingerprint": fingerprint}
        )
    ]


def add_crop(connection: Connection, image: CropImage, label: ImportedLabel) -> int | None:
    """None if `ingest --words` has just added that image."""
    adding = text("""
        WITH added AS (
            INSERT INTO crops (width, height, fingerprint, status, rule, label, given_label, given_split, writer,
                readers, confidence, by_model, by_maintainer, is_control, decided_at)
            VALUES (:width, :height, :fingerprint, 'accepted', 'imported', :text, :text, :split, :writer,
                :readers, :confidence, :by_model, :by_maintainer, true, now())
            ON CONFLICT DO NOTHING RETURNING id)
        INSERT INTO crop_images SELECT id, :jpeg FROM added RETURNING crop_id""")
    return connection.scalar(adding, asdict(label) | vars(image) | {"fingerprint": image.fingerprint})


def give_label(connection: Connection, crop_id: int, label: ImportedLabel) -> None:
    """A maintainer's decision still stands."""
    giving = """UPDATE crops SET given_label = :text, given_split = :split, writer = coalesce(:writer, writer)
        WHERE id = :crop"""
    accepting = """
        UPDATE crops SET status = 'accepted', rule = 'imported', label = :text, readers = :readers,
            confidence = :confidence, by_model = :by_model, by_maintainer = :by_maintainer, is_control = true,
            model_decided = false, by_older_rules = false, doubt = NULL, decided_at = now()
        WHERE id = :crop AND rule <> 'maintainer' AND NOT is_left_out"""
    for statement in (giving, accepting):
        connection.execute(text(statement), asdict(label) | {"crop": crop_id})
    queue.remove(connection, [crop_id])
    connection.execute(_JUDGE_AGAIN, {"crops": [crop_id]})


def record(connection: Connection, import_id: int, crop_id: int, label: ImportedLabel, *, made_crop: bool) -> None:
    recording = text("""
        INSERT INTO imported_labels SELECT :crop, :import, CAST(:given AS jsonb),
            :made OR EXISTS (SELECT FROM imported_labels WHERE crop_id = :crop AND made_crop)
        ON CONFLICT DO NOTHING""")
    values = {"crop": crop_id, "import": import_id, "given": json.dumps(asdict(label)), "made": made_crop}
    connection.execute(recording, values)


def drop_records(connection: Connection, import_id: int, most: int) -> Sequence[Row[Any]]:
    """Rows of (crop id, made crop, was the newest, the newest label that is left)."""
    dropping = text("""
        WITH dropped AS (DELETE FROM imported_labels WHERE import_id = :import AND crop_id IN (
            SELECT crop_id FROM imported_labels WHERE import_id = :import LIMIT :most) RETURNING crop_id, made_crop)
        SELECT d.crop_id, d.made_crop, coalesce(other.import_id, 0) < :import AS was_newest, other.given
        FROM dropped d LEFT JOIN LATERAL (SELECT import_id, given FROM imported_labels
            WHERE crop_id = d.crop_id AND import_id <> :import ORDER BY import_id DESC LIMIT 1) other ON true
        ORDER BY d.crop_id""")
    return connection.execute(dropping, {"import": import_id, "most": most}).all()


def drop_import(connection: Connection, import_id: int) -> None:
    connection.execute(text("DELETE FROM imports WHERE id = :import"), {"import": import_id})


def take_back_from_tasks(connection: Connection, import_id: int) -> None:
    ending = "DELETE FROM task_items WHERE crop_id IN (SELECT crop_id FROM imported_labels WHERE import_id = :import)"
    connection.execute(text(ending), {"import": import_id})


def remove_crops(connection: Connection, crop_ids: list[int]) -> None:
    """One that somebody has worked on is retired instead, under a fingerprint that lets its image come again."""
    for statement in (
        "SELECT FROM crops WHERE id = ANY(:crops) ORDER BY id FOR UPDATE",
        "DELETE FROM telegram_files WHERE crop_id = ANY(:crops)",
        """DELETE FROM crops c WHERE id = ANY(:crops) AND NOT EXISTS (SELECT FROM answers WHERE crop_id = c.id)
            AND NOT EXISTS (SELECT FROM decisions WHERE crop_id = c.id)
            AND NOT EXISTS (SELECT FROM task_items WHERE crop_id = c.id)
            AND NOT EXISTS (SELECT FROM shown_photos WHERE crop_id = c.id)""",
        """UPDATE crops SET status = 'replaced', label = NULL, given_label = NULL, given_split = NULL, writer = NULL,
            is_control = false, by_older_rules = false, is_left_out = true, fingerprint = fingerprint || ' ' || id
            WHERE id = ANY(:crops)""",
    ):
        connection.execute(text(statement), {"crops": crop_ids})
    queue.remove(connection, crop_ids)
    connection.execute(_JUDGE_AGAIN, {"crops": crop_ids})


def remove_labels(connection: Connection, crop_ids: list[int]) -> None:
    """The crops go back to the volunteers, unless a maintainer has decided them."""
    values = {"crops": crop_ids}
    connection.execute(text("UPDATE crops SET given_label = NULL, given_split = NULL WHERE id = ANY(:crops)"), values)
    reopening = text("""
        UPDATE crops SET status = 'pending', rule = 'waiting', label = NULL, confidence = NULL, readers = 0,
            by_model = false, by_maintainer = false, is_control = false, doubt = NULL, decided_at = NULL
        WHERE id = ANY(:crops) AND rule = 'imported' AND NOT is_left_out RETURNING id""")
    queue.add(connection, connection.scalars(reopening, values).all())
    connection.execute(_JUDGE_AGAIN, values)
