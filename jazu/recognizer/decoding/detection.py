"""Finds a batch's scripts, languages and use of capitals, by expectation-maximisation over its readings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jazu.recognizer.decoding.language_decoder import Decoded, LanguageDecoder
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.language.scripts import ANY_STRING_SHARE, LEAST_SCRIPT_SHARE, Script
from jazu.recognizer.language.text_shapes import capital_share_of

SAMPLE_CROPS = 48
ROUNDS = 3
# What was expected counts as this many crops, so that one crop cannot overturn it.
PRIOR_CROPS = 3.0
# Misread words look like any string too, so only this much of what they suggest is believed.
ANY_STRING_TRUST = 0.5
LEAST_SPELLING_SHARE = 0.003


def adapted_to(decoder: LanguageDecoder, outputs: Sequence[Logits]) -> LanguageDecoder:
    """A decoder that expects what these crops hold. No script or language loses all of its share."""
    sample = outputs[:: max(1, -(-len(outputs) // SAMPLE_CROPS))]
    adapted = decoder
    for _ in range(ROUNDS):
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
