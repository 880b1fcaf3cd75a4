import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jazu.errors import JazuError
from jazu.recognizer.synthetic.glyphs import SAMPLES_PER_SPAN, Knot, glyphs, parse_outlines, spline_weights
from jazu.recognizer.synthetic.words import Handwriting, can_draw, render_word
from jazu.text.alphabets import ALPHABETS

seeded = settings(derandomize=True, database=None, deadline=None)


def test_the_notation_borrows_moves_and_scales_parts():
    outlines = parse_outlines("# note\nbar 3 0,0 1,0>\nbar 1 0,1 1,1\nғ 1 <0,9! 0,0 | @bar 5,5 2,1")
    stem = [Knot(0, 9, "<!"), Knot(0, 0, "")]
    assert outlines["ғ"] == [
        (0.75, [stem, [Knot(5, 5, ""), Knot(7, 5, ">")]]),
        (0.25, [stem, [Knot(5, 6, ""), Knot(7, 6, "")]]),
    ]


@seeded
@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=2, max_size=8, unique=True), st.booleans())
def test_a_spline_passes_through_its_knots(knots, corners):
    points = np.array(knots, float)
    straight, bend = spline_weights(points, [corners] * len(points))
    assert ((straight + 1.3 * bend) @ points)[::SAMPLES_PER_SPAN] == pytest.approx(points)


@pytest.mark.parametrize("name", ALPHABETS)
def test_every_letter_has_strokes_and_every_small_one_an_entry(name):
    for letter in ALPHABETS[name].small + ALPHABETS[name].capital:
        assert sum(glyph.weight for glyph in glyphs()[letter]) == pytest.approx(1)
        assert not letter.islower() or all(glyph.entry is not None for glyph in glyphs()[letter])


@pytest.mark.parametrize(("plain", "with_tail"), ["нң", "кқ", "иц", "шщ", "иү", "иұ"])
def test_a_tail_always_reaches_below_the_line(plain, with_tail):
    assert all(glyph.knots[:, 1].min() > -4 for glyph in glyphs()[plain])
    assert all(glyph.knots[:, 1].min() <= -5 for glyph in glyphs()[with_tail])


@pytest.mark.parametrize(("text", "pieces"), [("мектеп", 1), ("қалам", 1), ("тіл", 2), ("ақ ат", 2)])
def test_a_neat_hand_joins_a_word_into_one_piece(text, pieces):
    random = np.random.default_rng(0)
    assert cv2.connectedComponents(Handwriting.neat(random).ink(text, 30, random).ink)[0] - 1 == pieces


def test_fonts_serve_letters_that_have_no_strokes():
    assert "ł" not in glyphs()
    assert can_draw("łąka")


@pytest.mark.parametrize("text", ["字", " ", "а\tб"])
def test_what_cannot_be_drawn_is_refused_and_not_left_blank(text):
    with pytest.raises(JazuError, match="every character"):
        render_word(text, np.random.default_rng(0))


@seeded
@given(st.text(sorted(glyphs()), min_size=1, max_size=5) | st.text("ałğ", min_size=1), st.integers(0, 10**6))
def test_any_text_in_any_hand_gives_ink_and_the_same_seed_the_same_crop(text, seed):
    crop, again = (render_word(text, np.random.default_rng(seed)) for _ in range(2))
    assert np.array_equal(crop, again)
    assert np.ptp(crop.mean(axis=2)) > 15
