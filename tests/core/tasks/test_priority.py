import pytest

from jazu.core.tasks.task import delay_share

COMMON = dict.fromkeys("бал", 1000)


def test_unsure_readings_and_rare_letters_wait_less():
    assert delay_share("бала", 1.0, COMMON) == 1
    assert delay_share("бала", 0.5, COMMON) == pytest.approx(1 / 3)
    assert delay_share("баға", 1.0, COMMON) == pytest.approx(1 / 5)


def test_a_crop_with_no_letter_in_it_is_not_favoured():
    assert delay_share(",", 0.0, COMMON) == 1
