"""How likely is each possible text of a crop, given the answers, the ink and the language?

Bayes' rule. The prior comes from the ink and the language, or is flat without a model. Most crops are easy, and
each volunteer errs alone, by their own habits. On a hard crop many err, and often towards one and the same misreading.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import add, mul
from typing import NamedTuple

from jazu.core.consensus.model_evidence import ModelEvidence, both_cases
from jazu.core.volunteers.crowd import ONE_LETTER_SLIPS, Crowd
from jazu.core.volunteers.reputation import Habits
from jazu.text.alphabets import Alphabet

JUNK_CHANCE_PER_LETTER, LEAST_JUNK_CHANCE = 0.03, 1e-8
CAPITAL_TYPED_SMALL = 0.04
LEAST_WRONG_CASE_WHEN_ASKED = 0.02
# A tap takes less care than typing: the chance of the button with the written text, and that of any one other.
RIGHT_TAP, WRONG_TAP = 0.85, 0.1

# What a volunteer does on a hard crop.
READS_RIGHT, SHARES_THE_MISREADING, ERRS_ALONE = 0.4, 0.35, 0.25
INFORMED_ANSWER_WEIGHT = 0.3  # as a power of its likelihood


@dataclass(frozen=True)
class Vote:
    """An answer as evidence."""

    text: str | None  # None means "this is no word"
    habits: Habits
    case_is_sure: bool = False  # the volunteer was asked about the first letter
    independent: bool = True  # False for a correction made after a hint
    seems_plain: bool = False  # the language expects a special letter that was not typed
    tapped_for: str | None = None  # what was typed, if `text` was then chosen among its likely spellings

    @property
    def could_differ(self) -> bool:
        """Whether the volunteer was able to give the spelling that the language expects."""
        return not self.seems_plain or self.tapped_for is not None or self.habits.record.special_typed > 0


class VoteChances(NamedTuple):
    """Of one answer, if its volunteer read a text rightly, slipped, or typed without looking."""

    right: float
    slipped: float
    junk: float

    def times(self, factor: float) -> "VoteChances":
        return VoteChances(self.right * factor, self.slipped * factor, self.junk)


def chances_of(answer: Vote, texts: Mapping[str, str], alphabet: Alphabet, crowd: Crowd) -> list[VoteChances]:
    """For each text that may be written. `texts` gives each one's form with a small first letter."""
    text, habits = answer.text or "", answer.habits
    given, typed = alphabet.with_small_start(text), alphabet.with_small_start(answer.tapped_for or text)
    is_plain, lacks_layout = not alphabet.has_special_letter(typed), 1.0 if answer.tapped_for else habits.lacks_layout
    junk = habits.junk * max(JUNK_CHANCE_PER_LETTER ** len(text), LEAST_JUNK_CHANCE)
    typed_capital = given != text
    wrong_case = _wrong_case_chance(answer, typed_capital)
    chances = []
    for written, small in texts.items():
        right, slipped = float(typed == small), crowd.slip_chance(small, typed)
        if is_plain and not right and alphabet.has_special_letter(written):
            right = lacks_layout * alphabet.is_typed_without_layout(typed, small)
            slipped += lacks_layout * crowd.slip_chance(alphabet.without_special_letters(small), typed)
        tap = 1.0 if answer.tapped_for is None else RIGHT_TAP if given == small else WRONG_TAP
        factor = tap * (1.0 if typed_capital == (small != written) else wrong_case) * (1 - habits.junk)
        chances.append(VoteChances(right * factor, slipped * factor, junk))
    return chances


def _wrong_case_chance(answer: Vote, typed_capital: bool) -> float:
    if answer.case_is_sure:
        return max(LEAST_WRONG_CASE_WHEN_ASKED, answer.habits.slips / 2)  # a careless tap hits either button
    return answer.habits.capitalises if typed_capital else CAPITAL_TYPED_SMALL


def weigh(answers: Sequence[Vote], model: ModelEvidence | None, alphabet: Alphabet, crowd: Crowd) -> dict[str, float]:
    """Return each candidate's probability. What is missing from 1 belongs to texts that nobody proposed."""
    answers = [answer for answer in answers if answer.text]
    typed = [answer.text or "" for answer in answers]
    if not typed:
        return {}
    texts = both_cases([*typed, *(model.log_likelihoods if model else ())], alphabet)
    small = {text: alphabet.with_small_start(text) for text in texts}
    prior = {text: 1 - crowd.capital_starts if small[text] == text else crowd.capital_starts for text in texts}
    if model:
        odds_of_texts = model.log_odds(texts, alphabet).tolist()
        prior = {text: prior[text] * math.exp(odds) for text, odds in zip(texts, odds_of_texts, strict=True)}
    by_answer = (chances_of(answer, small, alphabet, crowd) for answer in answers)
    typings = dict(zip(texts, zip(*by_answer, strict=True), strict=True))
    powers = [1.0 if answer.independent else INFORMED_ANSWER_WEIGHT for answer in answers]
    slip_rates = [answer.habits.slips for answer in answers]
    lures = {text: [SHARES_THE_MISREADING * one.right for one in typings[text]] for text in texts}
    on_easy_crop, on_hard_crop = math.log1p(-crowd.hard_crops), math.log(crowd.hard_crops)

    def together(chances: Iterable[float]) -> float:
        return sum(map(mul, powers, map(math.log, chances)))

    def story_weights(truth: Sequence[VoteChances], misreadings: Mapping[str, float]) -> list[float]:
        """An easy crop; a hard one where each errs alone; and a hard one with each shared misreading."""
        easy, hard = [], []
        for slips, (right, slipped, junk) in zip(slip_rates, truth, strict=True):
            easy.append((1 - slips) * right + slips * slipped + junk)
            hard.append(READS_RIGHT * right + ERRS_ALONE * slipped + junk)
        weights = [on_easy_crop + together(easy), on_hard_crop + together(hard)]
        for text, chance in misreadings.items():
            weights.append(on_hard_crop + math.log(chance) + together(map(add, hard, lures[text])))
        return weights

    in_small = dict.fromkeys(small[text] for text in typed)
    with_capitals = [word for word in map(alphabet.with_capital_start, in_small) if word in typings]
    stories = {}
    for text, own in small.items():
        others = in_small if own == text else with_capitals
        misreadings = {word: crowd.slip_chance(own, small[word]) for word in others if small[word] != own}
        log_prior = math.log(prior[text])
        stories[text] = [log_prior + weight for weight in story_weights(typings[text], misreadings)]

    # The truth may also lie one edit from the leading text, or be that text with special letters that nobody typed.
    leader = max(texts, key=lambda text: max(stories[text]))
    unlisted = model.unlisted_neighbours.get(small[leader]) if model else None
    near = [VoteChances(0.0, one.right / ONE_LETTER_SLIPS + one.slipped, one.junk) for one in typings[leader]]
    odds = math.log(ONE_LETTER_SLIPS) if unlisted is None else unlisted
    rest = [math.log(prior[leader]) + odds + w for w in story_weights(near, {leader: 1 / ONE_LETTER_SLIPS})]
    # With a model, the language would have listed such spellings.
    may_hide = crowd.special_share and unlisted is None and alphabet.may_hide_special_letter(leader)
    if may_hide and not alphabet.has_special_letter(leader):
        hidden = [one.times(answer.habits.lacks_layout) for answer, one in zip(answers, typings[leader], strict=True)]
        share = crowd.special_share * prior[leader] / max(0.1, 1 - crowd.special_share)
        rest += [math.log(share) + weight for weight in story_weights(hidden, {})]

    top = max(*stories[leader], *rest)
    totals = {text: sum([math.exp(weight - top) for weight in weights]) for text, weights in stories.items()}
    total = sum(totals.values()) + sum(math.exp(weight - top) for weight in rest)
    return {text: value / total for text, value in totals.items()}
