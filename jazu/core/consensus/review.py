"""What a maintainer sees of a crop, and what becomes of their decision."""

from dataclasses import dataclass
from datetime import datetime

from jazu.core.consensus.judging import Decision
from jazu.core.consensus.rover import propose
from jazu.core.consensus.rules import Rule
from jazu.core.tasks.answer_text import MAX_ANSWER_CHARACTERS, Refusal, UnusableAnswer
from jazu.text.alphabets import Alphabet
from jazu.text.cleaning import clean


@dataclass(frozen=True)
class ExplainedAnswer:
    volunteer_id: int
    name: str
    text: str | None
    raw_text: str | None
    reason: str | None
    reading: str | None
    is_control: bool
    independent: bool
    is_withdrawn: bool
    is_banned: bool
    created_at: datetime

    @property
    def counts(self) -> bool:
        return not (self.is_control or self.is_withdrawn or self.is_banned)


@dataclass(frozen=True)
class Explanation:
    """Who said what, what the model read, and which rule decided."""

    crop_id: int
    page_id: int | None
    status: str
    rule: str
    label: str | None
    confidence: float | None
    log_likelihoods: dict[str, float | None] | None  # None if the model gave no evidence
    replaces: list[int] | None
    answers: list[ExplainedAnswer]
    decided_by: str | None = None  # the maintainer whose decision stands; earlier releases kept no name

    @property
    def reading(self) -> str | None:
        return next((answer.reading for answer in reversed(self.answers) if answer.reading is not None), None)


@dataclass(frozen=True)
class ReviewedCrop:
    label: str | None
    rule: str
    is_audited: bool


def proposal(crop: Explanation) -> str:
    """The label, else the answers merged into one. The model's reading has a vote if it counted as evidence."""
    texts = [answer.text for answer in crop.answers if answer.counts and answer.text]
    if crop.reading and (crop.log_likelihoods or not texts):
        texts.append(crop.reading)
    return crop.label or (propose(texts, [1.0] * len(texts)) if texts else "")


def decision_on(crop: ReviewedCrop | None, typed: str | None, alphabet: Alphabet, *, audit: bool) -> Decision | None:
    """`typed` may be in any script, and None rejects the crop. Return None if there is nothing new to store."""
    label = None if typed is None else clean(typed, alphabet)
    if label is not None and not (label and label.isprintable() and len(label) <= MAX_ANSWER_CHARACTERS):
        raise UnusableAnswer(Refusal.TOO_LONG if len(label) > MAX_ANSWER_CHARACTERS else Refusal.EMPTY)
    if crop is None:
        return None
    if typed == crop.label:  # confirming an imported label must not change its quotes or dashes
        label = typed
    if audit:  # a crop counts in the audit once, with the label that it had then
        return Decision(label, None if crop.is_audited else "" if crop.rule == Rule.NO_WORD else crop.label)
    return None if crop.rule == Rule.MAINTAINER and label == crop.label else Decision(label)
