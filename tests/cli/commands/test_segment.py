import json

import cv2
import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.errors import JazuError
from jazu.images import encode_png, read_page
from jazu.segmentation import segment_page
from tests.segmentation.scenes import page, top_of_page, zigzag_page


def segment(*arguments):
    return CliRunner().invoke(make_app("segment"), ["segment", *map(str, arguments)])


@pytest.fixture(scope="module", autouse=True)
def _each_page_cut_once():
    """Most tests give the same page under another name."""
    layouts = {}

    def remembered(pixels, **options):
        key = pixels.shape, pixels.tobytes(), id(options["reader"]), str(options | {"reader": None})
        if key not in layouts:
            layouts[key] = segment_page(pixels, **options)
        return layouts[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("jazu.segmentation.segment_page", remembered)
        yield


@pytest.fixture
def scan(tmp_path):
    path = tmp_path / "бет.png"
    path.write_bytes(encode_png(zigzag_page()))
    return path


def test_json_has_the_path_as_given_and_a_box_for_each_line_and_word(scan, monkeypatch):
    monkeypatch.chdir(scan.parent)
    record = json.loads(segment("--json", "./бет.png").stdout)
    assert (record["image"], record["width"], record["height"]) == ("./бет.png", 820, 700)
    assert [len(line["words"]) for line in record["lines"]] == [3] * 5
    assert record["lines"][0]["box"] == pytest.approx([98, 124, 605, 29], abs=3)
    assert record["lines"][0]["words"][1]["box"] == pytest.approx([318, 124, 165, 29], abs=3)


def test_a_bad_file_is_named_and_the_rest_are_done(scan):
    (scan.parent / "empty.jpg").touch()
    result = segment(scan.parent)
    assert result.exit_code == 1
    assert result.stdout == f"{scan}: 5 lines, 15 words\n"
    assert result.stderr == f"Error: {scan.parent / 'empty.jpg'}: the file is empty\n"


def test_each_page_of_a_tiff_has_its_number_and_its_overlay(tmp_path):
    picture = Image.fromarray(zigzag_page()[..., ::-1])
    picture.save(tmp_path / "book.tif", save_all=True, append_images=[picture])
    result = segment("--json", "--overlay", tmp_path / "out", tmp_path / "book.tif")
    assert [json.loads(line)["page"] for line in result.stdout.splitlines()] == [1, 2]
    assert read_page(tmp_path / "out" / "book-page-2.overlay.jpg").shape == (700, 820, 3)


def test_overlays_of_scans_with_one_name_are_kept_apart(scan):
    scan.with_suffix(".jpg").write_bytes(scan.read_bytes())
    segment("--overlay", scan.parent / "out", scan, scan.with_suffix(".jpg"))
    assert {path.name for path in (scan.parent / "out").iterdir()} == {"бет.overlay.jpg", "бет-2.overlay.jpg"}


def test_regions_method_and_binariser_are_passed_on(scan):
    result = segment(scan, "--leave-out", "0,0,100,25", "--method", "morphology", "--binariser", "sauvola")
    assert result.stdout == f"{scan}: 4 lines, 12 words\n"


@pytest.mark.parametrize("option", ["--method", "--binariser", "--leave-out"])
def test_a_bad_option_is_quoted(option, scan):
    error = segment(scan, option, "nonsense").exception
    assert isinstance(error, JazuError)
    assert '"nonsense"' in str(error)


@pytest.mark.parametrize(("turn", "degrees"), [(cv2.ROTATE_90_CLOCKWISE, 270), (cv2.ROTATE_180, 180)])
def test_a_page_is_turned_upright_and_its_boxes_are_given_as_it_lay(scan, turn, degrees):
    upright, _ = top_of_page(3)
    scan.write_bytes(encode_png(upright))
    x, y, width, height = json.loads(segment("--json", scan).stdout)["lines"][0]["words"][0]["box"]
    marked = np.zeros(upright.shape[:2], np.uint8)
    marked[y : y + height, x : x + width] = 1
    scan.write_bytes(encode_png(cv2.rotate(upright, turn)))
    record = json.loads(segment("--json", scan).stdout)
    assert (record["turned"], record["set_aside"]) == (degrees, [])
    assert record["lines"][0]["words"][0]["box"] == list(cv2.boundingRect(cv2.rotate(marked, turn)))


def test_with_no_model_for_the_alphabet_a_page_on_its_side_only_gets_a_warning(scan, monkeypatch):
    (letters := scan.with_name("greek.txt")).write_text("αβγδεζηθικλμνξοπρστυφχψω", "utf-8")
    monkeypatch.setenv("JAZU_ALPHABET", str(letters))
    scan.write_bytes(encode_png(cv2.rotate(page(), cv2.ROTATE_90_CLOCKWISE)))
    result = segment("--json", scan)
    assert json.loads(result.stdout)["turned"] == 0
    assert f"{scan} seems to lie on its side" in result.stderr


def test_crops_and_an_overlay_are_written_for_the_longest_name(scan):
    scan = scan.rename(scan.with_name("ә" * 123 + ".png"))
    out = scan.with_name("out")
    assert segment(scan, "--crops", out, "--overlay", out).exit_code == 0
    assert [len(list(out.glob(pattern))) for pattern in ("words/*.jpg", "lines/*.jpg", "*.overlay.jpg")] == [15, 5, 1]


def test_noise_has_no_words_and_gets_a_warning(scan):
    scan.write_bytes(encode_png(np.random.default_rng(0).integers(0, 256, (1500, 1100), np.uint8)))
    result = segment("--json", scan)
    assert (json.loads(result.stdout)["lines"], "has no words" in result.stderr) == ([], True)
