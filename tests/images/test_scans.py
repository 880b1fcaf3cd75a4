import pytest

from jazu.images import find_scans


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
