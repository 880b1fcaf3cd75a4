import cv2
import numpy as np
import pytest

from jazu.recognizer.decoding.ctc import best_path
from jazu.recognizer.inference.letter_classifier import TILE_PX, LetterTiles, read_tiles, tiles_of, touching
from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.printed import FAMILIES, print_faces, print_word
from jazu.text.alphabets import ALPHABETS

KAZAKH = ALPHABETS["kk-latin"]


def tiles_for(text):
    crop = print_word(text, [Face("JetBrains Mono", weight=400)], np.random.default_rng(0), neat=True)
    return tiles_of(LetterTiles().apply(crop))


def ink_height(tile):
    return cv2.boundingRect((tile > 100).view(np.uint8))[3]


@pytest.mark.parametrize("letters", [KAZAKH.small, KAZAKH.capital])
def test_a_letter_keeps_its_marks(letters):
    assert len(tiles_for(letters)) == 31


@pytest.mark.parametrize("word", ["ıl", "ılp", "ılmen,", "ıläğ."])
def test_small_letters_have_one_height_whatever_stands_beside_them(word):
    dotless, tall, *_ = map(ink_height, tiles_for(word))
    assert dotless == pytest.approx(LetterTiles().x_height, abs=2)
    assert tall > dotless + 3


@pytest.mark.parametrize("shape", [(1, 1), (1, 4000), (900, 1), (40, 90), (30, 9000)])
@pytest.mark.parametrize("spread", [1, 256])
def test_any_image_gives_whole_tiles(shape, spread):
    image = LetterTiles().apply(np.random.default_rng(0).integers(0, spread, (*shape, 3), np.uint8))
    assert image.shape[0] == TILE_PX
    assert image.shape[1] in range(TILE_PX, 201 * TILE_PX, TILE_PX)


def test_touching_letters_are_parted_a_mark_is_dropped_and_a_doubled_letter_stays():
    def bar(width):
        tile = np.zeros((TILE_PX, TILE_PX), np.uint8)
        tile[18:37, 25 - width // 2 :][:, :width] = 255
        return tile

    def classify(tiles):
        """A bar of 12 columns is letter 1; all else is no letter."""
        is_letter = tiles[:, 25, :, 0].sum(axis=1) == 12
        return np.float32(9) * np.stack([~is_letter, is_letter], axis=1)

    word = np.hstack([bar(12), touching(bar(12), bar(12)), bar(15)])
    assert best_path(read_tiles(word, classify)) == [1, 1, 1]


def test_the_fonts_have_the_alphabet_and_no_family_is_in_two_splits():
    assert all(face.can_set(KAZAKH.small + KAZAKH.capital) for face in print_faces())
    assert [len(set(families)) for families in FAMILIES.values()] == [14, 4, 2]
    assert len({face.family for face in print_faces()}) == 20


@pytest.mark.parametrize("family", ["Montserrat", "PT Serif"])
def test_a_bold_face_is_bolder(family):
    regular, bold = (Face(family, weight=weight).set("qala", 24).ink.sum() for weight in (400, 700))
    assert bold > 1.2 * regular
