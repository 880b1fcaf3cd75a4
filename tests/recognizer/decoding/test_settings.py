import math
from dataclasses import asdict

import numpy as np
import pytest

from jazu.recognizer.decoding.settings import LEAST_WEIGHT, Calibration, DecodingSettings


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


def test_it_recovers_the_true_chance_from_an_overconfident_network():
    random = np.random.default_rng(0)
    log_odds = random.normal(2, 3, 5000)
    right = random.random(5000) < 1 / (1 + np.exp(1 - log_odds / 2))
    fitted = Calibration.fit(-np.log1p(np.exp(-log_odds)), right)
    assert (fitted.slope, fitted.offset) == pytest.approx((0.5, -1), abs=0.08)


@pytest.mark.parametrize(("right", "lowest", "highest"), [(True, 0.9, 0.999), (False, 0.01, 0.3)])
def test_a_few_crops_that_all_went_one_way_give_no_certainty(right, lowest, highest):
    fitted = Calibration.fit([math.log(0.9)] * 10, [right] * 10)
    assert lowest < fitted.confidence(math.log(0.9)) < highest


def test_the_ends_of_the_scale_are_probabilities():
    assert Calibration().confidence(0.0) == pytest.approx(1, abs=1e-5)
    assert Calibration().confidence(-math.inf) == pytest.approx(0, abs=1e-5)
