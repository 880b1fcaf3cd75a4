import pytest

from jazu.datasets.export_folder import export_folder
from jazu.errors import BadFile


def test_the_folder_appears_only_at_the_end_and_has_one_writer(tmp_path):
    out = tmp_path / "out"
    with export_folder(out, {}) as folder:
        folder.write("a.txt", b"a")
        assert not out.exists()
        with pytest.raises(BadFile, match="another export"), export_folder(out, {}):
            pass
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["SHA256SUMS", "a.txt", "manifest.json", "out"]
