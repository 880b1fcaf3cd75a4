"""How likely capitals, digits, punctuation and spaces are, after each kind of character. Word lists know none."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

# Kinds of character. As a state, each means that such a character came last, and END that none has come yet.
SMALL, CAPITAL, DIGIT, SPACE, HYPHEN, OPENING, STOP, SIGN, END = range(9)
SECOND_CAPITAL = 9  # only a state: the word is in capitals

_WORD = re.compile(r"[^\W\d_]+")
_KINDS_OF_SIGNS = {" ": SPACE, "-": HYPHEN, "(": OPENING, "«": OPENING, "№": OPENING, ".": STOP, ",": STOP}
# Inside a word the spelling model says whether it goes on, so there the letters sum to 1, and so does the rest.
NEXT_KIND = np.array(
    [
        # small  capital digit  space  hyphen opening stop   sign   end
        [0.9995, 0.0005, 0.001, 0.060, 0.030, 0.0010, 0.140, 0.025, 0.743],  # after a small letter
        [0.9500, 0.0500, 0.010, 0.060, 0.030, 0.0010, 0.300, 0.025, 0.574],  # a capital
        [0.0100, 0.0030, 0.520, 0.020, 0.030, 0.0020, 0.090, 0.045, 0.280],  # a digit
        [0.6000, 0.3300, 0.035, 0.001, 0.010, 0.0150, 0.004, 0.004, 0.001],  # a space
        [0.4000, 0.1200, 0.040, 0.030, 0.003, 0.0020, 0.002, 0.003, 0.400],  # a hyphen
        [0.5000, 0.3300, 0.130, 0.010, 0.002, 0.0030, 0.002, 0.003, 0.020],  # an opening sign
        [0.0060, 0.0150, 0.015, 0.050, 0.003, 0.0010, 0.020, 0.010, 0.880],  # a full stop or a comma
        [0.0700, 0.0400, 0.040, 0.050, 0.005, 0.0050, 0.070, 0.020, 0.700],  # another sign
        [0.7700, 0.1700, 0.030, 0.001, 0.006, 0.0100, 0.003, 0.009, 0.001],  # nothing
        [0.0300, 0.9700, 0.010, 0.060, 0.030, 0.0010, 0.140, 0.025, 0.734],  # two capitals
    ]
)
# A word may be broken at the end of a line, wherever it has got to.
LINE_BREAK_CHANCE = 0.003
# The share of words that start with a capital: in prose, which the table describes, and in a list of names.
CAPITAL_SHARES = (0.18, 0.97)


def next_kinds(capital_share: float) -> NDArray[np.float64]:
    """The table for texts in which this share of the words starts with a capital."""
    usual, most = CAPITAL_SHARES
    share = min(max(capital_share, usual), most)
    table = NEXT_KIND.copy()
    letters = table[SPACE : END + 1, : CAPITAL + 1]
    weighed = letters * ((1 - share) / (1 - usual), share / usual)
    letters[:] = weighed * (letters.sum(axis=1) / weighed.sum(axis=1))[:, None]
    return table


def capital_share_of(texts: Mapping[str, int], expected: float, expected_words: float) -> float:
    """What was expected counts as so many more words."""
    starts = [(word[0].isupper(), count) for text, count in texts.items() for word in _WORD.findall(text)]
    capitals, words = sum(count for is_capital, count in starts if is_capital), sum(count for _, count in starts)
    return (capitals + expected * expected_words) / (words + expected_words)


def kinds_of(characters: str) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """For the end of the text and then each character: its kind, and its share of that kind. A letter's is 1."""
    kinds = [END, *map(_kind, characters)]
    counts = Counter(kinds)
    return np.array(kinds), np.array([1.0 if kind in (SMALL, CAPITAL) else 1 / counts[kind] for kind in kinds])


def is_number(kinds: list[int]) -> bool:
    """Such as 1-47, 5б or 2020ж., of which a language knows nothing."""
    return DIGIT in kinds and kinds.count(DIGIT) >= kinds.count(SMALL) + kinds.count(CAPITAL)


def _kind(character: str) -> int:
    if character.isalpha():
        return CAPITAL if character.isupper() else SMALL
    return DIGIT if character.isdigit() else _KINDS_OF_SIGNS.get(character, SIGN)
