import pytest

from jazu.errors import JazuError
from jazu.segmentation import Box, Region


def test_a_region_in_percent_covers_every_pixel_that_it_touches():
    assert Region.parse("0, 7%, 100, 12").on_page(200, 100) == Box(0, 7, 200, 12)
    assert Region.parse("10,10,10,10").on_page(15, 15) == Box(1, 1, 2, 2)


@pytest.mark.parametrize(
    "text", ["", "1,2,3", "a,b,c,d", "0,0,0,10", "-1,0,5,5", "50,0,51,5", "nan,0,1,1", "0,0,inf,1"]
)
def test_a_bad_region_is_quoted(text):
    with pytest.raises(JazuError, match=f'The region "{text}" should'):
        Region.parse(text)


def test_boxes_join_and_meet():
    first, second = Box(0, 0, 10, 10), Box(6, 8, 10, 10)
    assert Box.around([first, second]) == Box(0, 0, 16, 18)
    assert first.within(second) == Box(6, 8, 4, 2)
    assert first.within(Box(20, 0, 5, 5)).width == 0
