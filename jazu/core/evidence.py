"""How likely is each possible text of a crop, given the answers and the model?

Bayes' rule. The prior is the model's likelihood of the text, or flat without a model. Most crops are easy, and
each volunteer errs alone, by their own habits. On a hard crop many err, and often towards one and the same misreading.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from jazu.core.reputation import Habits
from jazu.text.alphabets import Alphabet

HARD_CROPS = 0.15
# What a volunteer does on a hard crop.
READS_RIGHT, SHARES_THE_MISREADING, ERRS_ALONE = 0.4, 0.35, 0.25
ONE_LETTER_SLIPS = 100  # how many different ones are likely for a word
LONGER_SLIP_FALL_OFF = 5  # a slip of n edits is n to this power less likely than one of a single edit
JUNK_CHANCE_PER_LETTER, LEAST_JUNK_CHANCE = 0.03, 1e-8
CAPITAL_STARTS = 0.15
CAPITAL_TYPED_SMALL = 0.04
WRONG_CASE_WHEN_ASKED = 0.005
INFORMED_ANSWER_WEIGHT = 0.3  # as a power of its likelihood
# CTC likelihoods are overconfident, and now and then a model is simply lost.
MODEL_TEMPER = 0.7
MODEL_FLOOR = 1e-4
# How many times likelier than a text the model finds its own reading: at most to support it, at least to contradict it.
SUPPORTED_TEXT_ODDS, FIRM_READING_ODDS = 20, 100
FIRM_READING_CHANCE = 0.5
UNWRITABLE_TEXT_LOG_ODDS = -2.0  # for a text with a character that the model lacks


@dataclass(frozen=True)
class Answer:
    text: str | None  # None means "this is no word"
    habits: Habits
    case_is_sure: bool = False  # the volunteer was asked about the first letter
    independent: bool = True  # False for a correction made after seeing the feedback


@dataclass(frozen=True)
class ModelEvidence:
    """From a proven model that did not train on the crop."""

    reading: str
    log_likelihoods: Mapping[str, float | None]  # of each of `candidates`

    def supports(self, text: str, alphabet: Alphabet) -> bool:
        gap = self._gap(text, alphabet)
        return gap is not None and gap <= math.log(SUPPORTED_TEXT_ODDS)

    def contradicts(self, text: str, alphabet: Alphabet) -> bool:
        is_firm = (self.log_likelihoods.get(self.reading) or 0.0) >= math.log(FIRM_READING_CHANCE)
        return is_firm and (self._gap(text, alphabet) or 0.0) >= math.log(FIRM_READING_ODDS)

    def _gap(self, text: str, alphabet: Alphabet) -> float | None:
        """The log odds of the reading against the text, in either case. None if the model cannot write the text."""
        scores = [self.log_likelihoods.get(form) for form in candidates([text], alphabet)]
        best = max((score for score in scores if score is not None), default=None)
        own = self.log_likelihoods.get(self.reading)
        return None if own is None or best is None else own - best


def candidates(texts: Iterable[str], alphabet: Alphabet) -> list[str]:
    """Each text, and the same with its first letter in the other case."""
    forms = ((text, alphabet.with_small_start(text), alphabet.with_capital_start(text)) for text in texts if text)
    return list(dict.fromkeys(form for group in forms for form in group))


def weigh(
    answers: Sequence[Answer], model: ModelEvidence | None, alphabet: Alphabet, special_share: float = 0.0
) -> dict[str, float]:
    """Return each candidate's probability. What is missing from 1 belongs to texts that nobody proposed."""
    answers = [answer for answer in answers if answer.text]
    typed = [answer.text or "" for answer in answers]
    texts = candidates([*typed, model.reading] if model else typed, alphabet)
    prior, unproposed = _model_prior(texts, model) if model else _flat_prior(texts, alphabet)
    typings = {text: [_typing(answer, text, alphabet) for answer in answers] for text in texts}
    powers = [1.0 if answer.independent else INFORMED_ANSWER_WEIGHT for answer in answers]

    def together(chances: Iterable[float]) -> float:
        return sum(power * math.log(chance) for chance, power in zip(chances, powers, strict=True))

    def on_hard_crop(truth: list[_Typing], misreading: list[_Typing] | None) -> float:
        shared = [typing.right for typing in misreading] if misreading else [0.0] * len(truth)
        return together(
            READS_RIGHT * one.right + ERRS_ALONE * one.slipped + SHARES_THE_MISREADING * lured + one.junk
            for one, lured in zip(truth, shared, strict=True)
        )

    def story_weights(truth: list[_Typing], misreadings: Mapping[str, float]) -> list[float]:
        easy = together(
            (1 - answer.habits.slips) * one.right + answer.habits.slips * one.slipped + one.junk
            for answer, one in zip(answers, truth, strict=True)
        )
        lured = [math.log(chance) + on_hard_crop(truth, typings[text]) for text, chance in misreadings.items()]
        return [
            math.log1p(-HARD_CROPS) + easy,
            *(math.log(HARD_CROPS) + w for w in (on_hard_crop(truth, None), *lured)),
        ]

    small = {text: alphabet.with_small_start(text) for text in texts}
    typed_words = {small[text] for text in typed}
    stories = {}
    for text in texts:
        in_its_case = (word if small[text] == text else alphabet.with_capital_start(word) for word in typed_words)
        misreadings = {word: _slip_chance(Levenshtein.distance(word, text)) for word in in_its_case if word in typings}
        misreadings.pop(text, None)
        stories[text] = [math.log(prior[text]) + weight for weight in story_weights(typings[text], misreadings)]

    # The truth may also lie one edit from the leading text, or be that text with special letters that nobody typed.
    leader = max(texts, key=lambda text: max(stories[text]), default="")
    rest = []
    if leader:
        near = [_Typing(0.0, one.right / ONE_LETTER_SLIPS + one.slipped, one.junk) for one in typings[leader]]
        share = unproposed * (1 if model else prior[leader])
        rest += [math.log(share) + weight for weight in story_weights(near, {leader: 1 / ONE_LETTER_SLIPS})]
        if special_share and alphabet.may_hide_special_letter(leader) and not alphabet.has_special_letter(leader):
            hidden = [
                one.times(answer.habits.lacks_layout) for answer, one in zip(answers, typings[leader], strict=True)
            ]
            share = special_share * (unproposed if model else prior[leader] / max(0.1, 1 - special_share))
            rest += [math.log(share) + weight for weight in story_weights(hidden, {})]

    top = max((weight for weights in (*stories.values(), rest) for weight in weights), default=0.0)
    odds = {text: sum(math.exp(weight - top) for weight in weights) for text, weights in stories.items()}
    total = sum(odds.values()) + sum(math.exp(weight - top) for weight in rest)
    return {text: value / total for text, value in odds.items()}


@dataclass(frozen=True)
class _Typing:
    """The chance of one answer if its volunteer read a text rightly, slipped, or typed without looking."""

    right: float
    slipped: float
    junk: float

    def times(self, factor: float) -> "_Typing":
        return _Typing(self.right * factor, self.slipped * factor, self.junk)


def _typing(answer: Answer, written: str, alphabet: Alphabet) -> _Typing:
    typed, habits = answer.text or "", answer.habits
    small_typed, small_written = alphabet.with_small_start(typed), alphabet.with_small_start(written)
    case = 1.0
    if (small_typed != typed) != (small_written != written):
        habit = habits.capitalises if small_typed != typed else CAPITAL_TYPED_SMALL
        case = WRONG_CASE_WHEN_ASKED if answer.case_is_sure else habit

    edits = Levenshtein.distance(small_typed, small_written)
    right, slipped = float(not edits), _slip_chance(edits)
    if edits and alphabet.has_special_letter(written) and not alphabet.has_special_letter(typed):
        plain = "".join(alphabet.stand_ins.get(letter, letter)[0] for letter in small_written)
        right = habits.lacks_layout * alphabet.is_typed_without_layout(small_typed, small_written)
        slipped += habits.lacks_layout * _slip_chance(Levenshtein.distance(small_typed, plain))
    junk = habits.junk * max(JUNK_CHANCE_PER_LETTER ** len(typed), LEAST_JUNK_CHANCE)
    return _Typing(right, slipped, junk).times(case * (1 - habits.junk))


def _slip_chance(edits: int) -> float:
    return 1 / (ONE_LETTER_SLIPS * float(edits) ** LONGER_SLIP_FALL_OFF) if edits else 0.0


def _flat_prior(texts: list[str], alphabet: Alphabet) -> tuple[dict[str, float], float]:
    prior = {text: 1 - CAPITAL_STARTS if alphabet.with_small_start(text) == text else CAPITAL_STARTS for text in texts}
    return prior, ONE_LETTER_SLIPS


def _model_prior(texts: list[str], model: ModelEvidence) -> tuple[dict[str, float], float]:
    known = {text: value for text in texts if (value := model.log_likelihoods.get(text)) is not None}
    best = max(known.values(), default=0.0)

    def weight(log_likelihood: float) -> float:
        return math.exp(MODEL_TEMPER * min(0.0, log_likelihood - best)) + MODEL_FLOOR

    left_over = max(1e-9, 1 - sum(map(math.exp, known.values())))
    prior = {text: weight(known.get(text, best + UNWRITABLE_TEXT_LOG_ODDS)) for text in texts}
    return prior, weight(math.log(left_over))
