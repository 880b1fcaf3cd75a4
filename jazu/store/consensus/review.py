"""The crops and labels that a maintainer looks at, and their decisions. The newest that is not undone stands."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, insert, text

from jazu.core.consensus.judging import Decision
from jazu.core.consensus.review import ExplainedAnswer, Explanation, ReviewedCrop
from jazu.core.volunteers.reputation import Mark
from jazu.store.tables import IN_QUEUE, WANTED, decisions


@dataclass(frozen=True)
class FoundLabel:
    crop_id: int
    label: str
    confidence: float | None


def explain(connection: Connection, crop_id: int) -> Explanation | None:
    about = text("""SELECT id AS crop_id, page_id, status, rule, label, confidence, replaces,
        CASE WHEN evidence -> 'weight' IS DISTINCT FROM '0' THEN evidence -> 'log_likelihoods' END AS log_likelihoods,
        (SELECT made_by FROM decisions WHERE crop_id = :crop AND undone_at IS NULL
            ORDER BY id DESC LIMIT 1) AS decided_by
        FROM crops WHERE id = :crop""")
    answers = text("""
        SELECT v.id, v.name, a.text, a.raw_text, a.reason, a.reading, a.is_control, a.independent,
            a.withdrawn_at IS NOT NULL, v.standing = 'banned', a.created_at
        FROM answers a JOIN volunteers v ON v.id = a.volunteer_id WHERE a.crop_id = :crop ORDER BY a.id""")
    if (crop := connection.execute(about, {"crop": crop_id}).first()) is None:
        return None
    given = [ExplainedAnswer(*row) for row in connection.execute(answers, {"crop": crop_id})]
    return Explanation(**crop._asdict(), answers=given)


def disputed(connection: Connection, most: int, after: int = 0) -> list[int]:
    query = text("SELECT id FROM crops WHERE status = 'review' AND id > :after ORDER BY id LIMIT :most")
    return list(connection.scalars(query, {"most": most, "after": after}))


def unsettled(connection: Connection, most: int, after: int = 0) -> list[int]:
    """Crops that wait for a third answer or a later one, whom a small team may not have."""
    query = text(f"""
        SELECT id FROM (SELECT id FROM queue JOIN crops ON id = crop_id WHERE readers >= 2
            AND ({IN_QUEUE} AND started OR {WANTED} AND full_until IS NOT NULL) OFFSET 0) c
        WHERE id > :after ORDER BY id LIMIT :most""")
    return list(connection.scalars(query, {"most": most, "after": after}))


def audit_sample(connection: Connection, most: int) -> list[int]:
    """Of the project's own labels and its volunteers' rejections.

    The order is random, yet the same on each visit, so nobody can pick and choose.
    """
    unaudited = """NOT EXISTS (
        SELECT FROM decisions WHERE crop_id = c.id AND audited_label IS NOT NULL AND undone_at IS NULL OFFSET 0)"""
    kinds = ("label IS NOT NULL AND given_label IS NULL", "status = 'rejected' AND rule = 'no_word'")
    parts = (
        f"(SELECT id, random_rank FROM crops c WHERE {kind} AND {unaudited} ORDER BY random_rank DESC LIMIT :most)"
        for kind in kinds
    )
    query = text(f"SELECT id FROM ({' UNION ALL '.join(parts)}) sample ORDER BY random_rank DESC LIMIT :most")
    return list(connection.scalars(query, {"most": most}))


def most_doubted(connection: Connection, most: int) -> list[FoundLabel]:
    query = text("""SELECT id, label, confidence FROM crops
        WHERE label IS NOT NULL AND doubt IS NOT NULL AND rule <> 'maintainer' ORDER BY doubt DESC LIMIT :most""")
    return [FoundLabel(*row) for row in connection.execute(query, {"most": most})]


def labels_starting_with(connection: Connection, starts: Sequence[str], most: int) -> list[FoundLabel]:
    query = text("""SELECT id, label, confidence FROM crops WHERE label IS NOT NULL
        AND "left"(label, 100) ~>=~ :start AND "left"(label, 100) ~<~ :end ORDER BY "left"(label, 100) USING ~<~
            LIMIT :most""")
    found = (connection.execute(query, {"start": start, "end": start + "\U0010ffff", "most": most}) for start in starts)
    return [FoundLabel(*row) for rows in found for row in rows][:most]


def mistakes(connection: Connection, volunteer_ids: list[int], recent: int) -> list[tuple[int, str, str]]:
    """Among each volunteer's recent answers, those that differ from the label: (volunteer, answer, label)."""
    query = text("""
        SELECT v, a.text, c.label FROM unnest(CAST(:ids AS bigint[])) v,
            LATERAL (SELECT text, crop_id, marks FROM answers WHERE volunteer_id = v ORDER BY id DESC LIMIT :recent) a,
            LATERAL (SELECT label FROM crops WHERE id = a.crop_id OFFSET 0) c
        WHERE a.marks & :wrong <> 0 AND a.text <> c.label""")
    values = {"ids": volunteer_ids, "recent": recent, "wrong": int(Mark.WRONG)}
    return [(volunteer_id, answer, label) for volunteer_id, answer, label in connection.execute(query, values)]


def labels_ever_decided(connection: Connection, crop_id: int) -> set[str | None]:
    return set(connection.scalars(text("SELECT label FROM decisions WHERE crop_id = :crop"), {"crop": crop_id}))


def reviewed_crop(connection: Connection, crop_id: int) -> ReviewedCrop | None:
    query = text("""
        SELECT label, rule, EXISTS (
            SELECT FROM decisions WHERE crop_id = :crop AND audited_label IS NOT NULL AND undone_at IS NULL)
        FROM crops WHERE id = :crop""")
    row = connection.execute(query, {"crop": crop_id}).first()
    return ReviewedCrop(*row) if row else None


def add_decision(connection: Connection, crop_id: int, decision: Decision, made_by: str) -> None:
    connection.execute(insert(decisions).values(crop_id=crop_id, made_by=made_by, **vars(decision)))


def undo_decision(connection: Connection, crop_id: int, undone_by: str) -> bool:
    undoing = text("""UPDATE decisions SET undone_at = now(), undone_by = :by
        WHERE id = (SELECT max(id) FROM decisions WHERE crop_id = :crop AND undone_at IS NULL) RETURNING id""")
    return connection.scalar(undoing, {"crop": crop_id, "by": undone_by}) is not None
