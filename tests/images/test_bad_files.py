import io
import os
import re
import struct
import zlib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from jazu.errors import BadFile
from jazu.images import MAX_PIXELS, decode, read_page
from jazu.messages import Messages

FORMATS = ["JPEG", "PNG", "TIFF", "WEBP", "BMP", "PDF"]


def file_of(kind):
    file = io.BytesIO()
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)).save(file, kind)
    return file.getvalue()


def png_claiming(width, height):
    """Only its header is that large, so an error about size shows that nothing was decoded."""
    data = file_of("PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def locked_pdf():
    lock = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <%s> /U <%s> >>" % (b"ab" * 32, b"cd" * 32)
    return file_of("PDF").replace(b"/Root", lock + b" /ID [<01> <01>] /Root")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        pytest.param(b"", "the file is empty", id="empty"),
        pytest.param(b"a letter, not a scan", "it is not a JPEG, PNG", id="text"),
        pytest.param(locked_pdf(), "password-protected", id="locked"),
        pytest.param(png_claiming(9000, 9000), "too large .9000 x 9000 pixels; the limit is 72 million", id="large"),
        pytest.param(png_claiming(60000, 60000), "too large", id="huge"),
        pytest.param(png_claiming(40000, 2), "too large", id="long"),
        *(pytest.param(file_of(kind)[:1200], "truncated or damaged", id=f"truncated {kind}") for kind in FORMATS),
    ],
)
def test_a_bad_file_is_named_with_its_cause_and_nothing_else_is_printed(data, cause, tmp_path, capfd):
    (tmp_path / "scan.jpg").write_bytes(data)
    with pytest.raises(BadFile, match=rf"scan\.jpg: .*{cause}") as raised:
        read_page(tmp_path / "scan.jpg")
    assert not re.search("[a-z]{4}", Messages("ru").text(raised.value.cause))
    assert capfd.readouterr() == ("", "")


def test_the_limit_admits_a3_at_600_dpi():
    assert MAX_PIXELS > 7016 * 9921


def test_a_missing_page_or_file_and_a_pipe_are_refused(tmp_path):
    (tmp_path / "one.png").write_bytes(file_of("PNG"))
    os.mkfifo(tmp_path / "pipe.png")
    for name, index, cause in (("one", 1, "no page 2"), ("none", 0, "no such file"), ("pipe", 0, "not a file")):
        with pytest.raises(BadFile, match=cause):
            read_page(tmp_path / f"{name}.png", index)


@settings(derandomize=True, deadline=None, database=None, max_examples=120)
@given(st.sampled_from(FORMATS), st.integers(0, 400), st.binary(min_size=1, max_size=4))
def test_a_damaged_file_gives_pixels_or_a_bad_file_error(kind, place, damage):
    data = file_of(kind)
    with suppress(BadFile):
        pixels = decode(data[:place] + damage + data[place + len(damage) :])
        assert (pixels.shape[2], pixels.dtype) == (3, np.uint8)
