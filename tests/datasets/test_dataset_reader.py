import shutil

import pytest

from jazu.datasets.dataset_reader import read_dataset
from jazu.errors import BadFile

LABELS = {
    "ann/a.json": '{"description": "ann"}',
    "labels.tsv": "a.jpg\ttsv",
    "labels.csv": "a.jpg,csv",
    "labels.json": '{"a.jpg": "json"}',
    "labels.txt": "a.jpg\ttxt",
}


def texts(path):
    return [entry.text for entry in read_dataset(path, pytest.fail)]


def test_of_several_formats_in_a_folder_one_is_read(tmp_path):
    (tmp_path / "a.jpg").touch()
    (tmp_path / "ann").mkdir()
    for name, content in LABELS.items():
        (tmp_path / name).write_text(content)
    found = texts(tmp_path)
    shutil.rmtree(tmp_path / "ann")
    for name in list(LABELS)[1:]:
        found += texts(tmp_path)
        (tmp_path / name).unlink()
    assert found == ["ann", "tsv", "csv", "json", "txt"]
    with pytest.raises(BadFile, match=r"expected ann/ and img/, labels\.tsv, labels\.csv or labels\.json"):
        texts(tmp_path)


@pytest.mark.parametrize(("name", "content"), [("val.JSON", '{"a.jpg": "007"}'), ("truth.dat", "a.jpg;007")])
def test_a_named_file_is_read_by_its_extension_or_else_as_a_table(tmp_path, name, content):
    (tmp_path / "a.jpg").touch()
    (tmp_path / name).write_text(content)
    assert texts(tmp_path / name) == ["007"]
