from dataclasses import replace

import pytest

from jazu.core.tasks.answers import Answer, admit, with_sure_case
from jazu.core.tasks.task import Assignment
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]
CROP, OTHER = Assignment(1), Assignment(2)


def sent(text, **facts):
    return Answer(7, CROP.crop_id, text, text, **facts)


def test_an_answer_needs_a_crop_that_is_held_or_was_shown():
    assert admit(sent("сөз"), CROP, None, [])
    assert admit(sent("сөз"), OTHER, CROP, [])
    assert admit(sent("сөз"), OTHER, None, []) is None


def test_the_assignment_says_whether_it_was_a_control_word():
    assert admit(sent("сөз"), Assignment(1, is_control=True), CROP, []).answer.is_control


def test_a_repeat_is_not_stored_unless_the_answer_was_withdrawn():
    assert admit(sent("сөз"), CROP, None, [sent("сөз")]) is None
    assert admit(sent("сөз"), CROP, None, [sent("сөз", is_withdrawn=True)]).corrects is None


@pytest.mark.parametrize(
    ("similarities", "is_proven", "independent"),
    [([None], True, True), ([0.8], False, True), ([0.0], True, False), ([0.8, 0.6], False, False)],
)
def test_a_correction_counts_unless_a_hint_was_seen(similarities, is_proven, independent):
    earlier = [sent("көз", similarity=similarity) for similarity in similarities]
    admitted = admit(sent("сөз"), None, CROP, earlier, match_is_a_hint=is_proven)
    assert (admitted.corrects, admitted.answer.independent) == (earlier[0], independent)


def test_a_message_that_is_handled_twice_does_not_undo_a_tap():
    assert admit(sent("кала"), None, CROP, [replace(sent("кала"), text="қала", is_tapped=True)]) is None


def test_settling_the_case_keeps_the_raw_text_and_can_be_repeated():
    settled = with_sure_case(sent("Қала"), KK, capital=False)
    assert (settled.raw_text, settled.text, settled.case_is_sure) == ("Қала", "қала", True)
    assert with_sure_case(settled, KK, capital=False) == settled
    assert with_sure_case(sent(None), KK, capital=True) is None
