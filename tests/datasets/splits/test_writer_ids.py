from pathlib import Path

from jazu.datasets.splits.writer_ids import writer_source


def test_writers_come_from_a_folder_a_pattern_or_a_table(tmp_path):
    (tmp_path / "who.csv").write_text("Файл;Автор\n7A\\01\\s12_p1.JPG;Оқушы 1\n", encoding="utf-8-sig")
    scan = Path("/scans/7a/01/s12_p1.jpg")
    sources = "folder", r"(s\d+)_", str(tmp_path / "who.csv")
    assert [writer_source(source)(scan) for source in sources] == ["7a/01", "s12", "оқушы 1"]
