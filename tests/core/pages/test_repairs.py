import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.core.pages.boxes import CropOrigin
from jazu.core.pages.repairs import PlacedCrop, Repair, neighbours_of, repair_for, words_in


def crop(number, label=None, *, left=0, rule="agreement", origin=None, replaces=None):
    status, rule = ("accepted", rule) if label else ("rejected", "no_word")
    return PlacedCrop(number, (left, 0, 50, 20), 1, status, rule, label, origin, replaces, label is None)


@pytest.mark.parametrize(
    ("label", "words"),
    [("екі сөз", 2), ("ата-ана", 1), ("сөз ,", 1), ("- сөз", 1), ("10 000", 1), ("10 жыл - аз", 3), ("", 0)],
)
def test_only_words_are_parted(label, words):
    assert len(words_in(label)) == words


@given(st.text("аб1-. "))
def test_the_words_hold_the_whole_label(label):
    assert " ".join(words_in(label)) == " ".join(label.split())


def test_a_maintainers_work_and_the_parts_of_a_split_are_left_alone():
    assert repair_for(crop(1, "екі сөз"), []) is Repair.SPLIT
    left_alone = [
        crop(1, "екі сөз", rule="maintainer"),
        crop(1, "екі сөз", replaces=[]),
        crop(1, "екі сөз", origin=CropOrigin.SPLIT, replaces=[9]),
        crop(1, origin=CropOrigin.SPLIT, replaces=[9]),
        crop(1, origin=CropOrigin.JOIN, replaces=[8, 9]),
    ]
    assert {repair_for(one, [one]) for one in left_alone} == {Repair.NONE}


def test_a_fragment_prefers_another_and_reaches_no_further_than_a_gap():
    word, fragment, other, far = crop(1, "сөз"), crop(2, left=55), crop(3, left=120), crop(4, left=300)
    assert neighbours_of(fragment, [word, fragment, other, far]) == [other]
    assert neighbours_of(fragment, [word, fragment, far]) == [word]
    assert neighbours_of(far, [word, fragment, other, far]) == []
