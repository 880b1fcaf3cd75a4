"""When is a label accepted?"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from jazu.core.evidence import Answer, ModelEvidence
from jazu.core.likeliest_text import likeliest_text
from jazu.text.alphabets import Alphabet

VOLUNTEERS_TO_AGREE = 2
VOLUNTEERS_WHO_ALL_DIFFER = 3
MOST_VOLUNTEERS = 5
# Half-done crops are served first, so one that nobody can read would otherwise be shown to everyone.
SKIPS_BEFORE_REVIEW = 5
CONFIDENCE_WITHOUT_MODEL = 0.7
CONFIDENCE_WITH_MODEL = 0.95
CONFIDENCE_FOR_ONE_VOLUNTEER = 0.9
DOUBLE_CHECKED_SHARE = 0.05  # of the training crops, under the assisted policy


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
    """What a verdict rests on."""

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
    case_is_unclear: bool = False  # and asking about it is worth a volunteer's tap


def decide(crop: CropEvidence, rules: Rules) -> Verdict:
    """The first rule that holds gives the verdict."""
    # Neither a junk typist has a vote, nor a correction made after seeing how near the model's reading was.
    votes = [answer for answer in crop.answers if answer.independent and answer.habits.is_credible]
    best = likeliest_text(crop.answers, crop.model, rules.alphabet, rules.special_share)
    agreeing = [vote for vote in votes if best.agrees_with(vote)]
    no_word = sum(vote.text is None for vote in votes)

    def verdict(status: Status, rule: Rule, answers_wanted: int = 0) -> Verdict:
        worth_asking = best.case_is_unclear and (status is Status.ACCEPTED or len(agreeing) >= VOLUNTEERS_TO_AGREE)
        return Verdict(status, rule, best.text, best.confidence, answers_wanted, worth_asking)

    # 1. Rejected: two volunteers say that it is no word, and no more than that agree on a text.
    if no_word >= max(VOLUNTEERS_TO_AGREE, len(agreeing)):
        return Verdict(Status.REJECTED, Rule.NO_WORD, confidence=no_word / len(votes))

    # 2. Accepted: two volunteers agree, or three if the model contradicts them, and the spelling is likely enough.
    if best.may_be_label and len(agreeing) >= VOLUNTEERS_TO_AGREE + best.model_contradicts:
        if crop.model is None and best.spelling_confidence >= CONFIDENCE_WITHOUT_MODEL:
            return verdict(Status.ACCEPTED, Rule.AGREEMENT)
        if best.spelling_confidence >= CONFIDENCE_WITH_MODEL:
            return verdict(Status.ACCEPTED, Rule.AGREEMENT_AND_MODEL)

    # 3. Accepted under the assisted policy: on a training crop, the model supports one proven volunteer.
    one_is_enough = rules.policy is Policy.ASSISTED and crop.is_for_training and crop.lot >= DOUBLE_CHECKED_SHARE
    is_supported = best.model_supports and any(vote.habits.is_proven for vote in agreeing)
    if one_is_enough and is_supported and best.may_be_label and best.confidence >= CONFIDENCE_FOR_ONE_VOLUNTEER:
        return verdict(Status.ACCEPTED, Rule.ONE_VOLUNTEER_AND_MODEL)

    # 4. To review: three volunteers all differ and no text stands out, or five have answered, or five have skipped.
    stands_out = len(agreeing) >= VOLUNTEERS_TO_AGREE or best.spelling_confidence >= CONFIDENCE_WITHOUT_MODEL
    if len(votes) >= VOLUNTEERS_WHO_ALL_DIFFER and not stands_out:
        return verdict(Status.REVIEW, Rule.ALL_DIFFER)
    if len(votes) >= MOST_VOLUNTEERS:
        return verdict(Status.REVIEW, Rule.STILL_IN_DOUBT)
    if crop.skips >= SKIPS_BEFORE_REVIEW:
        return verdict(Status.REVIEW, Rule.SKIPPED)

    # 5. Otherwise another volunteer is asked.
    return verdict(Status.PENDING, Rule.WAITING, max(1, VOLUNTEERS_TO_AGREE - len(votes)))
