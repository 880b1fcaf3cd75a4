"""Reads a crop as a text in one script, weighing the ink against that script's languages."""

import math
import threading
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from jazu.recognizer.decoding import ctc_kernels
from jazu.recognizer.decoding.beam_search import search, written_texts
from jazu.recognizer.decoding.ctc_kernels import Chances, Classes
from jazu.recognizer.decoding.settings import WEIGHT_IN_NUMBERS, ConfidenceFeatures, DecodingSettings, log_odds_of
from jazu.recognizer.inference.logits import AttentionLogits, Logits, classes_of
from jazu.recognizer.language.scripts import Language, Script, TextCounts, model_path
from jazu.recognizer.language.spelling_model import Automaton, SpellingModel, automaton_of
from jazu.recognizer.language.text_prior import (
    OWN,
    Beliefs,
    TextPrior,
    automaton_of_words,
    score_text,
    share_of_labels,
    share_of_lexicon,
    text_prior,
)
from jazu.recognizer.language.text_shapes import is_number, next_kinds
from jazu.recognizer.language.word_lists import case_folding, letter_runs

# Each text of an attention decoder costs a run of it for every character.
ATTENTION_WIDTH_DIVISOR = 8

_loading = threading.Lock()


class SearchResult(NamedTuple):
    texts: Classes  # a row for each text in the beam
    scores: Chances
    classes: Classes  # of the best
    log_likelihood: float  # of the best, by the softened ink
    log_prior: float
    beliefs: Beliefs  # in the sources of its last word
    doubt: float
    mask_loss: float  # what the network's best path lost by keeping to this script

    @property
    def features(self) -> ConfidenceFeatures:
        log_posterior = -math.log(np.exp(self.scores - self.scores.max()).sum())
        length = len(self.classes) + 1
        return ConfidenceFeatures(
            1.0,
            min(log_odds_of(log_posterior), 10.0),
            math.log1p(-self.log_likelihood),
            math.sqrt(self.doubt),
            -self.log_prior / length,
            math.log(length),
        )


class ScriptSearch(NamedTuple):
    characters: str
    kept: Classes
    prior: TextPrior

    @classmethod
    def build(cls, script: Script, all_characters: str, language: Language) -> "ScriptSearch":
        fold_case = case_folding(language.alphabet)
        with _loading:
            shipped = _shipped_automaton(tuple(script.spelling_shares))
        classes = {fold_case(character): number for number, character in enumerate(script.characters, start=1)}
        classes |= {character: number for number, character in enumerate(script.characters, start=1)}

        def prior_with(own: Automaton, own_share: float) -> TextPrior:
            return text_prior(script.characters, fold_case, own, shipped, _shares(own_share, script.spelling_shares))

        def own_chances(own: Automaton, words: list[str]) -> list[float]:
            prior = prior_with(own, 0.5)
            return [score_text(prior, np.array([classes[letter] for letter in word]))[1][OWN] for word in words]

        def readable_words(texts: TextCounts) -> Counter[str]:
            words = letter_runs(texts, language.alphabet)
            return Counter({word: count for word, count in words.items() if classes.keys() >= set(word)})

        labels, lexicon = readable_words(language.labels), readable_words(language.lexicon)
        share = max(share_of_labels(labels, own_chances), share_of_lexicon(lexicon))
        prior = prior_with(automaton_of_words(labels + lexicon), share)
        return cls(script.characters, classes_of(script.characters, all_characters), prior)

    def expecting(self, script: Script) -> "ScriptSearch":
        shares = _shares(self.prior.shares[OWN], script.spelling_shares)
        return self._replace(prior=self.prior._replace(shares=shares, next_kind=next_kinds(script.capital_share)))

    def find(self, logits: Logits, settings: DecodingSettings, width: int) -> SearchResult:
        if isinstance(logits, AttentionLogits):
            return self._rescored(logits, settings, width)
        chances, mask_loss = ctc_kernels.softened(logits.frames, self.kept, settings.temperature)
        plain = ctc_kernels.greedy(chances)
        doubt = -ctc_kernels.log_likelihood(chances, plain) / (len(plain) + 1)
        weight = WEIGHT_IN_NUMBERS if is_number(self.prior.kinds[plain].tolist()) else settings.weight_at(doubt)
        texts, scores = search(chances, self.prior, weight, self._bonus(settings), width)
        best = unpadded(texts[scores.argmax()])
        likelihood = ctc_kernels.log_likelihood(chances, best)
        return SearchResult(texts, scores, best, likelihood, *score_text(self.prior, best), doubt, mask_loss)

    def log_prior(self, text: str) -> float:
        return score_text(self.prior, np.array([self.characters.index(c) + 1 for c in text], np.int64))[0]

    def _bonus(self, settings: DecodingSettings) -> float:
        """Where words follow no spelling model, a letter must get back all that it costs."""
        unknown = float(self.prior.shares[-1])
        return (1 - unknown) * settings.bonus - unknown * math.log(self.prior.any_letter_chance)

    def _rescored(self, logits: AttentionLogits, settings: DecodingSettings, width: int) -> SearchResult:
        within = logits.within(self.characters)
        assert isinstance(within, AttentionLogits)
        written = written_texts(within, math.ceil(width / ATTENTION_WIDTH_DIVISOR))
        texts = np.zeros((len(written), 1 + max(map(len, written))), np.int64)
        for row, classes in zip(texts, written, strict=True):
            row[: len(classes)] = classes
        likelihoods = np.minimum(list(written.values()), 0) / settings.temperature
        doubt = -float(likelihoods.max()) / (int(np.count_nonzero(texts[likelihoods.argmax()])) + 1)
        priors = [score_text(self.prior, unpadded(row)) for row in texts]
        language = np.array([prior for prior, _ in priors]) + self._bonus(settings) * np.count_nonzero(texts, axis=1)
        scores = likelihoods + settings.weight_at(doubt) * language
        best = int(scores.argmax())
        return SearchResult(texts, scores, unpadded(texts[best]), likelihoods[best], *priors[best], doubt, 0.0)


def unpadded(row: Classes) -> Classes:
    return row[: row.argmin()]


def _shares(own_share: float, spelling_shares: Mapping[str, float]) -> Beliefs:
    others = [*spelling_shares.values(), 1 - sum(spelling_shares.values())]
    return np.array([own_share, *((1 - own_share) * share for share in others)])


@lru_cache(4)
def _shipped_automaton(names: tuple[str, ...]) -> Automaton:
    return automaton_of([SpellingModel.load(model_path(name)) for name in names])
