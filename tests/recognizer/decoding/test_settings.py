from dataclasses import asdict

import pytest

from jazu.recognizer.decoding.settings import LEAST_WEIGHT, DecodingSettings


def test_the_language_gains_weight_with_the_doubt():
    settings = DecodingSettings(weight=0.9, half_doubt=0.2)
    weights = [settings.weight_at(doubt) for doubt in (0, 0.2, 100)]
    assert weights == pytest.approx([LEAST_WEIGHT, (LEAST_WEIGHT + 0.9) / 2, 0.9], abs=1e-4)


@pytest.mark.parametrize(
    "change", [{"temperature": 0}, {"weight": float("nan")}, {"half_doubt": 0}, {"bonus": 1e9}, {"confidence": [1]}]
)
def test_unsound_settings_are_refused(change):
    with pytest.raises(ValueError, match="DecodingSettings"):
        DecodingSettings.from_fields(asdict(DecodingSettings()) | change)
