"""A crop's history -> its verdict, and all that is to be stored because of it, the marks of its answers too."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from jazu.core.consensus.evidence import Vote
from jazu.core.consensus.model_evidence import ModelEvidence
from jazu.core.consensus.rules import Policy, Rule, Rules, Status
from jazu.core.consensus.verdicts import CropEvidence, Verdict, decide
from jazu.core.tasks.answers import Answer
from jazu.core.volunteers.control_words import makes_control_word
from jazu.core.volunteers.reputation import Mark, Record, habits_of, typing_marks, verdict_marks
from jazu.text.alphabets import Alphabet
from jazu.text.cleaning import clean

_WAITING = Verdict(Status.PENDING, Rule.WAITING)


@dataclass(frozen=True)
class Decision:
    """A maintainer's word on a crop."""

    label: str | None  # None rejects it
    # The label that the crop had, if the decision counts in the audit; empty for a rejection.
    audited_label: str | None = None


@dataclass(frozen=True)
class StoredVerdict:
    status: str
    label: str | None
    answers: int  # that counted then
    by_older_rules: bool  # a label that an earlier release accepted, and that has not been judged since


@dataclass(frozen=True)
class CropHistory:
    page_id: int | None  # None for a crop that came ready cut
    fingerprint: str
    rule: str  # of the stored verdict
    random_rank: float
    answers: Sequence[Answer] = ()
    skips: int = 0
    model: ModelEvidence | None = None
    decision: Decision | None = None
    imported_label: str | None = None
    is_replaced: bool = False  # a maintainer changed its box; it keeps its history and counts nowhere
    writer: str | None = None  # of a crop with no page
    stored: StoredVerdict | None = None

    @property
    def counted_answers(self) -> list[Answer]:
        """One for each person: their first."""
        counted: dict[int, Answer] = {}
        for answer in self.answers:
            if answer.counts:
                counted.setdefault(answer.person or answer.volunteer_id, answer)
        return list(counted.values())


@dataclass
class RecordChange:
    """What to add to a volunteer's record."""

    counts: Record = field(default_factory=Record)
    compared: int = 0  # answers that have a similarity to the model's reading
    similarity: float = 0.0  # their sum


@dataclass(frozen=True)
class Marking:
    marks: dict[int, int]  # by answer id, where they have changed
    records: dict[tuple[int, date], RecordChange]  # by volunteer id, and the day of the answer


def mark_answers(answers: Sequence[Answer], verdict: Verdict, alphabet: Alphabet) -> Marking:
    marking = Marking({}, {})
    for answer in answers:
        if (marks := _marks(answer, verdict, alphabet)) == answer.marks:
            continue
        marking.marks[answer.id] = marks
        change = marking.records.setdefault((answer.volunteer_id, answer.day), RecordChange())
        change.counts = change.counts.plus(marks).plus(answer.marks, -1)
        if answer.similarity is not None:
            sent = bool(marks & Mark.SENT) - bool(answer.marks & Mark.SENT)
            change.compared += sent
            change.similarity += sent * answer.similarity
    return marking


def _marks(answer: Answer, verdict: Verdict, alphabet: Alphabet) -> int:
    if answer.is_withdrawn:
        return 0
    marks = typing_marks(answer.raw_text and clean(answer.raw_text, alphabet), alphabet)
    if answer.seems_plain:
        marks |= Mark.SEEMS_PLAIN
    if verdict.status in (Status.ACCEPTED, Status.REJECTED):
        # An imported label is stored as it was given.
        marks |= verdict_marks(answer.text, verdict.text and clean(verdict.text, alphabet), alphabet)
    return int(marks)


@dataclass(frozen=True)
class CropUpdate:
    verdict: Verdict
    label: str | None
    answers: int  # that count
    by_model: bool
    by_maintainer: bool
    is_control: bool
    model: ModelEvidence | None
    doubt: float | None  # the model's negative log likelihood of the label


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    update: CropUpdate | None  # None for a replaced crop, and for one that has its imported label
    restores_imported_label: bool
    marking: Marking
    lost_an_answer: bool = False  # since it was replaced, so the labels of its parts no longer stand


def judge(crop: CropHistory, rules: Rules, *, is_for_training: bool = False, nobody_left: bool = False) -> Judgement:
    if crop.rule == Rule.SPLIT and not crop.decision:  # Its label rests on the answers to the crop that was split.
        return leave_standing(crop, rules)
    verdict = _verdict(crop, rules, is_for_training, nobody_left)
    is_imported = verdict.rule is Rule.IMPORTED
    return Judgement(
        verdict,
        update=None if is_imported or crop.is_replaced else _update(crop, verdict),
        restores_imported_label=is_imported and crop.rule != Rule.IMPORTED,
        marking=mark_answers(crop.answers, verdict, rules.alphabet),
        lost_an_answer=crop.is_replaced and crop.stored is not None and len(crop.counted_answers) < crop.stored.answers,
    )


def leave_standing(crop: CropHistory, rules: Rules) -> Judgement:
    """Only marks the answers, against the stored verdict."""
    stored = None if crop.is_replaced else crop.stored
    verdict = Verdict(Status(stored.status), Rule(crop.rule), stored.label) if stored else _WAITING
    return Judgement(verdict, None, False, mark_answers(crop.answers, verdict, rules.alphabet))


def stands_by_older_rules(crop: CropHistory, rules: Rules) -> bool:
    """An upgrade changes no label. One from an earlier release stands for as long as what it rested on does."""
    stored = crop.stored
    needs_second = crop.rule == Rule.ONE_VOLUNTEER_AND_MODEL and rules.policy is Policy.DOUBLE
    return bool(stored and stored.by_older_rules and stored.answers == len(crop.counted_answers) and not needs_second)


def _verdict(crop: CropHistory, rules: Rules, is_for_training: bool, nobody_left: bool) -> Verdict:
    """A maintainer outranks an imported label, and both outrank the volunteers."""
    if crop.is_replaced:
        return _WAITING
    if crop.decision:
        status = Status.ACCEPTED if crop.decision.label else Status.REJECTED
        return Verdict(status, Rule.MAINTAINER, crop.decision.label, 1.0)
    if crop.imported_label is not None:
        return Verdict(Status.ACCEPTED, Rule.IMPORTED, crop.imported_label)
    answers = [_vote_of(answer, rules) for answer in crop.counted_answers]
    return decide(CropEvidence(answers, crop.model, crop.skips, is_for_training, crop.random_rank, nobody_left), rules)


def _vote_of(answer: Answer, rules: Rules) -> Vote:
    # An answer is no witness for itself.
    habits = habits_of(answer.record.plus(answer.marks, -1), rules.crowd)
    tapped_for = clean(answer.raw_text or "", rules.alphabet) if answer.is_tapped else None
    return Vote(answer.text, habits, answer.case_is_sure, answer.independent, answer.seems_plain, tapped_for)


def _update(crop: CropHistory, verdict: Verdict) -> CropUpdate:
    label, answers = verdict.text if verdict.status is Status.ACCEPTED else None, len(crop.counted_answers)
    log_likelihood = crop.model.log_likelihoods.get(label or "") if crop.model else None
    return CropUpdate(
        verdict,
        label,
        answers,
        by_model=verdict.rule in (Rule.AGREEMENT_AND_MODEL, Rule.ONE_VOLUNTEER_AND_MODEL),
        by_maintainer=verdict.rule is Rule.MAINTAINER,
        is_control=makes_control_word(verdict, answers),
        model=crop.model,
        doubt=None if log_likelihood is None else -log_likelihood,
    )
