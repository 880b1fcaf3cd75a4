"""The default way from logits to a reading: the ink, weighed against the language. See docs/language.md.

`adapted_to` finds a batch's scripts, languages and use of capitals, by expectation-maximisation over its readings.
"""

import copy
import math
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from jazu.recognizer.decoding.settings import DEFAULT_WIDTH, ConfidenceFeatures, DecodingSettings, logistic
from jazu.recognizer.inference.logits import AttentionLogits, Logits, Reading, classes_of
from jazu.recognizer.language.scripts import (
    ANY_STRING_SHARE,
    LEAST_SCRIPT_SHARE,
    Language,
    Script,
    TextCounts,
    scripts_for,
)
from jazu.recognizer.language.text_shapes import capital_share_of
from jazu.recognizer.model_file import ModelFile
from jazu.text.comparing import normalise

if TYPE_CHECKING:
    from jazu.recognizer.decoding.script_search import ScriptSearch, SearchResult

# Scripts are compared by the log likelihood of their best texts, with these weights on the rest.
SCRIPT_PRIOR_WEIGHT = 0.6
SCRIPT_LETTER_BONUS = 2.0
SCRIPT_SHARE_WEIGHT = 1.5
SCRIPT_MASK_WEIGHT = 0.3
INK_ONLY_MASK_WEIGHT = 0.15
# No text's evidence is taken to exceed this, so a rare script is not tried where a common one fits well.
MOST_EVIDENCE = 2.0
PROBE_WIDTH = 2
PROBE_MARGIN = 4.0  # what a wide search may add to the evidence
NARROW_WIDTH = 6
_NO_LABELS: TextCounts = {}

# A batch's language is found from this many of its crops.
DETECTION_CROPS = 48
DETECTION_ROUNDS = 3
# What was expected counts as this many crops, so that one crop cannot overturn it.
PRIOR_CROPS = 3.0
# Misread words look like any string too, so only this much of what they suggest is believed.
ANY_STRING_TRUST = 0.5
LEAST_SPELLING_SHARE = 0.003


@dataclass(frozen=True)
class Decoded:
    text: str
    confidence: float  # the probability that the text is exactly right
    language_score: float  # its log prior for each character: about -1.5 for a common word, and -4 for no word
    features: ConfidenceFeatures = field(repr=False)
    script: Script = field(repr=False)
    found: "SearchResult" = field(repr=False, compare=False)

    @property
    def alternatives(self) -> dict[str, float]:
        """The texts in the beam, the best first, with their shares of its probability."""
        chances = np.exp(self.found.scores - self.found.scores.max())
        shares: dict[str, float] = {}
        for row in np.argsort(-chances):
            text = _spelt(self.found.texts[row].tolist(), self.script.characters)
            shares[text] = shares.get(text, 0.0) + float(chances[row] / chances.sum())
        return shares


class LanguageDecoder:
    """Any number of threads may share one. It loads numba and a script's models only when they are first needed."""

    def __init__(
        self,
        characters: str,
        language: Language | None = None,
        settings: DecodingSettings | None = None,
        learnt_labels: TextCounts | None = _NO_LABELS,
        width: int = DEFAULT_WIDTH,
    ) -> None:
        """`characters` is the network's alphabet, and `learnt_labels` is as in `ModelFile`."""
        self.characters, self.settings, self.width = characters, settings or DecodingSettings(), width
        self.language, self._learnt_labels = language or Language(), learnt_labels
        self.scripts = scripts_for(characters, learnt_labels, self.language)
        self._built: dict[str, ScriptSearch] = {}  # shared with copies
        self._searches: dict[str, ScriptSearch] = {}
        self._building = threading.Lock()

    @classmethod
    def for_model(
        cls, model: ModelFile, language: Language | None = None, width: int = DEFAULT_WIDTH
    ) -> "LanguageDecoder":
        return cls(model.alphabet, language, model.settings, model.learnt_labels, width)

    def with_settings(self, settings: DecodingSettings) -> "LanguageDecoder":
        changed = copy.copy(self)
        changed.settings = settings
        return changed

    def narrowed(self) -> "LanguageDecoder":
        """Several times as fast, and good enough to compare languages or settings."""
        changed = copy.copy(self)
        changed.width = min(self.width, NARROW_WIDTH)
        return changed

    def expecting(self, scripts: Sequence[Script]) -> "LanguageDecoder":
        """The same scripts and spelling models, in other shares."""
        changed = copy.copy(self)
        changed.scripts, changed._searches = sorted(scripts, key=lambda script: -script.share), {}
        return changed

    def read(self, logits: Logits) -> Reading:
        decoded = self.decode(logits)
        return Reading(decoded.text, decoded.confidence)

    def decode(self, logits: Logits) -> Decoded:
        """It needs only the frames, so it also takes the logits of a network that is being trained."""
        if isinstance(logits, AttentionLogits):
            logits = replace(logits, alphabet=self.characters)
        script, *rivals = self.scripts
        found = self._search_in(script).find(logits, self.settings, self.width)
        for rival in rivals:
            if better := self._better_in(rival, logits, _evidence(script, found)):
                script, found = rival, better
        features = found.features
        confidence = logistic(sum(a * b for a, b in zip(self.settings.confidence, features, strict=True)))
        text = _spelt(found.classes.tolist(), script.characters)
        return Decoded(text, confidence, -features.language_cost, features, script, found)

    def log_prior(self, text: str) -> float | None:
        """The log of the text's probability by the language alone; None if it cannot be read."""
        script = self._script_of(text := normalise(text))
        return math.log(script.share) + self._search_in(script).log_prior(text) if script else None

    def in_likeliest_script(self, logits: Logits) -> Logits:
        """Judged by the ink and the scripts' shares, with no spelling."""
        if len(self.scripts) == 1:
            return logits.within(self.scripts[0].characters)

        if isinstance(logits, AttentionLogits):
            return max((logits.within(script.characters) for script in self.scripts), key=_own_likelihood)

        def evidence(script: Script) -> float:
            best_path = logits.frames[:, classes_of(script.characters, self.characters)].max(axis=1).sum()
            return _expected(script) + INK_ONLY_MASK_WEIGHT * float(best_path)

        return logits.within(max(self.scripts, key=evidence).characters)

    def in_script_of(self, logits: Logits, text: str) -> Logits:
        return logits.within(self.characters_for(text))

    def characters_for(self, text: str) -> str:
        """Those of the text's script, or those of all scripts if it has none."""
        if script := self._script_of(text):
            return script.characters
        readable = "".join(script.characters for script in self.scripts)
        return "".join(character for character in self.characters if character in readable)

    def _better_in(self, script: Script, logits: Logits, to_beat: float) -> "SearchResult | None":
        """Most crops are not in a rival script, so a narrow search looks there first."""
        if _expected(script) + MOST_EVIDENCE <= to_beat:
            return None
        search = self._search_in(script)
        found = search.find(logits, self.settings, min(self.width, PROBE_WIDTH))
        if self.width > PROBE_WIDTH and _evidence(script, found) + PROBE_MARGIN > to_beat:
            found = search.find(logits, self.settings, self.width)
        # A number is no sign of a script, and looks surer than it is where its letters are ruled out.
        has_letters = any(script.characters[number - 1].isalpha() for number in found.classes)
        return found if has_letters and _evidence(script, found) > to_beat else None

    def _script_of(self, text: str) -> Script | None:
        return next((script for script in self.scripts if all(c in script.characters for c in text)), None)

    def _search_in(self, script: Script) -> "ScriptSearch":
        if script.name not in self._searches:
            from jazu.recognizer.decoding.script_search import ScriptSearch

            with self._building:
                if script.name not in self._built:
                    # A project's labels are often the very ones that its model learnt from.
                    language = replace(
                        self.language, labels=Counter(self._learnt_labels) | Counter(self.language.labels)
                    )
                    self._built[script.name] = ScriptSearch.build(script, self.characters, language)
                self._searches[script.name] = self._built[script.name].expecting(script)
        return self._searches[script.name]


def _expected(script: Script) -> float:
    return SCRIPT_SHARE_WEIGHT * math.log(script.share)


def _evidence(script: Script, found: "SearchResult") -> float:
    language = SCRIPT_PRIOR_WEIGHT * (found.log_prior + SCRIPT_LETTER_BONUS * len(found.classes))
    return _expected(script) + found.log_likelihood + language - SCRIPT_MASK_WEIGHT * found.mask_loss


def _own_likelihood(logits: Logits) -> float:
    return logits.score(logits.best_classes())


def _spelt(classes: list[int], characters: str) -> str:
    return normalise("".join(characters[number - 1] for number in classes if number))


def adapted_to(decoder: LanguageDecoder, outputs: Sequence[Logits]) -> LanguageDecoder:
    """A decoder that expects what these crops hold. No script or language loses all of its share."""
    sample = outputs[:: max(1, -(-len(outputs) // DETECTION_CROPS))]
    adapted = decoder
    for _ in range(DETECTION_ROUNDS):
        adapted = after_reading(decoder, list(map(adapted.narrowed().decode, sample)))
    return adapted


def after_reading(decoder: LanguageDecoder, readings: Sequence[Decoded]) -> LanguageDecoder:
    with_letters = [reading for reading in readings if any(map(str.isalpha, reading.text))]
    return decoder.expecting([_reweighed(script, with_letters) for script in decoder.scripts])


def leading_language(decoder: LanguageDecoder) -> str | None:
    """The name of the spelling model that most words are expected to follow; None if most follow none."""
    shares = decoder.scripts[0].spelling_shares
    name = max(shares, key=shares.__getitem__, default=None)
    return name if name and shares[name] >= 1 - sum(shares.values()) else None


def _reweighed(script: Script, readings: Sequence[Decoded]) -> Script:
    expected = list(script.spelling_shares.values())
    counts = PRIOR_CROPS * np.array([*expected, 1 - sum(expected)])
    in_script = [reading for reading in readings if reading.script.name == script.name]
    for beliefs in (reading.found.beliefs[1:] for reading in in_script):
        counts += beliefs / beliefs.sum()
    any_string = max(ANY_STRING_SHARE, ANY_STRING_TRUST * counts[-1] / counts.sum())
    known = np.maximum(counts[:-1], LEAST_SPELLING_SHARE * counts.sum())
    spelling = (1 - any_string) * known / known.sum()
    share = (len(in_script) + PRIOR_CROPS * script.share) / (len(readings) + PRIOR_CROPS)
    texts = Counter(reading.text for reading in in_script)
    return replace(
        script,
        share=max(share, LEAST_SCRIPT_SHARE),
        spelling_shares=dict(zip(script.spelling_shares, spelling.tolist(), strict=True)),
        capital_share=capital_share_of(texts, script.capital_share, PRIOR_CROPS),
    )
