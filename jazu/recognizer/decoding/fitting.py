"""Fits a network's decoding settings and confidences to crops that it did not learn from."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from jazu.recognizer.decoding.language_decoder import LanguageDecoder, adapted_to
from jazu.recognizer.decoding.settings import Calibration, ConfidenceFeatures, DecodingSettings, fit_logistic
from jazu.recognizer.inference.logits import AttentionLogits, Logits
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile

# Each setting's bounds, and the factors by which it is moved.
RANGES = {"weight": (0.05, 1.5), "temperature": (0.7, 3.0), "half_doubt": (0.005, 1.0), "bonus": (0.5, 3.5)}
STEPS = {"weight": (1.2, 2.5), "temperature": (1.15,), "half_doubt": (1.3, 2.0), "bonus": (1.2,)}
MOST_ROUNDS = 4
# A change must save this many standard errors of edits, or a few crops would set the weights for all the rest.
LEAST_GAIN_ERRORS = 2.0
MOST_FITTING_CROPS = 400
MOST_STORED_LABELS = 20_000
# Pulls each of the confidence's coefficients towards its value before; the constant is the freest.
CONFIDENCE_STRENGTHS = np.diag([0.5, 8.0, 4.0, 1.0, 4.0, 4.0])


@dataclass(frozen=True)
class HeldOut:
    """Crops in one language, with the decoder that would read them."""

    decoder: LanguageDecoder
    outputs: Sequence[Logits]
    labels: Sequence[str]
    importance: float = 1.0

    def edits(self, settings: DecodingSettings) -> NDArray[np.float64]:
        """For each crop, times its importance."""
        texts = (found.text for found in map(self.decoder.with_settings(settings).decode, self.outputs))
        return self.importance * np.array(list(map(Levenshtein.distance, texts, self.labels)), np.float64)


def with_labels(model: ModelFile, start: ModelFile | None, labels: Iterable[str]) -> ModelFile:
    """Record the user's labels that the network has learnt from, beside those that its start had."""
    if start and start.learnt_labels is None:  # They are unknown, so all of its letters must stay readable.
        return replace(model, labels=None)
    counts = Counter(start.labels if start else None) | Counter(labels)
    return replace(model, labels=dict(counts.most_common(MOST_STORED_LABELS)))


def refitted(
    model: ModelFile, outputs: Sequence[Logits], labels: Sequence[str], language: Language | None = None
) -> ModelFile:
    """The model with new settings and calibration. Neither `model.labels` nor `language` may count these crops."""
    if not outputs:
        return model
    decoder = LanguageDecoder.for_model(model, language)
    outputs = [replace(logits, alphabet=model.alphabet, text_decoder=None) for logits in outputs[:MOST_FITTING_CROPS]]
    crops, settings = HeldOut(adapted_to(decoder, outputs), outputs, labels[:MOST_FITTING_CROPS]), decoder.settings
    if not isinstance(outputs[0], AttentionLogits):  # That is too slow to read the crops again for every trial.
        # `half_doubt` stays: it guards plain misspellings, and these crops hold too few of them to keep it up.
        quick = replace(crops, decoder=crops.decoder.narrowed())
        settings = fit_weights([quick], settings, ("weight", "temperature", "bonus"))
    return replace(model, settings=fit_confidence([crops], settings), calibration=fit_ink_calibration([crops]))


def fit_weights(
    held_out: Sequence[HeldOut], settings: DecodingSettings, names: Sequence[str], least_gain: float = LEAST_GAIN_ERRORS
) -> DecodingSettings:
    """Move one setting at a time for as long as that saves more edits than chance would."""

    @cache
    def edits(trial: DecodingSettings) -> NDArray[np.float64]:
        return np.concatenate([crops.edits(trial) for crops in held_out])

    for _ in range(MOST_ROUNDS):
        before = settings
        for name in names:
            lowest, highest = RANGES[name]
            values = [getattr(settings, name) * step**way for step in STEPS[name] for way in (-1, 1)]
            trials = [replace(settings, **{name: round(min(max(value, lowest), highest), 3)}) for value in values]
            best = min(trials, key=lambda trial: edits(trial).sum())
            saved = edits(settings) - edits(best)
            if saved.sum() > least_gain * np.linalg.norm(saved):
                settings = best
        if settings == before:
            break
    return settings


def fit_confidence(held_out: Sequence[HeldOut], settings: DecodingSettings) -> DecodingSettings:
    features: list[ConfidenceFeatures] = []
    right: list[bool] = []
    for crops in held_out:
        decoded = list(map(crops.decoder.with_settings(settings).decode, crops.outputs))
        features += [found.features for found in decoded]
        right += [found.text == label for found, label in zip(decoded, crops.labels, strict=True)]
    line = fit_logistic(np.array(features), right, np.array(settings.confidence), CONFIDENCE_STRENGTHS)
    return replace(settings, confidence=tuple(np.round(line, 3).tolist()))


def fit_ink_calibration(held_out: Sequence[HeldOut]) -> Calibration:
    likelihoods, right = [], []
    for crops in held_out:
        for logits, label in zip(map(crops.decoder.in_likeliest_script, crops.outputs), crops.labels, strict=True):
            likelihoods.append(logits.score(classes := logits.best_classes()))
            right.append(logits.reading_of(classes).text == label)
    return Calibration.fit(likelihoods, right)
