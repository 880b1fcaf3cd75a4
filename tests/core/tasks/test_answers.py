from dataclasses import replace

import pytest

from jazu.core.tasks.answers import Answer, admit, hints_in, live_answer, with_sure_case
from jazu.core.tasks.task import Item
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]
CROP = Item(1)


def sent(text, **facts):
    return Answer(7, CROP.crop_id, text, text, **facts)


def test_the_task_says_whether_it_was_a_control_word():
    assert admit(sent("сөз"), Item(1, is_control=True), []).is_control


def test_a_repeat_is_not_stored_unless_the_answer_was_withdrawn():
    assert admit(sent("сөз"), CROP, [sent("сөз")]) is None
    assert admit(sent("сөз"), CROP, [sent("сөз", is_withdrawn=True)]) == sent("сөз")


@pytest.mark.parametrize(
    ("similarities", "is_proven", "independent"),
    [([None], True, True), ([0.8], False, True), ([0.0], True, False), ([0.8, 0.6], False, False)],
)
def test_a_correction_counts_unless_a_hint_was_seen(similarities, is_proven, independent):
    earlier = [sent("көз", similarity=similarity) for similarity in similarities]
    admitted = admit(sent("сөз"), CROP, earlier, match_is_a_hint=is_proven)
    assert (live_answer(earlier), admitted.independent) == (earlier[0], independent)


def test_a_message_that_is_handled_twice_does_not_undo_a_tap():
    assert admit(sent("кала"), CROP, [replace(sent("кала"), text="қала", is_tapped=True)]) is None


def test_settling_the_case_keeps_the_raw_text_and_can_be_repeated():
    settled = with_sure_case(sent("Қала"), KK, capital=False)
    assert (settled.raw_text, settled.text, settled.case_is_sure) == ("Қала", "қала", True)
    assert with_sure_case(settled, KK, capital=False) == settled


@pytest.mark.parametrize(
    ("read_out", "typed", "independent"),
    [
        ("мектеп", "Мектеп.", False),
        ("мек теп", "мектеп", False),
        ("бала мектепке\nбарды", "барды бала", False),
        ("бала мектепке барды", "мектеп", True),
        ("…", "—", True),
        ("мектеп", None, True),
    ],
)
def test_typing_what_the_bot_read_out_is_no_independent_answer(read_out, typed, independent):
    assert admit(sent(typed), CROP, [], hints_in(read_out)).independent == independent
