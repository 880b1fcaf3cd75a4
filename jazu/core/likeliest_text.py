"""The text that a crop's evidence favours: first its spelling, then the case of its first letter."""

from collections.abc import Sequence
from dataclasses import dataclass

from jazu.core.evidence import Answer, ModelEvidence, weigh
from jazu.core.reputation import KNOWN_HABIT
from jazu.text.alphabets import Alphabet

CONFIDENCE_OF_CASE = 0.95
CAPITALS_TO_KNOW_A_PHONE = 10


@dataclass(frozen=True)
class LikeliestText:
    alphabet: Alphabet
    text: str | None = None
    confidence: float = 0.0
    spelling_confidence: float = 0.0  # whatever the case of its first letter
    case_is_unclear: bool = False
    may_be_label: bool = False  # somebody typed these letters, and no question about case holds them back
    model_supports: bool = False
    model_contradicts: bool = False

    def agrees_with(self, answer: Answer) -> bool:
        if answer.text is None or self.text is None:
            return False
        typed, best = self.alphabet.with_small_start(answer.text), self.alphabet.with_small_start(self.text)
        excused = answer.habits.lacks_layout >= KNOWN_HABIT and self.alphabet.is_typed_without_layout(typed, best)
        return typed == best or excused


def likeliest_text(
    answers: Sequence[Answer], model: ModelEvidence | None, alphabet: Alphabet, special_share: float
) -> LikeliestText:
    small = alphabet.with_small_start
    if not any(answer.text for answer in answers):
        return LikeliestText(alphabet)
    chances = weigh(answers, model, alphabet, special_share)
    spellings = {small(text): 0.0 for text in chances}
    for text, chance in chances.items():
        spellings[small(text)] += chance
    spelling = max(spellings, key=spellings.__getitem__)
    text = max((text for text in chances if small(text) == spelling), key=chances.__getitem__)

    typists = [answer for answer in answers if answer.text and small(answer.text) == spelling]
    all_capitals = bool(typists) and all(answer.text != spelling and not answer.case_is_sure for answer in typists)
    is_unclear = all_capitals and chances[text] < CONFIDENCE_OF_CASE * spellings[spelling]
    if is_unclear and model is None:
        text = typists[0].text or text
    # Newcomers' capitals stand until they say otherwise. Those of phones known to capitalise say nothing.
    blocked = is_unclear and all(
        answer.habits.capitalises >= KNOWN_HABIT and answer.habits.record.capital_starts >= CAPITALS_TO_KNOW_A_PHONE
        for answer in typists
    )
    return LikeliestText(
        alphabet,
        text,
        confidence=chances[text],
        spelling_confidence=spellings[spelling],
        case_is_unclear=is_unclear,
        may_be_label=bool(typists) and not blocked,
        model_supports=model is not None and model.supports(text, alphabet),
        model_contradicts=model is not None and model.contradicts(text, alphabet),
    )
