import zipfile

import numpy as np
import pytest

from jazu.errors import BadFile
from jazu.images import encode_png, find_scans, read_page
from jazu.messages import Messages, from_stored, to_stored


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def test_folders_are_walked_in_natural_order_past_what_is_no_scan(tmp_path):
    scans = ["2.JPG", "10.Png", "сынып 5/бет 1.heic", "сынып 5/бет 2.pdf"]
    touch(tmp_path, *scans, "Thumbs.db", "._2.JPG", "2.json", "2.xmp", "__MACOSX/3.jpg", ".hidden/4.jpg")
    assert find_scans([tmp_path], pytest.fail) == [tmp_path / name for name in scans]


def test_a_scan_is_listed_once_though_named_twice_or_linked_in_a_loop(tmp_path):
    touch(tmp_path, "a.jpg")
    (tmp_path / "loop").symlink_to(tmp_path)
    assert find_scans([tmp_path / "a.jpg", tmp_path], pytest.fail) == [tmp_path / "a.jpg"]


def test_a_named_file_is_taken_whatever_its_extension_unless_it_is_a_sidecar(tmp_path):
    touch(tmp_path, "scan.dat", "scan.json", "Thumbs.db")
    assert find_scans(sorted(tmp_path.iterdir()), pytest.fail) == [tmp_path / "scan.dat"]


def test_missing_paths_and_empty_folders_are_reported_and_the_rest_are_listed(tmp_path):
    touch(tmp_path, "a.jpg", "notes/a.txt")
    errors = []
    assert find_scans([tmp_path / "gone", tmp_path / "notes", tmp_path / "a.jpg"], errors.append) == [
        tmp_path / "a.jpg"
    ]
    assert [(error.path.name, error.cause.split(" (")[0]) for error in errors] == [
        ("gone", "there is no such file or folder"),
        ("notes", "the folder holds no scans"),
    ]


def shade(level):
    return encode_png(np.full((4, 4), level, np.uint8))


def test_a_scan_is_known_by_its_content_and_every_other_file_is_named(tmp_path):
    touch(tmp_path, "notes.txt", "Thumbs.db", ".DS_Store")
    (tmp_path / "scan").write_bytes(shade(1))
    with zipfile.ZipFile(tmp_path / "letter.docx", "w") as document:
        document.writestr("[Content_Types].xml", "")
        document.writestr("logo.png", shade(2))
    warnings = []
    assert find_scans([tmp_path], pytest.fail, warnings.append) == [tmp_path / "scan"]
    assert warnings == [f"Passed over what is no scan: in {tmp_path}, letter.docx, notes.txt."]


@pytest.mark.parametrize("in_memory", [0, 2**20])
def test_a_zip_is_a_folder_and_no_name_in_it_leads_outside(tmp_path, monkeypatch, in_memory):
    monkeypatch.setattr("jazu.images.archives.IN_MEMORY_BYTES", in_memory)
    with zipfile.ZipFile(path := tmp_path / "scans.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for level, name in enumerate(["сынып/10.png", "сынып/2", "../up.png", "up.png", "__MACOSX/up.png"]):
            archive.writestr(name, shade(level))
    found = {str(scan.relative_to(path)): read_page(scan)[0, 0, 0] for scan in find_scans([path], pytest.fail)}
    assert list(found.items()) == [("up (3).png", 3), ("up.png", 2), ("сынып/2", 1), ("сынып/10.png", 0)]


def test_a_torn_zip_is_named(tmp_path):
    (tmp_path / "scans.zip").write_bytes(b"PK\x03\x04 and no more")
    errors = []
    assert find_scans([tmp_path], errors.append) == []
    assert [(error.path.name, error.cause) for error in errors] == [
        ("scans.zip", "the archive is truncated or damaged")
    ]


def test_translation_leaves_the_names_of_files_alone(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "scans.zip", "w") as archive:
        archive.writestr("Homepage 3.pdf", "")
        archive.writestr("page 1/the file is empty.txt", "")
    warnings = []
    (scan,) = find_scans([path], pytest.fail, warnings.append)
    with pytest.raises(BadFile) as raised:
        read_page(scan)
    assert Messages("ru").text(raised.value.message) == f"{path}/Homepage 3.pdf: файл пуст"
    assert Messages("ru").text(warnings[0]).endswith(f"сканом: в {path}/page 1 – the file is empty.txt.")
    assert warnings[0].values["places"].values["folder"] == path / "page 1"


def test_a_warning_of_a_thousand_folders_can_be_stored_and_translated(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "scans.zip", "w") as archive:
        for number in range(1001):
            archive.writestr(f"{number}/notes.txt", "")
    warnings = []
    find_scans([path], lambda _: None, warnings.append)
    places = "; ".join(f"{path}/{number} ішінде – notes.txt" for number in range(1001))
    assert Messages("kk").text(from_stored(to_stored(warnings[0]))).endswith(f": {places}.")
