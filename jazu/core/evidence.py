"""How likely is each possible text of a crop, given the answers, the ink and the language?

Bayes' rule. The prior comes from the ink and the language, or is flat without a model. Most crops are easy, and
each volunteer errs alone, by their own habits. On a hard crop many err, and often towards one and the same misreading.
"""

import math
from collections.abc import Iterable, Mapping, Sequence

from jazu.core.answer_chances import Answer, Chances, chances_of
from jazu.core.crowd import ONE_LETTER_SLIPS, Crowd
from jazu.core.model_evidence import ModelEvidence, both_cases
from jazu.text.alphabets import Alphabet

# What a volunteer does on a hard crop.
READS_RIGHT, SHARES_THE_MISREADING, ERRS_ALONE = 0.4, 0.35, 0.25
INFORMED_ANSWER_WEIGHT = 0.3  # as a power of its likelihood


def weigh(answers: Sequence[Answer], model: ModelEvidence | None, alphabet: Alphabet, crowd: Crowd) -> dict[str, float]:
    """Return each candidate's probability. What is missing from 1 belongs to texts that nobody proposed."""
    answers = [answer for answer in answers if answer.text]
    typed = [answer.text or "" for answer in answers]
    texts = both_cases([*typed, *(model.log_likelihoods if model else ())], alphabet)
    small = {text: alphabet.with_small_start(text) for text in texts}
    prior = {text: 1 - crowd.capital_starts if small[text] == text else crowd.capital_starts for text in texts}
    if model and texts:
        prior = {
            text: prior[text] * math.exp(odds)
            for text, odds in zip(texts, model.log_odds(texts, alphabet), strict=True)
        }
    typings = {text: [chances_of(answer, text, alphabet, crowd) for answer in answers] for text in texts}
    powers = [1.0 if answer.independent else INFORMED_ANSWER_WEIGHT for answer in answers]

    def together(chances: Iterable[float]) -> float:
        return sum(power * math.log(chance) for chance, power in zip(chances, powers, strict=True))

    def on_hard_crop(truth: list[Chances], misreading: list[Chances] | None) -> float:
        shared = [typing.right for typing in misreading] if misreading else [0.0] * len(truth)
        return together(
            READS_RIGHT * one.right + ERRS_ALONE * one.slipped + SHARES_THE_MISREADING * lured + one.junk
            for one, lured in zip(truth, shared, strict=True)
        )

    def story_weights(truth: list[Chances], misreadings: Mapping[str, float]) -> list[float]:
        easy = together(
            (1 - answer.habits.slips) * one.right + answer.habits.slips * one.slipped + one.junk
            for answer, one in zip(answers, truth, strict=True)
        )
        lured = [math.log(chance) + on_hard_crop(truth, typings[text]) for text, chance in misreadings.items()]
        return [
            math.log1p(-crowd.hard_crops) + easy,
            *(math.log(crowd.hard_crops) + w for w in (on_hard_crop(truth, None), *lured)),
        ]

    typed_words = {small[text] for text in typed}
    stories = {}
    for text in texts:
        in_its_case = (word if small[text] == text else alphabet.with_capital_start(word) for word in typed_words)
        others = (word for word in in_its_case if word in typings and small[word] != small[text])
        misreadings = {word: crowd.slip_chance(small[text], small[word]) for word in others}
        stories[text] = [math.log(prior[text]) + weight for weight in story_weights(typings[text], misreadings)]

    # The truth may also lie one edit from the leading text, or be that text with special letters that nobody typed.
    leader = max(texts, key=lambda text: max(stories[text]), default="")
    rest = []
    if leader:
        unlisted = model.unlisted_neighbours.get(small[leader]) if model else None
        near = [Chances(0.0, one.right / ONE_LETTER_SLIPS + one.slipped, one.junk) for one in typings[leader]]
        odds = math.log(ONE_LETTER_SLIPS) if unlisted is None else unlisted
        rest += [math.log(prior[leader]) + odds + w for w in story_weights(near, {leader: 1 / ONE_LETTER_SLIPS})]
        may_hide = alphabet.may_hide_special_letter(leader) and not alphabet.has_special_letter(leader)
        if crowd.special_share and may_hide and unlisted is None:  # The language would have listed such spellings.
            hidden = [
                one.times(answer.habits.lacks_layout) for answer, one in zip(answers, typings[leader], strict=True)
            ]
            share = crowd.special_share * prior[leader] / max(0.1, 1 - crowd.special_share)
            rest += [math.log(share) + weight for weight in story_weights(hidden, {})]

    top = max((weight for weights in (*stories.values(), rest) for weight in weights), default=0.0)
    totals = {text: sum(math.exp(weight - top) for weight in weights) for text, weights in stories.items()}
    total = sum(totals.values()) + sum(math.exp(weight - top) for weight in rest)
    return {text: value / total for text, value in totals.items()}
