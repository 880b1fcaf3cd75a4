import struct
from functools import cache

import numpy as np
import pillow_heif
import pytest
from PIL import ExifTags, Image

from jazu.errors import BadFile
from jazu.images import count_pages, decode, encode_jpeg, encode_png, read_page
from jazu.images.raster import is_plain_jpeg
from jazu.segmentation import segment_page
from tests.segmentation.scenes import assert_same_words, found_boxes, page

# What each EXIF orientation has had done to the upright picture.
STORED_AS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}


@pytest.fixture(scope="module")
def clean():
    return page()[100:620]


@pytest.fixture(scope="module")
def picture(clean):
    return Image.fromarray(clean[..., ::-1])


@pytest.fixture(scope="module")
def segmented(clean):
    """Lossless copies have the same pixels, which are cut only once."""
    cut = cache(lambda data: segment_page(np.frombuffer(data, np.uint8).reshape(clean.shape).copy()))
    return lambda pixels: cut(pixels.tobytes())


def exif_with(orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    return exif


def sixteen_bit(picture):
    return Image.fromarray(np.asarray(picture.convert("L")).astype(np.uint16) * 257)


def one_bit(picture):
    return picture.convert("L").point(lambda level: 255 * (level > 180)).convert("1")


def ink_on_nothing(picture):
    ink = Image.new("RGBA", picture.size, "black")
    ink.putalpha(picture.convert("L").point(lambda level: 255 - level))
    return ink


CHANGES = {
    "plain": lambda picture: picture,
    "grey": lambda picture: picture.convert("L"),
    "cmyk": lambda picture: picture.convert("CMYK"),
    "palette": lambda picture: picture.quantize(32),
    "float": lambda picture: picture.convert("F"),
    "16-bit": sixteen_bit,
    "1-bit": one_bit,
    "transparent": ink_on_nothing,
    "grey-transparent": lambda picture: ink_on_nothing(picture).convert("LA"),
}
FILES = (
    "plain.JPG grey.jpeg cmyk.jpg plain.png palette.png 16-bit.png 1-bit.png transparent.png grey-transparent.png "
    "plain.tif cmyk.tif 16-bit.TIFF 1-bit.tif float.tif plain.webp transparent.webp plain.bmp palette.bmp plain.pdf "
    "1-bit.pdf plain.heic plain.avif grey.jp2 palette.gif plain.ppm"
)


@pytest.mark.parametrize("name", FILES.split())
def test_every_format_gives_the_words_of_a_clean_copy(name, clean, picture, segmented, tmp_path):
    path = tmp_path / f"Дәптер {name}"
    changed = CHANGES[name.split(".")[0]](picture)
    if name.endswith("heic"):
        pillow_heif.from_pillow(changed).save(path, quality=70, enc_params={"preset": "ultrafast"})
    else:
        changed.save(path)
    pixels = read_page(path)
    assert (pixels.shape, pixels.dtype) == (clean.shape, np.uint8)
    assert_same_words(segmented(pixels), found_boxes(segmented(clean)), least_overlap=0.8)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".bmp"])
def test_lossless_formats_keep_every_pixel_in_blue_green_red_order(suffix, clean, picture, tmp_path):
    picture.save(tmp_path / f"page{suffix}")
    assert np.array_equal(read_page(tmp_path / f"page{suffix}"), clean)


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
@pytest.mark.parametrize("orientation", STORED_AS)
def test_exif_orientation_is_undone(orientation, suffix, picture, tmp_path):
    upright = picture.crop((60, 40, 300, 160))
    path = tmp_path / f"turned{suffix}"
    upright.transpose(STORED_AS[orientation]).save(path, exif=exif_with(orientation))
    assert np.abs(read_page(path)[..., ::-1].astype(int) - np.asarray(upright)).mean() < 5


@pytest.mark.parametrize("suffix", [".tif", ".pdf"])
def test_pages_of_one_file_come_in_order_at_their_own_size(suffix, tmp_path):
    pages = [Image.new("L", (40 + number, 30), 80 * number) for number in range(3)]
    path = tmp_path / f"pages{suffix}"
    pages[0].save(path, save_all=True, append_images=pages[1:])
    assert count_pages(path) == 3
    for number in range(3):
        pixels = read_page(path, number)
        assert pixels.shape == (30, 40 + number, 3)
        assert pixels.mean() == pytest.approx(80 * number, abs=2)


def test_the_content_decides_the_format_whatever_the_name(clean, tmp_path):
    (tmp_path / "really-a-png.jpg").write_bytes(encode_png(clean))
    assert np.array_equal(read_page(tmp_path / "really-a-png.jpg"), clean)


def test_only_an_upright_rgb_or_grey_jpeg_is_plain(clean, picture, tmp_path):
    picture.save(tmp_path / "turned.jpg", exif=exif_with(6))
    assert is_plain_jpeg(encode_jpeg(clean))
    assert decode(encode_jpeg(clean)).shape == clean.shape
    assert not is_plain_jpeg((tmp_path / "turned.jpg").read_bytes())
    assert not is_plain_jpeg(encode_png(clean))


def deep_tiff(planes, photometric):
    """16 bits a sample, with each plane apart."""
    count, (height, width), size = len(planes), planes[0].shape, planes[0].nbytes
    tables = 8 + count * size
    several = {258: (3, tables + 8 * count), 273: (4, tables), 279: (4, tables + 4 * count)}
    tags = {256: width, 257: height, 258: 16, 262: photometric, 273: 8, 277: count, 279: size, 284: 1 + (count > 1)}
    entries = (
        (tag, several[tag][0], count, several[tag][1]) if count > 1 and tag in several else (tag, 4, 1, value)
        for tag, value in tags.items()
    )
    lists = struct.pack(f"<{2 * count}I{count}H", *range(8, tables, size), *[size] * count, *[16] * count)
    directory = struct.pack("<H", len(tags)) + b"".join(struct.pack("<HHII", *entry) for entry in entries) + bytes(4)
    return b"II*\0" + struct.pack("<I", tables + len(lists)) + b"".join(planes) + lists + directory


def test_deep_tiffs_in_planes_or_with_white_as_zero_keep_their_pixels(clean):
    planes = [np.ascontiguousarray(clean[..., colour]).astype("<u2") * 257 for colour in (2, 1, 0)]
    assert (decode(deep_tiff(planes, 2)) == clean).all()
    assert (decode(deep_tiff([~planes[2]], 0))[..., 0] == clean[..., 0]).all()


def test_a_fax_is_stretched_to_square_pixels(picture, tmp_path):
    picture.resize((picture.width, picture.height // 2)).save(tmp_path / "fax.tif", dpi=(200, 100))
    assert read_page(tmp_path / "fax.tif").shape[:2] == (picture.height, picture.width)


def test_a_jpeg_over_the_limit_is_decoded_at_half_its_size(picture, tmp_path, monkeypatch):
    monkeypatch.setattr("jazu.images.raster.MAX_PIXELS", picture.width * picture.height - 1)
    picture.save(tmp_path / "phone.jpg")
    assert read_page(tmp_path / "phone.jpg").shape[:2] == (picture.height // 2, picture.width // 2)


@pytest.mark.parametrize("options", [{}, {"compression": "tiff_lzw"}, {"big_tiff": True}])
def test_any_page_of_a_long_tiff_opens_and_a_longer_one_is_refused(options, tmp_path, monkeypatch):
    first, *rest = (Image.new("L", (8, 8), shade) for shade in range(30))
    first.save(path := tmp_path / "reel.tif", save_all=True, append_images=rest, **options)
    assert [read_page(path, index)[0, 0, 0] for index in (29, 0, 17)] == [29, 0, 17]
    monkeypatch.setattr("jazu.images.pixels.MOST_PAGES", 29)
    with pytest.raises(BadFile, match="more than 29 pages"):
        count_pages(path)


def test_a_long_pdf_that_stays_open_is_not_mistaken_for_another(tmp_path):
    for name, start in (("a.pdf", 0), ("b.pdf", 100)):
        first, *rest = (Image.new("L", (8, 8), start + shade) for shade in range(100))
        first.save(tmp_path / name, save_all=True, append_images=rest)
    asked = [("a.pdf", 5), ("a.pdf", 99), ("b.pdf", 5), ("b.pdf", 6), ("a.pdf", 7)]
    shades = [read_page(tmp_path / name, index)[0, 0, 0] for name, index in asked]
    assert shades == pytest.approx([5, 99, 105, 106, 7], abs=1)
