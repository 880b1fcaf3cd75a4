from dataclasses import replace

import pytest

from jazu.core.answers import SentAnswer, admit, case_choices, with_sure_case
from jazu.core.assignments import Assignment
from jazu.core.verdicts import Rule, Status, Verdict
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]
CROP, OTHER = Assignment(1), Assignment(2)


def sent(text, **facts):
    return SentAnswer(7, CROP.crop_id, text, text, **facts)


def test_an_answer_needs_a_crop_that_is_held_or_was_shown():
    assert admit(sent("сөз"), CROP, None, []).ends_assignment
    assert not admit(sent("сөз"), OTHER, CROP, []).ends_assignment
    assert admit(sent("сөз"), OTHER, None, []) is None


def test_the_assignment_says_whether_it_was_a_control_word():
    assert admit(sent("сөз"), Assignment(1, is_control=True), CROP, []).answer.is_control


def test_a_repeat_is_not_stored_unless_the_answer_was_withdrawn():
    assert admit(sent("сөз"), CROP, None, [sent("сөз")]) is None
    assert admit(sent("сөз"), CROP, None, [sent("сөз", is_withdrawn=True)]).corrects is None


@pytest.mark.parametrize(("similarity", "independent"), [(None, True), (0.0, False), (0.8, False)])
def test_a_correction_is_independent_only_if_no_similarity_was_shown(similarity, independent):
    first = sent("көз", similarity=similarity)
    admitted = admit(sent("сөз"), None, CROP, [first])
    assert (admitted.corrects, admitted.answer.independent) == (first, independent)


def test_only_somebody_who_typed_the_doubtful_capital_is_asked_about_it():
    unclear = Verdict(Status.PENDING, Rule.WAITING, "Қала", case_is_unclear=True)
    assert case_choices(sent("Қала"), unclear, KK) == ("қала", "Қала")
    assert case_choices(sent("Дала"), unclear, KK) == ()
    assert case_choices(sent("Қала", is_control=True), unclear, KK) == ()
    assert case_choices(sent("Қала"), replace(unclear, case_is_unclear=False), KK) == ()


def test_settling_the_case_keeps_the_raw_text_and_can_be_repeated():
    settled = with_sure_case(sent("Қала"), KK, capital=False)
    assert (settled.raw_text, settled.text, settled.case_is_sure) == ("Қала", "қала", True)
    assert with_sure_case(settled, KK, capital=False) == settled
    assert with_sure_case(sent(None), KK, capital=True) is None
