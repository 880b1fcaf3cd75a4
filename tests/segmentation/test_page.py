import cv2
import numpy as np
import pytest

from jazu.errors import JazuError
from jazu.messages import messages_for
from jazu.recognizer.synthetic.pages import render_page
from jazu.segmentation import BINARISERS, METHODS, Box, segment_page
from tests.segmentation.scenes import (
    assert_same_words,
    blank,
    counts,
    draw_zigzag,
    examples,
    found_boxes,
    moved,
    overlap,
    page,
    ruled,
    top_of_page,
    true_boxes,
    zigzag_page,
)


@pytest.mark.parametrize("number", [0, 1])
def test_every_word_of_the_example_pages_is_found(number):
    layout = segment_page(examples()[number].pixels)
    assert_same_words(layout, true_boxes(number))
    assert not layout.seems_sideways


def test_boxes_are_tight_around_the_ink():
    box = segment_page(zigzag_page()).lines[1].words[2].box
    assert (box.x, box.y, box.right, box.bottom) == pytest.approx((538, 204, 703, 233), abs=2)


@pytest.mark.parametrize("seed", range(3))
def test_boxes_hold_the_smallest_dots(seed):
    written = render_page(["кітап", "келді.", "әдемі", "үйде,", "ертегі", "барды."] * 4, seed)
    pixels = written.pixels[: written.lines[-1][0].box[1] + 150]
    for found, true in zip(found_boxes(segment_page(pixels)), written.lines, strict=True):
        assert all(Box(*word.box).within(box.grown(6)) == word.box for box, word in zip(found, true, strict=True))


def test_a_page_gives_the_same_layout_each_time_and_is_left_unchanged():
    pixels, _ = top_of_page()
    assert segment_page(pixels) == segment_page(pixels)
    assert np.array_equal(pixels, top_of_page()[0])


@pytest.mark.parametrize("dpi", [70, 300, 600, 800])
def test_resolution_does_not_matter(dpi):
    scale = dpi / 200
    pixels = cv2.resize(page(), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA if scale < 1 else 1)
    assert_same_words(segment_page(pixels), moved(true_boxes(), scale=scale))


def faint(pixels):
    return 255 - (255 - pixels) // 4


def shaded(pixels):
    light = np.linspace(0.5, 1, pixels.shape[1])[None, :, None] * np.ones((len(pixels), 1, 1))
    light[len(pixels) // 3 :] *= 0.8
    return (pixels * cv2.blur(light, (1, 31))[..., None]).astype(np.uint8)


def squared(pixels):
    return ruled(pixels, step=40, squared=True)


def dotted(pixels):
    for y in range(150, len(pixels), 115):
        for x in range(30, 1140, 14):
            pixels[y : y + 3, x : x + 5] = 40
    return pixels


def showing_through(pixels):
    return np.minimum(pixels, 255 - (255 - np.roll(pixels[:, ::-1], 240, axis=0)) // 5)


def written_in_red(pixels):
    pixels[..., :2] = pixels.min(axis=2, keepdims=True)
    pixels[..., 2] = 170 + pixels[..., 0] // 4
    return pixels


@pytest.mark.parametrize("spoil", [faint, shaded, ruled, squared, dotted, showing_through, written_in_red])
def test_pen_paper_and_light_do_not_matter(spoil):
    pixels, truth = top_of_page()
    assert_same_words(segment_page(spoil(pixels)), truth, least_overlap=0.55)


@pytest.mark.parametrize("degrees", [-15, -4, 2, 9])
def test_boxes_of_a_skewed_page_are_in_the_pixels_of_the_input(degrees):
    pixels, truth = top_of_page()
    pixels = cv2.copyMakeBorder(pixels, 200, 200, 200, 200, cv2.BORDER_REPLICATE)
    turn = cv2.getRotationMatrix2D((785, 500), degrees, 1)
    layout = segment_page(cv2.warpAffine(pixels, turn, pixels.shape[1::-1], borderMode=cv2.BORDER_REPLICATE))
    assert counts(found_boxes(layout)) == counts(truth)
    for found, true in zip(found_boxes(layout), moved(truth, 200, 200), strict=True):
        for box, upright in zip(found, true, strict=True):
            centre = turn @ (upright.x + upright.width / 2, upright.y + upright.height / 2, 1)
            assert (box.x + box.width / 2, box.y + box.height / 2) == pytest.approx(tuple(centre), abs=25)


def test_curved_lines_are_followed():
    x, y = np.meshgrid(np.arange(1170, dtype=np.float32), np.arange(1150, dtype=np.float32))
    curved = cv2.remap(page(), x, y - 70 * np.sin(x / 370), cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    assert counts(found_boxes(segment_page(curved))) == counts(true_boxes())


def test_touching_lines_are_parted():
    pixels = zigzag_page()
    cv2.line(pixels, (400, 230), (410, 286), (120, 40, 20), 3)
    lines = found_boxes(segment_page(pixels))
    assert counts(lines) == [3] * 5
    assert lines[1][1].bottom <= lines[2][1].y + 2


def test_a_spread_is_read_column_by_column():
    spread = np.hstack([example.pixels[:1150] for example in examples()])
    assert_same_words(segment_page(spread), true_boxes(0) + moved(true_boxes(1), right=1170))


def test_a_fold_parts_two_pages_whose_writing_runs_up_to_it():
    spread = np.hstack([zigzag_page()[:, :725], zigzag_page()[:, 75:]])
    spread[:, 722:728] = 200
    lines = found_boxes(segment_page(spread))
    assert counts(lines) == [3] * 10
    assert [line[0].x > 725 for line in lines] == [False] * 5 + [True] * 5


def test_a_desk_round_the_page_gives_no_words():
    desk = cv2.blur(np.random.default_rng(1).integers(20, 130, (1450, 1470, 3), np.uint8), (9, 2))
    desk[150:-150, 150:-150] = page()[:1150]
    assert_same_words(segment_page(desk), moved(true_boxes(), 150, 150))


def test_red_corrections_give_no_words():
    pixels = zigzag_page()
    draw_zigzag(pixels, 100, 600, colour=(50, 40, 210))
    assert counts(found_boxes(segment_page(pixels))) == [3] * 5


def test_small_print_gives_no_words():
    pixels = page()
    for y in (1400, 1430):
        for x in range(100, 1000, 13):
            cv2.ellipse(pixels, (x, y), (3, 8), 0, 0, 360, (0, 0, 0), 1)
    assert_same_words(segment_page(pixels), true_boxes())


def dusty(pixels):
    for x, y, radius in np.random.default_rng(2).integers((0, 0, 1), (*pixels.shape[1::-1], 4), (60, 3)).tolist():
        cv2.circle(pixels, (x, y), radius, (40, 40, 40), -1)
    return pixels


def framed(pixels):
    return cv2.copyMakeBorder(pixels, 12, 40, 25, 8, cv2.BORDER_CONSTANT)


@pytest.mark.parametrize("spoil", [np.copy, np.zeros_like, ruled, squared, dotted, dusty, framed, shaded])
def test_a_blank_page_has_no_lines(spoil):
    assert segment_page(spoil(blank())).lines == ()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (300, 1), (3, 3), (9, 3000), (120, 120)])
def test_noise_of_any_shape_gives_only_boxes_within_it(shape, method):
    layout = segment_page(np.random.default_rng(3).integers(0, 256, (*shape, 3), np.uint8), method=method)
    for word in (word for line in layout.lines for word in line.words):
        assert word.box.within(Box(0, 0, shape[1], shape[0])) == word.box
        assert min(word.box.width, word.box.height) > 0
        assert layout.crop(word).size


@pytest.mark.parametrize("word_count", [1, 2, 4])
def test_a_picture_of_a_few_words_is_cut_into_them(word_count):
    words = true_boxes()[0][:word_count]
    frame = Box.around(words).grown(12)
    assert_same_words(segment_page(page()[frame.slices]), moved([words], -frame.x, -frame.y))


@pytest.mark.parametrize("turn", [cv2.ROTATE_90_CLOCKWISE, cv2.ROTATE_90_COUNTERCLOCKWISE])
def test_a_page_on_its_side_is_noticed(turn):
    assert segment_page(cv2.rotate(page()[:1150], turn)).seems_sideways


@pytest.mark.parametrize("binariser", BINARISERS)
def test_every_binariser_finds_the_words_of_a_clean_page(binariser):
    pixels, truth = top_of_page()
    assert_same_words(segment_page(pixels, binariser=binariser), truth, least_overlap=0.6)


@pytest.mark.parametrize("method", ["scale-space", "morphology"])
def test_the_other_methods_find_the_words_of_a_clean_page(method):
    layout = segment_page(zigzag_page(), method=method)
    assert counts(found_boxes(layout)) == [3] * 5
    assert overlap(layout.lines[4].words[0].box, Box(98, 444, 165, 29)) > 0.85


def test_an_unknown_method_is_named_with_the_choices():
    with pytest.raises(JazuError, match='no method "magic"; choose from genetic, scale-space, morphology'):
        segment_page(blank(9, 9), method="magic")


@pytest.mark.parametrize("option", ["method", "binariser"])
def test_an_unknown_choice_can_be_told_in_another_language(option):
    with pytest.raises(JazuError) as raised:
        segment_page(blank(9, 9), **{option: "magic"})
    assert "«magic» нет" in messages_for("ru").text(raised.value.message)
