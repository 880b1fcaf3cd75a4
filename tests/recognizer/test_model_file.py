import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jazu.errors import BadFile
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.model_file import ModelFile, learnt_fingerprints
from jazu.recognizer.preprocessing import Preprocessing

MODEL = ModelFile("crnn", 'әң "', Preprocessing(32, 12, 7), Calibration(0.8, -1), b"net", b"weights", frozenset("ab"))


def described_as(**changes):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(MODEL.to_bytes())) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, json.dumps(json.loads(content) | changes) if name == "model.json" else content)
    return buffer.getvalue()


@pytest.mark.parametrize("model", [MODEL, replace(MODEL, trained_on=frozenset())])
def test_a_model_survives_the_round_trip(model):
    assert ModelFile.from_bytes(model.to_bytes(), "m") == model


@pytest.mark.parametrize("version", [1, 2])
def test_a_file_has_the_oldest_format_that_describes_its_preprocessing(version):
    model = replace(MODEL, preprocessing=Preprocessing(version=version))
    with zipfile.ZipFile(io.BytesIO(model.to_bytes())) as archive:
        assert json.loads(archive.read("model.json"))["format"] == version
    assert ModelFile.from_bytes(model.to_bytes(), "m") == model


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a jazu model"),
        (MODEL.to_bytes()[:-30], "damaged"),
        (described_as(format=3), "newer jazu"),
        (described_as(decoding="telepathy"), "newer jazu"),
        (described_as(decoding="attention"), "damaged"),
        (described_as(preprocessing={"height": 10**9, "x_height": 11, "stroke_pitch": 9}), "damaged"),
        (described_as(preprocessing={"height": 32, "x_height": 11, "stroke_pitch": 9, "version": 7}), "damaged"),
        (described_as(calibration={"slope": float("nan"), "offset": 0}), "damaged"),
    ],
    ids=["empty", "cut short", "newer", "newer decoding", "no decoder", "huge height", "no such version", "no number"],
)
def test_a_bad_file_is_named_with_its_cause(data, cause):
    with pytest.raises(BadFile, match=f"^old.jazu: .*{cause}"):
        ModelFile.from_bytes(data, "old.jazu")


@settings(derandomize=True, database=None, max_examples=400)
@given(st.integers(0, len(MODEL.to_bytes()) - 1), st.integers(0, 255))
def test_a_changed_byte_is_refused_or_harmless(place, value):
    data = bytearray(MODEL.to_bytes())
    data[place] = value
    try:
        model = ModelFile.from_bytes(bytes(data), "m")
    except BadFile:
        return
    assert model == MODEL


def test_the_crops_that_a_model_learnt_from_are_listed_without_loading_numba_or_a_runtime():
    assert list(learnt_fingerprints(replace(MODEL, adapted_to=frozenset("c")).to_bytes())) == ["a", "b", "c"]
    code = "import sys, jazu.recognizer.model_file; print({'numba', 'onnxruntime'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
