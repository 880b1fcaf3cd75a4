"""The default way from logits to a reading: the ink, weighed against the language. See docs/language.md."""

import copy
import math
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from jazu.recognizer.decoding.calibration import logistic
from jazu.recognizer.decoding.settings import DEFAULT_WIDTH, DecodingSettings, Signs
from jazu.recognizer.inference.attention import AttentionLogits
from jazu.recognizer.inference.logits import Logits, Reading, classes_of
from jazu.recognizer.language.scripts import Language, Script, TextCounts, scripts_for
from jazu.recognizer.model_file import ModelFile
from jazu.text.normalisation import normalise

if TYPE_CHECKING:
    from jazu.recognizer.decoding.script_search import Found, ScriptSearch

# Scripts are compared by the log likelihood of their best texts, with these weights on the rest.
SCRIPT_PRIOR_WEIGHT = 0.6
SCRIPT_LETTER_BONUS = 2.0
SCRIPT_SHARE_WEIGHT = 1.5
SCRIPT_MASK_WEIGHT = 0.1
# No text's evidence is taken to exceed this, so a rare script is not tried where a common one fits well.
MOST_EVIDENCE = 2.0
NARROW_WIDTH = 6
_NO_LABELS: TextCounts = {}


@dataclass(frozen=True)
class Decoded:
    text: str
    confidence: float  # the probability that the text is exactly right
    language_score: float  # its log prior for each character: about -1.5 for a common word, and -4 for no word
    signs: Signs = field(repr=False)
    script: Script = field(repr=False)
    found: "Found" = field(repr=False, compare=False)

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
        taught: TextCounts | None = _NO_LABELS,
        width: int = DEFAULT_WIDTH,
    ) -> None:
        """`characters` is the network's alphabet, and `taught` is as in `ModelFile`."""
        self.characters, self.settings, self.width = characters, settings or DecodingSettings(), width
        self.language, self._taught = language or Language(), taught
        self.scripts = scripts_for(characters, taught, self.language)
        self._built: dict[str, ScriptSearch] = {}  # shared with copies
        self._searches: dict[str, ScriptSearch] = {}
        self._building = threading.Lock()

    @classmethod
    def for_model(
        cls, model: ModelFile, language: Language | None = None, width: int = DEFAULT_WIDTH
    ) -> "LanguageDecoder":
        return cls(model.alphabet, language, model.settings, model.taught, width)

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
        tried: list[tuple[float, Script, Found]] = []
        for script in self.scripts:
            expected = SCRIPT_SHARE_WEIGHT * math.log(script.share)
            if not tried or max(evidence for evidence, _, _ in tried) < expected + MOST_EVIDENCE:
                found = self._search_in(script).find(logits, self.settings, self.width)
                # A number is no sign of a script, and looks surer than it is where its letters are ruled out.
                if not tried or any(script.characters[number - 1].isalpha() for number in found.classes):
                    tried.append((expected + _evidence(found), script, found))
        _, script, found = max(tried, key=lambda attempt: attempt[0])
        signs = found.signs
        confidence = logistic(sum(a * b for a, b in zip(self.settings.confidence, signs, strict=True)))
        text = _spelt(found.classes.tolist(), script.characters)
        return Decoded(text, confidence, -signs.language_cost, signs, script, found)

    def log_prior(self, text: str) -> float | None:
        """The log of the text's probability by the language alone; None if it cannot be read."""
        script = self._script_of(text := normalise(text))
        return math.log(script.share) + self._search_in(script).log_prior(text) if script else None

    def in_likeliest_script(self, logits: Logits) -> Logits:
        """Judged by the ink and the scripts' shares, with no spelling."""
        if len(self.scripts) == 1:
            return logits.within(self.scripts[0].characters)

        def evidence(script: Script) -> float:
            within, mask_loss = logits.within(script.characters), 0.0
            if not isinstance(logits, AttentionLogits):
                kept = logits.frames[:, classes_of(script.characters, self.characters)]
                mask_loss = float((logits.frames.max(axis=1) - kept.max(axis=1)).sum())
            expected = SCRIPT_SHARE_WEIGHT * math.log(script.share)
            return within.score(within.best_classes()) + expected - SCRIPT_MASK_WEIGHT * mask_loss

        return logits.within(max(self.scripts, key=evidence).characters)

    def in_script_of(self, logits: Logits, text: str) -> Logits:
        if script := self._script_of(text):
            return logits.within(script.characters)
        readable = "".join(script.characters for script in self.scripts)
        return logits.within("".join(character for character in self.characters if character in readable))

    def _script_of(self, text: str) -> Script | None:
        return next((script for script in self.scripts if all(c in script.characters for c in text)), None)

    def _search_in(self, script: Script) -> "ScriptSearch":
        if script.name not in self._searches:
            from jazu.recognizer.decoding.script_search import ScriptSearch

            with self._building:
                if script.name not in self._built:
                    # A project's labels are often the very ones that its model learnt from.
                    language = replace(self.language, labels=Counter(self._taught) | Counter(self.language.labels))
                    self._built[script.name] = ScriptSearch.build(script, self.characters, language)
                self._searches[script.name] = self._built[script.name].expecting(script.spelling_shares)
        return self._searches[script.name]


def _evidence(found: "Found") -> float:
    language = found.log_prior + SCRIPT_LETTER_BONUS * len(found.classes)
    return found.log_likelihood + SCRIPT_PRIOR_WEIGHT * language - SCRIPT_MASK_WEIGHT * found.mask_loss


def _spelt(classes: list[int], characters: str) -> str:
    return normalise("".join(characters[number - 1] for number in classes if number))
