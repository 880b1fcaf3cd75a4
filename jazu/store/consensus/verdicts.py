"""Loads a crop's history, and saves its verdict together with the volunteers' records."""

import json
from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, text

from jazu.core.consensus.judging import (
    CropHistory,
    CropUpdate,
    Decision,
    Judgement,
    StoredVerdict,
)
from jazu.core.consensus.model_evidence import ModelEvidence
from jazu.core.volunteers.reputation import Record
from jazu.store.pages.crops import take_back_labels
from jazu.store.postgres.prepared import Prepared
from jazu.store.tasks import answers, queue

_LOCK_CROP = Prepared("SELECT status FROM crops WHERE id = :crop FOR NO KEY UPDATE")
_LOCK_STALE = Prepared("""
    WITH next AS MATERIALIZED (SELECT crop_id FROM stale_crops WHERE crop_id > :after ORDER BY crop_id LIMIT :most),
    locked AS (SELECT id FROM crops WHERE id = ANY(ARRAY(SELECT crop_id FROM next)) FOR NO KEY UPDATE SKIP LOCKED)
    SELECT crop_id, crop_id IN (SELECT id FROM locked) AS is_locked FROM next""")
_CLAIM_STALE = Prepared("DELETE FROM stale_crops WHERE crop_id = ANY(CAST(:crops AS bigint[])) RETURNING crop_id")
_HISTORY = f"""
    SELECT c.id, page_id, status, rule, given_label, fingerprint, random_rank, evidence, writer, label, readers,
        by_older_rules,
        (SELECT count(*) FROM skips WHERE crop_id = c.id) AS skips,
        (SELECT json_build_array(label) FROM decisions WHERE crop_id = c.id AND undone_at IS NULL
            ORDER BY id DESC LIMIT 1) AS decision,
        ({answers.AS_JSON} WHERE a.crop_id = c.id AND (a.withdrawn_at IS NULL OR a.marks <> 0)) AS answers
    FROM crops c"""
_ONE_HISTORY = Prepared(f"{_HISTORY} WHERE c.id = :crop")
_HISTORIES = Prepared(f"{_HISTORY} WHERE c.id = ANY(CAST(:crops AS bigint[])) ORDER BY c.id")
_STORE_VERDICT = Prepared("""
    UPDATE crops c SET status = :status, rule = :rule, label = :label, confidence = :confidence, readers = :readers,
        by_model = :by_model, by_maintainer = :by_maintainer, is_control = :is_control, evidence = :evidence,
        doubt = coalesce(:doubt, CASE WHEN label = :label THEN doubt END),
        decided_at = CASE WHEN :status = 'pending' THEN NULL
            WHEN status = :status AND label IS NOT DISTINCT FROM :label THEN decided_at ELSE now() END,
        model_decided = :model_decided, by_older_rules = false
    WHERE id = :crop""")
_BACK_TO_IMPORTED = text("""
    UPDATE crops SET status = 'accepted', rule = 'imported', label = given_label, confidence = NULL,
        by_maintainer = false, model_decided = false
    WHERE id = :crop""")
_STORE_MARKS = Prepared("UPDATE answers SET marks = :marks WHERE id = :id")  # one for a list would be planned each time
_ADD_TO_RECORD = Prepared(f"""
    WITH record AS (
        UPDATE records SET {", ".join(f"{name} = {name} + :{name}" for name in Record._fields)},
            compared = compared + :compared, similarity_sum = similarity_sum + :similarity
        WHERE volunteer_id = :volunteer RETURNING volunteer_id)
    INSERT INTO daily_scores AS score (day, volunteer_id, sent, accepted)
    SELECT :day, volunteer_id, :sent, :accepted FROM record
    ON CONFLICT (day, volunteer_id) DO UPDATE SET sent = score.sent + :sent, accepted = score.accepted + :accepted""")


class CropGone(LookupError):
    """Its document has just been deleted."""


def history(connection: Connection, crop_id: int) -> CropHistory:
    if (found := _ONE_HISTORY.run(connection, crop=crop_id).first()) is None:
        raise CropGone(crop_id)
    return _history(found)


def lock_history(connection: Connection, crop_id: int) -> CropHistory:
    queue.lock_crop(connection, crop_id)
    return history(connection, crop_id)


def save_judgements(connection: Connection, judgements: Mapping[int, Judgement]) -> None:
    """By crop id."""
    for crop_id, judgement in judgements.items():
        if judgement.restores_imported_label:
            connection.execute(_BACK_TO_IMPORTED, {"crop": crop_id})
        if judgement.lost_an_answer:
            take_back_labels(connection, crop_id)
        if judgement.update:
            _store(connection, crop_id, judgement.update)
        for answer_id, marks in judgement.marking.marks.items():
            _STORE_MARKS.run(connection, id=answer_id, marks=marks)
    changes = (change for one in judgements.values() for change in one.marking.records.items())
    for (volunteer_id, day), change in sorted(changes, key=lambda pair: pair[0]):  # in the order of locks
        sums = {"compared": change.compared, "similarity": change.similarity}
        _ADD_TO_RECORD.run(connection, volunteer=volunteer_id, day=day, **change.counts._asdict(), **sums)


def mark_stale(connection: Connection, volunteer_id: int | None = None) -> None:
    """Mark the crops that the volunteer answered, or that anybody did."""
    marking = """INSERT INTO stale_crops SELECT DISTINCT crop_id FROM answers
        WHERE NOT is_control AND volunteer_id = coalesce(:volunteer, volunteer_id) ORDER BY crop_id
        ON CONFLICT DO NOTHING"""
    connection.execute(text(marking), {"volunteer": volunteer_id})


def forget_evidence_of(connection: Connection, model_id: int) -> None:
    """Leave stale every verdict in which that model had a part. Evidence from release 0.1.0 names no model."""
    forgetting = text("""
        WITH affected AS (
            SELECT id FROM crops c WHERE evidence IS NOT NULL AND (label IS NULL OR by_model) AND coalesce(
                CAST(evidence ->> 'model_id' AS bigint),
                (SELECT model_id FROM answers WHERE crop_id = c.id AND NOT is_control ORDER BY id DESC LIMIT 1)
            ) = :model ORDER BY id FOR NO KEY UPDATE),
        cleared AS (UPDATE crops SET evidence = NULL, by_older_rules = false WHERE id IN (SELECT id FROM affected))
        INSERT INTO stale_crops SELECT id FROM affected ON CONFLICT DO NOTHING""")
    connection.execute(forgetting, {"model": model_id})


def has_stale_crops(connection: Connection) -> bool:
    return bool(connection.scalar(text("SELECT EXISTS (SELECT FROM stale_crops)")))


def claim_stale_crops(connection: Connection, after: int, most: int) -> tuple[dict[int, CropHistory], list[int]]:
    """The next ones, locked, and those among them that somebody else has locked or deleted."""
    found = _LOCK_STALE.run(connection, after=after, most=most).all()
    claimed = [row[0] for row in _CLAIM_STALE.run(connection, crops=[row.crop_id for row in found if row.is_locked])]
    histories = {row.id: _history(row) for row in _HISTORIES.run(connection, crops=claimed)}
    return histories, [row.crop_id for row in found if row.crop_id not in histories]


def claim_stale_crop(connection: Connection, crop_id: int) -> bool:
    """False if another process was quicker. The crop is locked first, as by those who change it and mark it stale."""
    exists = _LOCK_CROP.run(connection, crop=crop_id).first() is not None
    claiming = text("DELETE FROM stale_crops WHERE crop_id = :crop RETURNING crop_id")
    return connection.scalar(claiming, {"crop": crop_id}) is not None and exists


def lock_if_pending(connection: Connection, crop_id: int) -> bool:
    return _LOCK_CROP.run(connection, crop=crop_id).scalar() == "pending"


def note_plain_answers(connection: Connection, answer_ids: list[int]) -> None:
    noting = text("UPDATE answers SET seems_plain = true WHERE id = ANY(CAST(:ids AS bigint[]))")
    connection.execute(noting, {"ids": answer_ids})


def _history(crop: Any) -> CropHistory:
    return CropHistory(
        page_id=crop.page_id,
        fingerprint=crop.fingerprint,
        rule=crop.rule,
        random_rank=crop.random_rank,
        answers=answers.answers_from(crop.answers),
        skips=crop.skips,
        model=ModelEvidence(**crop.evidence) if crop.evidence else None,
        decision=Decision(*crop.decision) if crop.decision else None,
        imported_label=crop.given_label,
        is_replaced=crop.status == "replaced",
        writer=crop.writer,
        stored=StoredVerdict(crop.status, crop.label, crop.readers, crop.by_older_rules),
    )


def _store(connection: Connection, crop_id: int, update: CropUpdate) -> None:
    queue.follow_verdict(connection, crop_id, update.verdict.answers_wanted, wants_layout=update.verdict.wants_layout)
    _STORE_VERDICT.run(
        connection,
        crop=crop_id,
        status=update.verdict.status.value,
        rule=update.verdict.rule.value,
        label=update.label,
        confidence=update.verdict.confidence,
        readers=update.answers,
        by_model=update.by_model,
        model_decided=update.verdict.model_decided,
        by_maintainer=update.by_maintainer,
        is_control=update.is_control,
        evidence=json.dumps(vars(update.model)) if update.model else None,
        doubt=update.doubt,
    )
