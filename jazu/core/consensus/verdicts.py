"""When is a label accepted?"""

from collections.abc import Sequence
from dataclasses import dataclass

from jazu.core.consensus.evidence import Vote
from jazu.core.consensus.likeliest_text import LikeliestText, likeliest_text
from jazu.core.consensus.model_evidence import ModelEvidence
from jazu.core.consensus.rules import VOLUNTEERS_TO_AGREE, Policy, Rule, Rules, Status
from jazu.text.alphabets import Alphabet

VOLUNTEERS_WHO_ALL_DIFFER = 3
MOST_VOLUNTEERS = 5
# Half-done crops are served first, so one that nobody can read would otherwise be shown to everyone.
SKIPS_BEFORE_REVIEW = 5
LEAST_CONFIDENCE = 0.7  # enough where there is no model, or nobody else to ask
CONFIDENCE_WITH_MODEL = 0.975
CONFIDENCE_FOR_ONE_VOLUNTEER = 0.99
DOUBLE_CHECKED_SHARE = 0.05  # of the training crops, under the assisted policy


@dataclass(frozen=True)
class CropEvidence:
    """What a verdict rests on."""

    answers: Sequence[Vote] = ()
    model: ModelEvidence | None = None
    skips: int = 0
    is_for_training: bool = False
    random_rank: float = 0.0  # drawn once for the crop, from 0 to 1
    nobody_left: bool = False  # every active volunteer has had it


@dataclass(frozen=True)
class Verdict:
    status: Status
    rule: Rule
    text: str | None = None  # the label if accepted, else the likeliest text
    confidence: float = 0.0
    answers_wanted: int = 0
    case_is_unclear: bool = False  # and asking about it is worth a volunteer's tap
    wants_layout: bool = False  # the next volunteer should be one who can type the special letters
    model_decided: bool = False  # the answers and the language alone would not have given this label


def decide(crop: CropEvidence, rules: Rules) -> Verdict:
    """The first rule that holds gives the verdict."""
    # Neither a junk typist has a vote, nor a correction made after a hint.
    votes = [answer for answer in crop.answers if answer.independent and answer.habits.is_credible]
    best = likeliest_text(crop.answers, crop.model, rules.alphabet, rules.crowd, is_final=crop.nobody_left)
    agreeing = [vote for vote in votes if best.agrees_with(vote)]
    no_word = sum(vote.text is None for vote in votes)

    # 1. Rejected: two volunteers say that it is no word, or three if the model is sure of one.
    is_doubted = crop.model is not None and crop.model.sees_a_word and not crop.nobody_left
    if no_word >= max(VOLUNTEERS_TO_AGREE + is_doubted, len(agreeing)):
        return Verdict(Status.REJECTED, Rule.NO_WORD, confidence=no_word / len(votes))

    # 2. Accepted: two volunteers agree, or three on a suspect text, and the text is likely enough.
    needed = LEAST_CONFIDENCE if crop.model is None or crop.nobody_left else CONFIDENCE_WITH_MODEL
    is_agreed = len(agreeing) >= VOLUNTEERS_TO_AGREE + best.is_suspect and best.spelling_confidence >= needed

    # 3. Accepted under the assisted policy: on a training crop, a proven model supports one proven volunteer.
    is_assisted = _one_is_enough(crop, rules, best) and any(vote.habits.is_proven for vote in agreeing)

    # Both rules need somebody who could have typed the special letters, and they wait until the case is clear.
    is_spelt = best.has_witness and (is_agreed or is_assisted)
    if is_spelt and not best.waits_for_case:
        return _acceptance(crop, rules, best, is_agreed)

    def undecided(status: Status, rule: Rule, wanted: int = 0) -> Verdict:
        is_asked = is_spelt and best.case_is_unclear
        return Verdict(status, rule, best.text, best.confidence, wanted, is_asked, best.turns_on_special_letter)

    # 4. To review: three volunteers all differ and no text stands out, or five have answered, or five have skipped.
    stands_out = len(agreeing) >= VOLUNTEERS_TO_AGREE or best.spelling_confidence >= LEAST_CONFIDENCE
    if len(votes) >= VOLUNTEERS_WHO_ALL_DIFFER and not stands_out and not _repeats(votes, rules.alphabet):
        return undecided(Status.REVIEW, Rule.ALL_DIFFER)
    if len(votes) >= MOST_VOLUNTEERS:
        return undecided(Status.REVIEW, Rule.STILL_IN_DOUBT)
    if crop.skips >= SKIPS_BEFORE_REVIEW:
        return undecided(Status.REVIEW, Rule.SKIPPED)

    # 5. Otherwise another volunteer is asked. While there is none, a maintainer may settle it.
    status, rule = (Status.REVIEW, Rule.NOBODY_LEFT) if crop.nobody_left else (Status.PENDING, Rule.WAITING)
    return undecided(status, rule, max(1, VOLUNTEERS_TO_AGREE - len(votes)))


def _one_is_enough(crop: CropEvidence, rules: Rules, best: LikeliestText) -> bool:
    is_allowed = rules.policy is Policy.ASSISTED and crop.is_for_training and crop.random_rank >= DOUBLE_CHECKED_SHARE
    if not (is_allowed and crop.model and crop.model.is_proven and crop.model.weight and best.text):
        return False
    return crop.model.supports(best.text, rules.alphabet) and best.spelling_confidence >= CONFIDENCE_FOR_ONE_VOLUNTEER


def _repeats(votes: Sequence[Vote], alphabet: Alphabet) -> bool:
    texts = [alphabet.with_small_start(vote.text) for vote in votes if vote.text]
    return len(set(texts)) < len(texts)


def _acceptance(crop: CropEvidence, rules: Rules, best: LikeliestText, is_agreed: bool) -> Verdict:
    model_decided = not is_agreed or _ink_broke_a_tie(crop, rules, best)
    rule = Rule.AGREEMENT_AND_MODEL if model_decided or (crop.model and crop.model.is_proven) else Rule.AGREEMENT
    rule = rule if is_agreed else Rule.ONE_VOLUNTEER_AND_MODEL
    return Verdict(
        Status.ACCEPTED, rule, best.text, best.confidence, 0, best.case_is_unclear, model_decided=model_decided
    )


def _ink_broke_a_tie(crop: CropEvidence, rules: Rules, best: LikeliestText) -> bool:
    if not (crop.model and crop.model.weight) or all(answer.text == best.text for answer in crop.answers):
        return False
    alone = likeliest_text(crop.answers, crop.model.without_ink(), rules.alphabet, rules.crowd)
    return alone.text != best.text or alone.confidence < LEAST_CONFIDENCE or alone.is_tied_on_case
