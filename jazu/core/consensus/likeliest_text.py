"""The text that a crop's evidence favours: first its spelling, then the case of its first letter."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from jazu.core.consensus.evidence import Vote, weigh
from jazu.core.consensus.model_evidence import ModelEvidence
from jazu.core.consensus.nearby_texts import looks_like_junk
from jazu.core.volunteers.crowd import Crowd
from jazu.core.volunteers.reputation import KNOWN_HABIT
from jazu.text.alphabets import Alphabet

CONFIDENCE_OF_CASE = 0.97
CONFIDENCE_OF_CASE_WITH_PROVEN_MODEL = 0.99  # it has trained on few capitals, and is too sure of small letters
CAPITALS_TO_KNOW_A_PHONE = 10
VOLUNTEERS_WHO_OUTRANK_LANGUAGE = 4


@dataclass(frozen=True)
class LikeliestText:
    alphabet: Alphabet
    text: str | None = None
    confidence: float = 0.0
    spelling_confidence: float = 0.0  # whatever the case of its first letter
    has_witness: bool = False  # somebody gave these letters who could have given the special ones
    case_is_unclear: bool = False
    waits_for_case: bool = False
    is_tied_on_case: bool = False  # and the ink does not break the tie
    is_suspect: bool = False  # it looks like junk, or the model is sure of quite another word
    turns_on_special_letter: bool = False

    def agrees_with(self, answer: Vote) -> bool:
        if answer.text is None or self.text is None:
            return False
        typed, best = self.alphabet.with_small_start(answer.text), self.alphabet.with_small_start(self.text)
        is_excused = answer.habits.lacks_layout >= KNOWN_HABIT or not answer.could_differ
        return typed == best or (is_excused and self.alphabet.is_typed_without_layout(typed, best))


def likeliest_text(
    answers: Sequence[Vote], model: ModelEvidence | None, alphabet: Alphabet, crowd: Crowd, *, is_final: bool = False
) -> LikeliestText:
    """`is_final` says that no other volunteer can be asked."""
    small = alphabet.with_small_start
    if not any(answer.text for answer in answers):
        return LikeliestText(alphabet)
    if model and _outrank_language(answers, alphabet, is_final):
        model = model.without_language()
    chances = weigh(answers, model, alphabet, crowd)
    spellings = {small(text): 0.0 for text in chances}
    for text, chance in chances.items():
        spellings[small(text)] += chance
    spelling = max(spellings, key=spellings.__getitem__)
    text = max((text for text in chances if small(text) == spelling), key=chances.__getitem__)

    typists = [answer for answer in answers if answer.text and small(answer.text) == spelling]
    is_tied = _tie_on_case(typists, spelling) and not (model and model.shows_case_of(text, alphabet))
    needed = CONFIDENCE_OF_CASE_WITH_PROVEN_MODEL if model and model.is_proven else CONFIDENCE_OF_CASE
    is_unclear = is_tied or chances[text] < needed * spellings[spelling]
    # Where nothing better is to be had, capitals stand, unless they all come from phones known to add them.
    capital_stands = is_unclear and (model is None or is_final) and _may_mean_their_capitals(typists, spelling)
    if capital_stands:
        text = typists[0].text or text
    return LikeliestText(
        alphabet,
        text,
        confidence=chances[text],
        spelling_confidence=spellings[spelling],
        has_witness=any(answer.could_differ for answer in typists),
        case_is_unclear=is_unclear,
        waits_for_case=is_unclear and not capital_stands,
        is_tied_on_case=is_tied,
        is_suspect=looks_like_junk(text) or (model is not None and model.sees_another_word(text)),
        turns_on_special_letter=alphabet.has_special_letter(text) or any(answer.seems_plain for answer in typists),
    )


def _outrank_language(answers: Sequence[Vote], alphabet: Alphabet, is_final: bool) -> bool:
    """Labels are what is written, mistakes included. So the language may ask for a volunteer, but overrules nobody."""
    able = (answer for answer in answers if answer.could_differ and answer.independent and answer.habits.is_credible)
    counts = sorted(Counter(alphabet.with_small_start(answer.text) for answer in able if answer.text).values())
    if len(counts) == 1:
        return counts[0] >= (2 if is_final else VOLUNTEERS_WHO_OUTRANK_LANGUAGE)
    return len(counts) > 1 and counts[-2] > 1 and counts[-2] == counts[-1]


def _tie_on_case(typists: Sequence[Vote], spelling: str) -> bool:
    """One gave a small letter and one a capital, which neither a tap nor a known habit explains."""
    capitals = [answer for answer in typists if answer.text != spelling]
    is_explained = any(answer.case_is_sure for answer in typists) or any(
        answer.habits.capitalises >= KNOWN_HABIT for answer in capitals
    )
    return (len(typists), len(capitals)) == (2, 1) and not is_explained


def _may_mean_their_capitals(typists: Sequence[Vote], spelling: str) -> bool:
    def is_known_to_add_them(answer: Vote) -> bool:
        habits = answer.habits
        return habits.capitalises >= KNOWN_HABIT and habits.record.capital_starts >= CAPITALS_TO_KNOW_A_PHONE

    return all(answer.text != spelling for answer in typists) and not all(map(is_known_to_add_them, typists))
