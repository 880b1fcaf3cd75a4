import json

import cv2
import pytest
from PIL import Image
from typer.testing import CliRunner

from jazu.cli.app import app
from jazu.errors import JazuError
from jazu.images import encode_png, read_page
from tests.segmentation.scenes import page, zigzag_page


def segment(*arguments):
    return CliRunner().invoke(app, ["segment", *map(str, arguments)])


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


def test_a_page_on_its_side_gets_a_warning(scan):
    scan.write_bytes(encode_png(cv2.rotate(page(), cv2.ROTATE_90_CLOCKWISE)))
    result = segment(scan)
    assert result.exit_code == 0
    assert f"{scan} seems to lie on its side" in result.stderr
