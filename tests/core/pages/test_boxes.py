from hypothesis import given
from hypothesis import strategies as st

from jazu.core.pages.boxes import line_of, may_be_crop, overlap

_boxes = st.tuples(st.integers(0, 50), st.integers(0, 50), st.integers(1, 50), st.integers(1, 50))


@given(_boxes, _boxes)
def test_overlap_is_a_share_whichever_box_comes_first(first, second):
    assert 0 <= overlap(first, second) == overlap(second, first) <= overlap(first, first) == 1


def test_a_tiny_box_stays_but_is_not_added_and_a_hidden_one_goes():
    assert [may_be_crop((0, 0, 3, 30), [], is_new=is_new) for is_new in (False, True)] == [True, False]
    assert [may_be_crop((0, 0, 100, 30), [(x, 0, 500, 500)], is_new=False) for x in (95, 50)] == [True, False]


def test_a_new_box_joins_the_nearest_line_beside_it_or_starts_one():
    placed = [((0, 0, 50, 20), 1), ((400, 0, 50, 20), 4)]
    assert [line_of(box, placed) for box in ((60, 2, 40, 20), (330, 2, 40, 20), (0, 90, 40, 20))] == [1, 4, 5]
