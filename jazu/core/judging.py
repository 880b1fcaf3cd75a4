"""A crop's history -> its verdict, and all that is to be stored because of it."""

from dataclasses import dataclass

from jazu.core.answer_chances import Answer
from jazu.core.control_words import makes_control_word
from jazu.core.crop_history import CropHistory, StoredAnswer
from jazu.core.marking import Marking, mark_answers
from jazu.core.model_evidence import ModelEvidence
from jazu.core.reputation import habits_of
from jazu.core.rules import Policy, Rule, Rules, Status
from jazu.core.verdicts import CropEvidence, Verdict, decide
from jazu.text.cleaning import clean

_WAITING = Verdict(Status.PENDING, Rule.WAITING)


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
    answers = [_as_evidence(answer, rules) for answer in crop.counted_answers]
    return decide(CropEvidence(answers, crop.model, crop.skips, is_for_training, crop.lot, nobody_left), rules)


def _as_evidence(answer: StoredAnswer, rules: Rules) -> Answer:
    # An answer is no witness for itself.
    habits = habits_of(answer.record.plus(answer.marks, -1), rules.crowd)
    tapped_for = clean(answer.raw_text or "", rules.alphabet) if answer.is_tapped else None
    return Answer(answer.text, habits, answer.case_is_sure, answer.independent, answer.seems_plain, tapped_for)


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
