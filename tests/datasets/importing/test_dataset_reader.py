import io
import json
import re
import shutil
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pyarrow
import pytest
from pyarrow import parquet

from jazu.datasets.importing.dataset_reader import Dataset, read_dataset
from jazu.errors import BadFile
from jazu.images import encode_png
from jazu.messages import Messages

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
    with pytest.raises(BadFile, match=r"expected ann/ and img/, a table such as labels\.tsv, "):
        texts(tmp_path)


@pytest.mark.parametrize(("name", "content"), [("val.JSON", '{"a.jpg": "007"}'), ("truth.dat", "a.jpg;007")])
def test_a_named_file_is_read_by_its_extension_or_else_as_a_table(tmp_path, name, content):
    (tmp_path / "a.jpg").touch()
    (tmp_path / name).write_text(content)
    assert texts(tmp_path / name) == ["007"]


def is_translated(error):
    return bool(re.match("[а-я]", Messages("ru").text(error.cause)))


WORDS = {"a": "қала", "b": "бір, екі", "c": "007"}
PICTURE = encode_png(np.full((40, 100, 3), 200, np.uint8))


def images(folder=""):
    return {f"{folder}{name}.png": PICTURE for name in WORDS}


def listed(form):
    return "".join(form.format(name, text) + "\n" for name, text in WORDS.items())


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def in_parquet(**columns):
    parquet.write_table(pyarrow.table(columns), saved := io.BytesIO())
    return saved.getvalue()


def write(root, files, zipped=False):
    with zipfile.ZipFile(root / "set.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(f"set/{name}", content)
        if not zipped:
            archive.extractall(root)
    return root / ("set.zip" if zipped else "set")


RECORDS = [{"file_name": f"{name}.png", "text": text} for name, text in WORDS.items()]
IAM_IDS = {f"a01-000u-00-0{number}": text for number, text in enumerate(WORDS.values())}
PAGE_LINE = (
    '<TextLine id="{0}"><Coords points="0,0 50,0 50,20 0,20"/><TextEquiv><Unicode>{1}</Unicode></TextEquiv></TextLine>'
)
ALTO_LINE = '<TextLine HPOS="0" VPOS="0" WIDTH="500" HEIGHT="200"><String CONTENT="{1}"/></TextLine>'
LAYOUTS = {
    "spreadsheet": images()
    | {
        "Разметка.xlsx": workbook(one=[["Май"], [], [None, "Текст", "Файл"], *([None, t, n] for n, t in WORDS.items())])
    },
    "gt.txt": {name.replace(".", ".bin."): it for name, it in images().items()}
    | {f"{n}.gt.txt": f"\ufeff{t}\r\n" for n, t in WORDS.items()},
    "txt": images("x/") | {f"x/{name}.txt": text for name, text in WORDS.items()} | {"README.txt": "About"},
    "image folder": images() | {"metadata.jsonl": "\n".join(map(json.dumps, RECORDS))},
    "json array": images() | {"data.json": json.dumps(RECORDS)},
    "parquet": {"data/x.parquet": in_parquet(image=[{"bytes": PICTURE, "path": None}] * 3, text=list(WORDS.values()))},
    "parquet of names": images()
    | {"metadata.parquet": in_parquet(file_name=list(images()), text=list(WORDS.values()))},
    "spaces": images("img/") | {"gt.txt": listed("{} {}")},
    "pylaia": images() | {"gt.txt": "a қ а л а\nb б і р , <space> е к і\nc 0 0 7"},
    "beside its folder": images("img/") | {"lists/labels.csv": listed("../img/{}.png;{}")},
    "iam": {f"words/a01/a01-000u/{name}.png": PICTURE for name in IAM_IDS}
    | {
        "ascii/words.txt": "#\n"
        + "".join(f"{n} ok 154 4 7 27 51 NN {t}\n" for n, t in IAM_IDS.items())
        + "x err 1 -1 -1 -1 -1 , ,"
    },
    "page": {
        "scan.png": PICTURE,
        "page/scan.xml": f'<PcGts xmlns="x"><Page imageFilename="old.tif">{listed(PAGE_LINE)}</Page></PcGts>',
    },
    "alto": {
        "scan.png": PICTURE,
        "scan.xml": f'<alto><Page WIDTH="1000" HEIGHT="400">{listed(ALTO_LINE)}</Page></alto>',
    },
}


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_labels(tmp_path, layout, zipped):
    entries = read_dataset(write(tmp_path, LAYOUTS[layout], zipped), pytest.fail)
    assert [entry.text for entry in entries] == list(WORDS.values())
    assert {entry.load().width for entry in entries} == {51 if layout in ("page", "alto") else 100}


SPLIT_IMAGES = {"train/1.png": PICTURE, "Valid/1.png": PICTURE, "test_images/1.png": PICTURE}


@pytest.mark.parametrize(
    "files",
    [
        SPLIT_IMAGES | {"labels.tsv": "".join(f"{name}\tсөз\n" for name in SPLIT_IMAGES)},
        SPLIT_IMAGES | {f"gt_{name}.txt": "1.png сөз" for name in ("train", "val", "test")},
        SPLIT_IMAGES | {name.replace("png", "gt.txt"): "сөз" for name in SPLIT_IMAGES},
        images() | {"labels.csv": "a.png,train,сөз\nb.png,dev,сөз\nc.png,test,сөз"},
        images() | {"labels.xlsx": workbook(train=[["a", "сөз"]], val=[["b", "сөз"]], test=[["c", "сөз"]])},
        images() | {"labels.tsv": listed("{}\t{}"), "HKR_splitting.csv": "id,stage\na,train\nb,val\nc,test1"},
    ],
)
def test_splits_are_kept_wherever_they_are_given(tmp_path, files):
    assert sorted(entry.split for entry in read_dataset(write(tmp_path, files), pytest.fail)) == [
        "test",
        "train",
        "val",
    ]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"labels.tsv": "file\ttext\n"}, "no rows"),
        ({"old.csv": "a,x", "new.csv": "a,y"}, "new.csv, old.csv.* name the one"),
        ({"labels.xlsx": workbook(draft=[["a", "x"]], final=[["a", "y"]])}, "'draft', 'final'.* --sheet"),
        ({"labels.xlsx": workbook(one=[["a", "x"]])[:300]}, "labels.xlsx.* damaged"),
        ({"labels.json": '{"a": "x",\n"b": '}, "line 2 is not valid JSON"),
        ({"metadata.jsonl": '{"file_name": "a", "text": "x"}\n{"fi'}, "line 2 is not valid JSON"),
        ({"x.parquet": b"PAR1"}, "x.parquet.* damaged"),
    ],
)
def test_what_is_unclear_as_a_whole_is_refused_before_any_row_is_read(tmp_path, files, cause):
    with pytest.raises(BadFile, match=cause) as raised:
        Dataset(write(tmp_path, images() | files))
    assert is_translated(raised.value)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"labels.xlsx": workbook(one=[["a", 7], ["b", date(2020, 5, 1)]])}, "line 2: the text is kept as the value"),
        ({"a.gt.txt": "7", "b.gt.txt": "one\ntwo"}, "several lines"),
        ({"a.xml": f"<PcGts><Page>{PAGE_LINE.format(1, 7)}</Page></PcGts>", "b.xml": "<PcGts><Pa"}, "not valid XML"),
    ],
)
def test_a_row_that_would_be_misread_is_named_and_the_rest_is_kept(tmp_path, files, cause):
    problems = []
    assert [entry.text for entry in read_dataset(write(tmp_path, images() | files), problems.append)] == ["7"]
    assert [cause in str(problem) for problem in problems] == [True]
    assert is_translated(problems[0])


def test_a_label_is_named_by_its_place_in_any_language(tmp_path):
    page = '<alto><Page><TextLine><String CONTENT="сөз"/></TextLine></Page></alto>'
    problems = []
    read_dataset(write(tmp_path, images() | {"a.xml": page, "more/labels.tsv": "line 7.png\tсөз"}), problems.append)
    assert [Messages("ru").text(problem.cause) for problem in problems] == [
        "строка 1: есть текст, но нет контура",
        "строка 1: изображения 'line 7.png' нет в папке набора данных",
    ]


def test_a_stray_cell_does_not_make_a_sheet_of_billions(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "labels.xlsx")
    with pytest.raises(BadFile, match="stray"):
        Dataset(tmp_path)


def test_files_that_might_have_mattered_are_named(tmp_path):
    files = images() | {"labels.tsv": listed("{}\t{}"), "labels.csv": "a,old", "test.txt": "a", "notes.txt": ""}
    assert Dataset(write(tmp_path, files)).description().endswith("labels or splits: labels.csv, test.txt.")
