"""Loads a crop's history, and saves its verdict together with the volunteers' records."""

import json
from typing import Any

from sqlalchemy import Connection, text

from jazu.core.crop_history import CropHistory, Decision, StoredAnswer, StoredVerdict
from jazu.core.judging import CropUpdate, Judgement
from jazu.core.marking import Marking
from jazu.core.model_evidence import ModelEvidence
from jazu.core.reputation import Record
from jazu.store.prepared import Prepared
from jazu.store.repairs import take_back_labels

_LOCK_CROP = Prepared("""
    SELECT page_id, status, rule, given_label, fingerprint, lot, evidence, writer, label, readers, by_older_rules
    FROM crops WHERE id = :crop FOR NO KEY UPDATE""")
_SIDE_FACTS = Prepared("""
    SELECT (SELECT count(*) FROM skips WHERE crop_id = :crop) AS skips, decision.id AS decision_id, decision.label
    FROM (SELECT) one LEFT JOIN (
        SELECT id, label FROM decisions WHERE crop_id = :crop AND undone_at IS NULL ORDER BY id DESC LIMIT 1
    ) decision ON true""")
_ANSWERS = Prepared(f"""
    SELECT a.id, a.volunteer_id, a.raw_text, a.text, a.is_control, a.independent, a.case_is_sure, a.similarity, a.marks,
        a.withdrawn_at IS NOT NULL AS is_withdrawn, a.day, v.standing = 'banned' AS is_banned,
        a.seems_plain, a.is_tapped, v.person,
        ARRAY[{", ".join(f"r.{name}" for name in Record._fields)}] AS record
    FROM answers a JOIN volunteers v ON v.id = a.volunteer_id JOIN records r ON r.volunteer_id = a.volunteer_id
    WHERE a.crop_id = :crop AND (a.withdrawn_at IS NULL OR a.marks <> 0) ORDER BY a.id""")
_STORE_VERDICT = Prepared("""
    UPDATE crops SET status = :status, rule = :rule, label = :label, confidence = :confidence, readers = :readers,
        by_model = :by_model, by_maintainer = :by_maintainer, is_control = :is_control, evidence = :evidence,
        doubt = coalesce(:doubt, CASE WHEN label = :label THEN doubt END), readers_wanted = :readers_wanted,
        decided_at = CASE WHEN :status = 'pending' THEN NULL
            WHEN status = :status AND label IS NOT DISTINCT FROM :label THEN decided_at ELSE now() END,
        model_decided = :model_decided, wants_layout = :wants_layout, by_older_rules = false,
        started = true, queue_position = extract(epoch FROM clock_timestamp())
    WHERE id = :crop""")
_BACK_TO_IMPORTED = text("""
    UPDATE crops SET status = 'accepted', rule = 'imported', label = given_label, confidence = NULL,
        by_maintainer = false, model_decided = false
    WHERE id = :crop""")
_STORE_MARKS = Prepared("""
    UPDATE answers SET marks = new.marks FROM unnest(CAST(:ids AS bigint[]), CAST(:marks AS int[])) new (id, marks)
    WHERE answers.id = new.id""")
_ADD_TO_RECORD = Prepared(f"""
    WITH record AS (
        UPDATE records SET {", ".join(f"{name} = {name} + :{name}" for name in Record._fields)},
            compared = compared + :compared, similarity_sum = similarity_sum + :similarity
        WHERE volunteer_id = :volunteer RETURNING volunteer_id)
    INSERT INTO daily_scores AS score (day, volunteer_id, sent, accepted)
    SELECT :day, volunteer_id, :sent, :accepted FROM record
    ON CONFLICT (day, volunteer_id) DO UPDATE SET sent = score.sent + :sent, accepted = score.accepted + :accepted""")


def lock_history(connection: Connection, crop_id: int) -> CropHistory:
    crop = _LOCK_CROP.first(connection, crop=crop_id)
    answers = [_stored_answer(row) for row in _ANSWERS.run(connection, crop=crop_id)]
    facts = _SIDE_FACTS.first(connection, crop=crop_id)
    return CropHistory(
        page_id=crop.page_id,
        fingerprint=crop.fingerprint,
        rule=crop.rule,
        lot=crop.lot,
        answers=answers,
        skips=facts.skips,
        model=ModelEvidence(**crop.evidence) if crop.evidence else None,
        decision=Decision(facts.label) if facts.decision_id else None,
        imported_label=crop.given_label,
        is_replaced=crop.status == "replaced",
        writer=crop.writer,
        stored=StoredVerdict(crop.status, crop.label, crop.readers, crop.by_older_rules),
    )


def save_judgement(connection: Connection, crop_id: int, judgement: Judgement) -> None:
    if judgement.restores_imported_label:
        connection.execute(_BACK_TO_IMPORTED, {"crop": crop_id})
    if judgement.lost_an_answer:
        take_back_labels(connection, crop_id)
    if judgement.update:
        _save_update(connection, crop_id, judgement.update)
    if judgement.marking.marks:
        _save_marking(connection, judgement.marking)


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


def next_stale_crop(connection: Connection, after: int) -> int | None:
    return connection.scalar(text("SELECT min(crop_id) FROM stale_crops WHERE crop_id > :after"), {"after": after})


def claim_stale_crop(connection: Connection, crop_id: int) -> bool:
    """False if another process was quicker. The crop is locked first, as by those who change it and mark it stale."""
    exists = _LOCK_CROP.first(connection, crop=crop_id) is not None
    claiming = text("DELETE FROM stale_crops WHERE crop_id = :crop RETURNING crop_id")
    return connection.scalar(claiming, {"crop": crop_id}) is not None and exists


def lock_if_pending(connection: Connection, crop_id: int) -> bool:
    return (crop := _LOCK_CROP.first(connection, crop=crop_id)) is not None and crop.status == "pending"


def note_plain_answers(connection: Connection, answer_ids: list[int]) -> None:
    noting = text("UPDATE answers SET seems_plain = true WHERE id = ANY(CAST(:ids AS bigint[]))")
    connection.execute(noting, {"ids": answer_ids})


def _stored_answer(row: Any) -> StoredAnswer:
    return StoredAnswer(**row._asdict() | {"record": Record(*row.record)})


def _save_update(connection: Connection, crop_id: int, update: CropUpdate) -> None:
    _STORE_VERDICT.run(
        connection,
        crop=crop_id,
        status=update.verdict.status.value,
        rule=update.verdict.rule.value,
        label=update.label,
        confidence=update.verdict.confidence,
        readers=update.answers,
        readers_wanted=update.verdict.answers_wanted,
        by_model=update.by_model,
        model_decided=update.verdict.model_decided,
        wants_layout=update.verdict.wants_layout,
        by_maintainer=update.by_maintainer,
        is_control=update.is_control,
        evidence=json.dumps(vars(update.model)) if update.model else None,
        doubt=update.doubt,
    )


def _save_marking(connection: Connection, marking: Marking) -> None:
    _STORE_MARKS.run(connection, ids=list(marking.marks), marks=list(marking.marks.values()))
    for (volunteer_id, day), change in sorted(marking.records.items()):  # in the order of locks
        sums = {"compared": change.compared, "similarity": change.similarity}
        _ADD_TO_RECORD.run(connection, volunteer=volunteer_id, day=day, **change.counts._asdict(), **sums)
