from pathlib import PurePosixPath
from types import SimpleNamespace

from hypothesis import given
from hypothesis import strategies as st

from jazu.datasets.formats.interface import transcript_names


def names(*sources):
    return list(transcript_names([SimpleNamespace(path=p, number=n, last_number=last) for p, n, last in sources]))


def test_names_follow_the_source_files():
    assert names(("/scans/бет.jpg", 1, 1), ("/scans/бет.png", 1, 1)) == ["бет.txt", "бет (2).txt"]
    assert names(("scans/7a/1.jpg", 1, 1), ("scans/7b/1.pdf", 2, 12)) == ["7a/1.txt", "7b/1-02.txt"]


@given(st.lists(st.text("aA./\\:\0 ", max_size=8), max_size=6))
def test_names_differ_and_stay_inside_the_folder(paths):
    found = names(*((path, 1, 1) for path in paths))
    assert len({name.casefold() for name in found}) == len(paths)
    assert not any(name.startswith("/") or ".." in PurePosixPath(name).parts or "\0" in name for name in found)
