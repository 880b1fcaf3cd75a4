"""Works out a crop's verdict from its stored answers, and keeps the volunteers' records in step with it."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import Connection, Engine, text

from jazu.core.evidence import Answer, ModelEvidence
from jazu.core.reputation import Mark, Record, habits_of, typing_marks, verdict_marks
from jazu.core.verdicts import VOLUNTEERS_TO_AGREE, CropEvidence, Policy, Rule, Rules, Status, Verdict, decide
from jazu.store.prepared import Prepared
from jazu.text.cleaning import clean

CONTROL_CONFIDENCE = 0.96
REPLACED = "replaced"  # the status of a crop whose box a maintainer changed; it keeps its history and counts nowhere

_LOCK_CROP = Prepared("""
    SELECT id, page_id, status, rule, given_label, fingerprint, lot, evidence FROM crops WHERE id = :crop
    FOR NO KEY UPDATE""")
_SIDE_FACTS = Prepared("""
    SELECT (SELECT count(*) FROM skips WHERE crop_id = :crop) AS skips, decision.id AS decision_id, decision.label
    FROM (SELECT) one LEFT JOIN (
        SELECT id, label FROM decisions WHERE crop_id = :crop AND undone_at IS NULL ORDER BY id DESC LIMIT 1
    ) decision ON true""")
_ANSWERS = Prepared(f"""
    SELECT a.id, a.volunteer_id, a.raw_text, a.text, a.is_control, a.independent, a.case_is_sure, a.similarity, a.marks,
        a.withdrawn_at, a.day, v.standing = 'banned' AS is_banned,
        ARRAY[{", ".join(f"r.{name}" for name in Record._fields)}] AS record
    FROM answers a JOIN volunteers v ON v.id = a.volunteer_id JOIN records r ON r.volunteer_id = a.volunteer_id
    WHERE a.crop_id = :crop AND (a.withdrawn_at IS NULL OR a.marks <> 0) ORDER BY a.id""")
_STORE_VERDICT = Prepared("""
    UPDATE crops SET status = :status, rule = :rule, label = :label, confidence = :confidence, readers = :readers,
        by_model = :by_model, by_maintainer = :by_maintainer, is_control = :is_control, evidence = :evidence,
        doubt = coalesce(:doubt, CASE WHEN label = :label THEN doubt END), readers_wanted = :readers_wanted,
        decided_at = CASE WHEN :status = 'pending' THEN NULL
            WHEN status = :status AND label IS NOT DISTINCT FROM :label THEN decided_at ELSE now() END,
        started = true, queue_position = extract(epoch FROM clock_timestamp())
    WHERE id = :crop""")
_BACK_TO_IMPORTED = text("""
    UPDATE crops SET status = 'accepted', rule = 'imported', label = given_label, confidence = NULL,
        by_maintainer = false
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

Examine = Callable[[list[str]], ModelEvidence | None]  # the answers' texts -> what the model makes of them


@dataclass(frozen=True)
class Judge:
    rules: Rules
    is_for_training: Callable[[int | None, str], bool]  # by a crop's page id and fingerprint

    def __call__(self, connection: Connection, crop_id: int, examine: Examine | None = None) -> Verdict:
        """Without `examine`, the model's evidence is the one stored with the crop."""
        crop = _LOCK_CROP.first(connection, crop=crop_id)
        rows = _ANSWERS.run(connection, crop=crop_id)
        facts = _SIDE_FACTS.first(connection, crop=crop_id)
        counted = [row for row in rows if not (row.withdrawn_at or row.is_banned or row.is_control)]
        if examine:
            model = examine([row.text for row in counted if row.text])
        else:
            model = ModelEvidence(**crop.evidence) if crop.evidence else None

        if crop.status == REPLACED:
            verdict = Verdict(Status.PENDING, Rule.WAITING)
        elif facts.decision_id:
            verdict = Verdict(Status.ACCEPTED if facts.label else Status.REJECTED, Rule.MAINTAINER, facts.label, 1.0)
        elif crop.page_id is None:
            verdict = Verdict(Status.ACCEPTED, Rule.IMPORTED, crop.given_label)
        else:
            is_for_training = self.rules.policy is Policy.ASSISTED and self.is_for_training(
                crop.page_id, crop.fingerprint
            )
            evidence = CropEvidence(
                [self._answer(row) for row in counted], model, facts.skips, is_for_training, crop.lot
            )
            verdict = decide(evidence, self.rules)

        if verdict.rule is Rule.IMPORTED and crop.rule != Rule.IMPORTED:
            connection.execute(_BACK_TO_IMPORTED, {"crop": crop_id})
        elif verdict.rule is not Rule.IMPORTED and crop.status != REPLACED:
            _store_verdict(connection, crop, verdict, counted, model)
        self._store_marks(connection, rows, verdict)
        return verdict

    def _answer(self, row: Any) -> Answer:
        # An answer is no witness for itself.
        habits = habits_of(Record(*row.record).plus(row.marks, -1), self.rules.special_share)
        return Answer(row.text, habits, row.case_is_sure, row.independent)

    def _marks(self, row: Any, verdict: Verdict) -> int:
        if row.withdrawn_at:
            return 0
        alphabet = self.rules.alphabet
        marks = typing_marks(row.raw_text and clean(row.raw_text, alphabet), alphabet)
        if verdict.status in (Status.ACCEPTED, Status.REJECTED):
            marks |= verdict_marks(row.text, verdict.text, alphabet)
        return int(marks)

    def _store_marks(self, connection: Connection, rows: Sequence[Any], verdict: Verdict) -> None:
        changed = [(row, marks) for row in rows if (marks := self._marks(row, verdict)) != row.marks]
        if not changed:
            return
        _STORE_MARKS.run(connection, ids=[row.id for row, _ in changed], marks=[new for _, new in changed])
        changes: dict[tuple[int, date], dict[str, float]] = defaultdict(lambda: defaultdict(int))
        for row, marks in changed:
            change = changes[row.volunteer_id, row.day]
            for name, count in Record().plus(marks).plus(row.marks, -1)._asdict().items():
                change[name] += count
            sent = (marks & Mark.SENT) - (row.marks & Mark.SENT)
            change["compared"] += sent * (row.similarity is not None)
            change["similarity"] += sent * (row.similarity or 0.0)
        for (volunteer_id, day), change in sorted(changes.items()):
            _ADD_TO_RECORD.run(connection, volunteer=volunteer_id, day=day, **change)


def _store_verdict(
    connection: Connection, crop: Any, verdict: Verdict, counted: list[Any], model: ModelEvidence | None
) -> None:
    label = verdict.text if verdict.status is Status.ACCEPTED else None
    values = {
        "crop": crop.id,
        "status": verdict.status.value,
        "rule": verdict.rule.value,
        "label": label,
        "confidence": verdict.confidence,
        "readers": len(counted),
        "readers_wanted": verdict.answers_wanted,
        "by_model": verdict.rule in (Rule.AGREEMENT_AND_MODEL, Rule.ONE_VOLUNTEER_AND_MODEL),
        "by_maintainer": verdict.rule is Rule.MAINTAINER,
        "is_control": bool(label)
        and verdict.confidence >= CONTROL_CONFIDENCE
        and (verdict.rule is Rule.MAINTAINER or len(counted) == VOLUNTEERS_TO_AGREE),
        "evidence": json.dumps(vars(model)) if model else None,
        "doubt": -value if model and (value := model.log_likelihoods.get(label or "")) is not None else None,
    }
    _STORE_VERDICT.run(connection, **values)


def judge_stale_crops(engine: Engine, judge: Judge, most: int | None = None) -> int:
    """Each crop has a transaction of its own, so volunteers work on, and an interrupted run loses nothing."""
    claim = text("""DELETE FROM stale_crops WHERE crop_id = (
        SELECT crop_id FROM stale_crops WHERE crop_id > :after ORDER BY crop_id LIMIT 1 FOR UPDATE SKIP LOCKED)
        RETURNING crop_id""")
    done = crop_id = 0
    while done != most:
        with engine.begin() as connection:
            if not (crop_id := connection.scalar(claim, {"after": crop_id})):
                break
            judge(connection, crop_id)
        done += 1
    return done


def mark_stale(connection: Connection, volunteer_id: int | None = None) -> None:
    """Mark the crops that the volunteer answered, or that anybody did."""
    marking = """INSERT INTO stale_crops SELECT DISTINCT crop_id FROM answers
        WHERE NOT is_control AND volunteer_id = coalesce(:volunteer, volunteer_id) ON CONFLICT DO NOTHING"""
    connection.execute(text(marking), {"volunteer": volunteer_id})
