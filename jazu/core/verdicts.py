"""When is a label accepted?"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from jazu.core.evidence import Answer, ModelEvidence, weigh
from jazu.core.standing import KNOWN_HABIT
from jazu.text.alphabets import Alphabet

VOLUNTEERS_TO_AGREE = 2
VOLUNTEERS_WHO_ALL_DIFFER = 3
MOST_VOLUNTEERS = 5
# Half-done crops are served first, so one that nobody can read would otherwise be shown to everyone.
SKIPS_BEFORE_REVIEW = 5
CONFIDENCE_WITHOUT_MODEL = 0.7
CONFIDENCE_WITH_MODEL = 0.95
CONFIDENCE_FOR_ONE_VOLUNTEER = 0.9
CONFIDENCE_OF_CASE = 0.95
CAPITALS_TO_KNOW_A_PHONE = 10
DOUBLE_CHECKED_SHARE = 0.05


class Status(StrEnum):
    PENDING = "pending"
    ACCEPTED = "accepted"
    REVIEW = "review"
    REJECTED = "rejected"


class Policy(StrEnum):
    DOUBLE = "double"
    ASSISTED = "assisted"


class Rule(StrEnum):
    """Why a crop has its status."""

    WAITING = "waiting"
    AGREEMENT = "agreement"
    AGREEMENT_AND_MODEL = "agreement_and_model"
    ONE_VOLUNTEER_AND_MODEL = "one_reader_and_model"
    NO_WORD = "no_word"
    ALL_DIFFER = "all_differ"
    STILL_IN_DOUBT = "still_in_doubt"
    SKIPPED = "skipped"
    MAINTAINER = "maintainer"
    IMPORTED = "imported"


@dataclass(frozen=True)
class Rules:
    alphabet: Alphabet
    policy: Policy = Policy.DOUBLE
    special_share: float = 0.0  # of all answers, the share with a special letter


@dataclass(frozen=True)
class CropEvidence:
    """All that is known of one crop."""

    answers: Sequence[Answer] = ()
    model: ModelEvidence | None = None
    skips: int = 0
    is_for_training: bool = False
    lot: float = 0.0  # drawn once for the crop, from 0 to 1


@dataclass(frozen=True)
class Verdict:
    status: Status
    rule: Rule
    text: str | None = None  # the label if accepted, else the likeliest text
    confidence: float = 0.0
    answers_wanted: int = 0
    case_is_unclear: bool = False


def decide(crop: CropEvidence, rules: Rules) -> Verdict:
    readers = [answer for answer in crop.answers if answer.independent and answer.habits.is_credible]
    best = _best_text(crop, rules)
    agreeing = [reader for reader in readers if best.agrees_with(reader)]
    no_word = sum(reader.text is None for reader in readers)

    def verdict(status: Status, rule: Rule, answers_wanted: int = 0) -> Verdict:
        worth_asking = best.case_is_unclear and (status is Status.ACCEPTED or len(agreeing) >= VOLUNTEERS_TO_AGREE)
        return Verdict(status, rule, best.text, best.confidence, answers_wanted, worth_asking)

    if no_word >= max(VOLUNTEERS_TO_AGREE, len(agreeing)):
        return Verdict(Status.REJECTED, Rule.NO_WORD, confidence=no_word / len(readers))

    if best.is_ready and len(agreeing) >= VOLUNTEERS_TO_AGREE + best.model_contradicts:
        if crop.model is None and best.spelling_confidence >= CONFIDENCE_WITHOUT_MODEL:
            return verdict(Status.ACCEPTED, Rule.AGREEMENT)
        if best.spelling_confidence >= CONFIDENCE_WITH_MODEL:
            return verdict(Status.ACCEPTED, Rule.AGREEMENT_AND_MODEL)

    one_may_do = rules.policy is Policy.ASSISTED and crop.is_for_training and crop.lot >= DOUBLE_CHECKED_SHARE
    is_vouched_for = best.model_supports and any(answer.habits.is_proven for answer in agreeing)
    if one_may_do and is_vouched_for and best.is_ready and best.confidence >= CONFIDENCE_FOR_ONE_VOLUNTEER:
        return verdict(Status.ACCEPTED, Rule.ONE_VOLUNTEER_AND_MODEL)

    if len(readers) >= VOLUNTEERS_WHO_ALL_DIFFER and len(agreeing) < VOLUNTEERS_TO_AGREE and not best.is_promising:
        return verdict(Status.REVIEW, Rule.ALL_DIFFER)
    if len(readers) >= MOST_VOLUNTEERS:
        return verdict(Status.REVIEW, Rule.STILL_IN_DOUBT)
    if crop.skips >= SKIPS_BEFORE_REVIEW:
        return verdict(Status.REVIEW, Rule.SKIPPED)
    return verdict(Status.PENDING, Rule.WAITING, max(1, VOLUNTEERS_TO_AGREE - len(readers)))


@dataclass(frozen=True)
class _BestText:
    alphabet: Alphabet
    text: str | None = None
    confidence: float = 0.0
    spelling_confidence: float = 0.0  # whatever the case of its first letter
    case_is_unclear: bool = False
    is_ready: bool = False  # somebody typed these letters, and no question about case holds them back
    model_supports: bool = False
    model_contradicts: bool = False

    @property
    def is_promising(self) -> bool:
        return self.spelling_confidence >= CONFIDENCE_WITHOUT_MODEL

    def agrees_with(self, answer: Answer) -> bool:
        if answer.text is None or self.text is None:
            return False
        typed, best = self.alphabet.with_small_start(answer.text), self.alphabet.with_small_start(self.text)
        excused = answer.habits.lacks_layout >= KNOWN_HABIT and self.alphabet.is_typed_without_layout(typed, best)
        return typed == best or excused


def _best_text(crop: CropEvidence, rules: Rules) -> _BestText:
    small = rules.alphabet.with_small_start
    if not any(answer.text for answer in crop.answers):
        return _BestText(rules.alphabet)
    chances = weigh(crop.answers, crop.model, rules.alphabet, rules.special_share)
    spellings = {small(text): 0.0 for text in chances}
    for text, chance in chances.items():
        spellings[small(text)] += chance
    spelling = max(spellings, key=spellings.__getitem__)
    text = max((text for text in chances if small(text) == spelling), key=chances.__getitem__)

    typists = [answer for answer in crop.answers if answer.text and small(answer.text) == spelling]
    all_capitals = bool(typists) and all(answer.text != spelling and not answer.case_is_sure for answer in typists)
    is_unclear = all_capitals and chances[text] < CONFIDENCE_OF_CASE * spellings[spelling]
    if is_unclear and crop.model is None:
        text = typists[0].text or text
    # Newcomers' capitals stand until they say otherwise. Those of phones known to capitalise say nothing.
    blocked = is_unclear and all(
        answer.habits.capitalises >= KNOWN_HABIT and answer.habits.record.capital_starts >= CAPITALS_TO_KNOW_A_PHONE
        for answer in typists
    )
    backs = crop.model is not None and crop.model.supports(text, rules.alphabet)
    objects = crop.model is not None and crop.model.contradicts(text, rules.alphabet)
    is_ready = bool(typists) and not blocked
    return _BestText(rules.alphabet, text, chances[text], spellings[spelling], is_unclear, is_ready, backs, objects)
