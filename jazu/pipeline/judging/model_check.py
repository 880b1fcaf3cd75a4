"""What the model in use, and the language, make of one crop's answers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from jazu.core.consensus.judging import CropHistory
from jazu.core.consensus.model_evidence import ModelEvidence, Scores, both_cases, ink_gaps, language_gaps
from jazu.core.consensus.nearby_texts import spellings_behind, with_neighbours
from jazu.core.models.trust import LEAST_TRUST_IN_A_READING, LabelTrial, weight_on_crop
from jazu.core.tasks.answers import Answer
from jazu.core.tasks.questions import seems_plain
from jazu.core.volunteers.crowd import ONE_LETTER_SLIPS
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import ModelInUse
from jazu.recognizer.inference.logits import Logits
from jazu.text.alphabets import Alphabet
from jazu.text.comparing import similarity

if TYPE_CHECKING:
    from jazu.recognizer.decoding.text_scores import InkScorer

NEIGHBOURS_LISTED = 3
SPELLINGS_LISTED = 3
FIRM_CONFIDENCE = 0.6
# Words repeat, and what the language makes of one takes a few kilobytes.
NEIGHBOURS_REMEMBERED, SPELLINGS_REMEMBERED = 2048, 256  # of so many words
CHECKS_REMEMBERED = 200  # crops, of some 90 kB each
SLOW_TRIAL_TEXTS = 8


class ModelCheck:
    def __init__(
        self, model: ModelInUse | None, image: CropImage, alphabet: Alphabet, logits: Logits | None = None
    ) -> None:
        self._model, self._image, self._alphabet = model, image, alphabet
        self._logits = logits or (model.reader.look([image.pixels()])[0] if model else None)
        self._last: tuple[list[str], ModelEvidence] | None = None

    @property
    def is_proven(self) -> bool:
        """On this crop: no model is a witness for a label that it trained on."""
        return self._model is not None and self._model.stored.proof.holds and self._trust > 0

    @cached_property
    def _ink(self) -> "InkScorer":
        from jazu.recognizer.decoding.text_scores import InkScorer

        assert self._logits
        return InkScorer(self._logits)

    @cached_property
    def _fingerprint(self) -> str:
        return self._image.fingerprint

    @property
    def _trust(self) -> float:
        if self._model is None or self._fingerprint in self._model.reader.model.trained_on:
            return 0.0
        return self._model.stored.proof.trust

    @property
    def reading(self) -> str | None:
        """A proven model's is the ink's alone: the language would mend a misspelling as a careless typist does."""
        if self._logits is None:
            return None
        return self._logits.ink_text if self.is_proven else self._logits.reading.text

    def spellings_behind(self, text: str) -> dict[str, float]:
        small = self._alphabet.with_small_start(text)
        return likely_spellings(small, self._alphabet) if self._model else {small: 1.0}

    def seems_plain(self, text: str | None) -> bool:
        return bool(text and seems_plain(text, self.spellings_behind(text), self._alphabet))

    def with_findings(self, answer: Answer) -> Answer:
        """What the model and the language make of a new answer, which is stored with it."""
        return replace(
            answer,
            model_id=self._model.stored.id if self._model else None,
            reading=self.reading,
            similarity=None if answer.text is None or self.reading is None else similarity(answer.text, self.reading),
            seems_plain=self.seems_plain(answer.text),
        )

    def with_plain_answers_noted(self, crop: CropHistory) -> CropHistory:
        """For answers from before the language was asked."""
        noted = [replace(one, seems_plain=one.seems_plain or self.seems_plain(one.text)) for one in crop.answers]
        return replace(crop, answers=noted)

    def evidence(self, texts: list[str]) -> ModelEvidence | None:
        if self._logits is None or self._model is None:
            return None
        texts, last = list(dict.fromkeys(texts)), self._last
        if last is None or last[0] != texts:  # a second answer mostly repeats the first
            last = self._last = texts, self._evidence(self._model, self._logits, texts)
        return last[1]

    def prepare(self) -> None:
        """Do now what an answer would otherwise wait for, in the hope that it is the model's own reading."""
        if self._logits and self._last is None and self.reading:
            self.evidence([self._logits.reading.text or self.reading])

    def _evidence(self, model: ModelInUse, logits: Logits, texts: list[str]) -> ModelEvidence:
        from jazu.recognizer.decoding.text_scores import spelling_of

        alphabet, trust = self._alphabet, self._trust
        reading, taught_itself = logits.ink_text, self._fingerprint in model.reader.model.adapted_to
        weight = weight_on_crop(trust, reading, texts, taught_itself=taught_itself)
        listed, unlisted = list(texts), {}
        for small in dict.fromkeys(map(alphabet.with_small_start, texts)):
            neighbours, unlisted[small] = self._likeliest_neighbours(small, weight)
            listed += [*neighbours, *islice(self.spellings_behind(small), SPELLINGS_LISTED)]
        listed = both_cases([*listed, reading] if weight else listed, alphabet)
        smalls = list(dict.fromkeys(map(alphabet.with_small_start, listed)))
        is_firm = trust >= LEAST_TRUST_IN_A_READING and logits.reading.confidence >= FIRM_CONFIDENCE
        return ModelEvidence(
            reading,
            _stored(listed, self._ink.log_likelihoods(listed)) if listed else {},
            weight,
            self.is_proven,
            logits.reading.text if is_firm else None,
            _stored(smalls, spelling_of(alphabet).log_priors(smalls)),
            unlisted,
            model.stored.id,
        )

    def _likeliest_neighbours(self, text: str, weight: float) -> tuple[list[str], float]:
        """Also return the log odds of all the others against the text."""
        texts = with_neighbours(text, self._alphabet)
        if len(texts) <= 1 + NEIGHBOURS_LISTED:
            return texts[1:], math.log(ONE_LETTER_SLIPS)
        odds = _neighbours_by_language(text, self._alphabet)
        if weight and self._ink.is_quick:
            odds = odds + weight * _ink_gaps(self._ink, texts, self._alphabet)
        order = 1 + (-odds[1:]).argsort()
        others = np.exp(odds[order[NEIGHBOURS_LISTED:]] - odds[0]).mean() * ONE_LETTER_SLIPS
        return [texts[number] for number in order[:NEIGHBOURS_LISTED]], round(
            math.log(min(others, ONE_LETTER_SLIPS)), 2
        )


@lru_cache(CHECKS_REMEMBERED)
def check_of(model: ModelInUse | None, _crop_id: int, image: CropImage, alphabet: Alphabet) -> ModelCheck:
    """A crop's answers come soon after it is shown, so the newest are remembered."""
    return ModelCheck(model, image, alphabet)


def checks_of(model: ModelInUse, images: Mapping[int, CropImage], alphabet: Alphabet) -> dict[int, ModelCheck]:
    """By crop id. The network is faster on many crops at once."""
    outputs = zip(images.items(), model.reader.look(image.pixels() for image in images.values()), strict=True)
    return {crop_id: ModelCheck(model, image, alphabet, logits) for (crop_id, image), logits in outputs}


def warm_up(model: ModelInUse | None, alphabet: Alphabet) -> None:
    """The first check after an installation compiles for many seconds, which no volunteer should wait for."""
    stripes = np.tile(np.repeat(np.array([0, 255], np.uint8), 4), (32, 8))
    ModelCheck(model, CropImage.from_pixels(stripes), alphabet).evidence([alphabet.small[:3]])


def likely_spellings(text: str, alphabet: Alphabet) -> dict[str, float]:
    return dict(_likely_spellings(text, alphabet))


def trial_of(logits: Logits, label: str, alphabet: Alphabet) -> LabelTrial | None:
    """None if the model lacks one of the label's characters."""
    from jazu.recognizer.decoding.text_scores import InkScorer

    if logits.log_likelihood(label) is None:
        return None
    texts: Sequence[str] = with_neighbours(alphabet.with_small_start(label), alphabet)
    ink = InkScorer(logits)
    if not ink.is_quick:
        texts = texts[:: max(1, len(texts) // SLOW_TRIAL_TEXTS)]
    return LabelTrial(_ink_gaps(ink, texts, alphabet), _language_gaps(texts, alphabet))


@lru_cache(SPELLINGS_REMEMBERED)
def _likely_spellings(text: str, alphabet: Alphabet) -> dict[str, float]:
    from jazu.recognizer.decoding.text_scores import spelling_of

    return spellings_behind(text, alphabet, spelling_of(alphabet).log_priors)


@lru_cache(NEIGHBOURS_REMEMBERED)
def _neighbours_by_language(text: str, alphabet: Alphabet) -> Scores:
    return _language_gaps(with_neighbours(text, alphabet), alphabet)


def _language_gaps(texts: Sequence[str], alphabet: Alphabet) -> Scores:
    from jazu.recognizer.decoding.text_scores import spelling_of

    return language_gaps(spelling_of(alphabet).log_priors(texts), texts, most=math.inf)


def _ink_gaps(ink: "InkScorer", texts: Sequence[str], alphabet: Alphabet) -> Scores:
    """The texts have small first letters, and are scored in the case that suits the first one better."""
    cases = both_cases(texts[:1], alphabet)
    if len(cases) > 1 and (by_case := ink.log_likelihoods(cases))[1] > by_case[0]:
        texts = list(map(alphabet.with_capital_start, texts))
    scores = ink.log_likelihoods(texts)
    # A letter that the model lacks is no rival to one that it has.
    return ink_gaps(scores if math.isnan(scores[0]) else np.fmax(scores, np.fmin.reduce(scores)))


def _stored(texts: Sequence[str], scores: Scores) -> dict[str, float | None]:
    return {
        text: None if math.isnan(score) else round(score, 3) for text, score in zip(texts, scores.tolist(), strict=True)
    }
