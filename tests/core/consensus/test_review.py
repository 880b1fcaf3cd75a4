import pytest

from jazu.core.consensus.judging import Decision
from jazu.core.consensus.review import ReviewedCrop, decision_on
from jazu.core.tasks.answer_text import UnusableAnswer
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]


def test_a_new_label_is_cleaned_but_a_confirmed_one_stays_as_it_is():
    assert decision_on(ReviewedCrop(None, "all_differ", False), "«сөз»", KK, audit=False) == Decision('"сөз"')
    assert decision_on(ReviewedCrop("«сөз»", "imported", False), "«сөз»", KK, audit=False) == Decision("«сөз»")


@pytest.mark.parametrize("label", ["сөз", None])
def test_repeating_a_decision_stores_nothing(label):
    assert decision_on(ReviewedCrop(label, "maintainer", False), label, KK, audit=False) is None


def test_a_crop_counts_in_the_audit_once_with_the_label_that_it_had():
    assert decision_on(ReviewedCrop("көз", "agreement", False), "сөз", KK, audit=True) == Decision("сөз", "көз")
    assert decision_on(ReviewedCrop("сөз", "maintainer", True), "сөз", KK, audit=True) == Decision("сөз")


@pytest.mark.parametrize("typed", [" ", "а" * 101])
def test_an_empty_or_endless_label_is_refused(typed):
    with pytest.raises(UnusableAnswer):
        decision_on(ReviewedCrop(None, "waiting", False), typed, KK, audit=False)
