"""Dictionary correction: each word of a reading gives way to the nearest one in a lexicon."""

import math
from collections.abc import Mapping

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from jazu.recognizer.inference.logits import Logits, Reading
from jazu.recognizer.language.word_lists import LETTER_RUN, letter_runs
from jazu.text.alphabets import Alphabet

# Of the words that are equally near, this many of the commonest are put to the network.
MOST_CANDIDATES = 30


class DictionaryCorrection:
    """Digits, punctuation and capitals stay as they were read. A word that the lexicon lacks is always lost."""

    def __init__(self, text_counts: Mapping[str, int], alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._counts = letter_runs(text_counts, alphabet)
        self._words = [word for word, _ in self._counts.most_common()]

    def read(self, logits: Logits) -> Reading:
        return self.correct(logits, logits.reading)

    def correct(self, logits: Logits, reading: Reading) -> Reading:
        text = reading.text
        # From the end, so that a change of length moves no word that is still to come.
        for found in reversed(list(LETTER_RUN.finditer(text))):
            texts = [text[: found.start()] + word + text[found.end() :] for word in self._nearest(found[0])]
            text = max(texts, key=lambda text: _score(logits, text))
        return reading if text == reading.text else Reading(text, logits.calibration.confidence(_score(logits, text)))

    def _nearest(self, word: str) -> list[str]:
        small = self._alphabet.fold_case(word)
        if small in self._counts or not self._words:
            return [word]
        found = process.extract(small, self._words, scorer=Levenshtein.distance, limit=MOST_CANDIDATES)
        nearest = [candidate for candidate, distance, _ in found if distance == found[0][1]]
        if len(word) > 1 and word.isupper():
            return ["".join(map(self._alphabet.with_capital_start, candidate)) for candidate in nearest]
        return list(map(self._alphabet.with_capital_start, nearest)) if word[0].isupper() else nearest


def _score(logits: Logits, text: str) -> float:
    likelihood = logits.log_likelihood(text)
    return -math.inf if likelihood is None else likelihood
