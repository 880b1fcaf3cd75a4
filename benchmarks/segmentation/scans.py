"""Saves pages as scanners, phones and archives do, and compares each one's words with the clean page's."""

import runpy
import tempfile
from pathlib import Path

from PIL import Image

from benchmarks.segmentation.pages import parser_with_data_folder
from jazu.images import read_page
from jazu.recognizer.cut_reader import cut_reader_for
from jazu.segmentation import segment_page

PAGES = ("copiste/wikitexte_0015.jpg", "kazakh/exam.png")


def words_of(path: Path) -> list[dict[str, list[float]]]:
    """In shares of the upright page, as a file may open at another size."""
    layout = segment_page(read_page(path), reader=cut_reader_for(None))
    height, width = layout.pixels.shape[:2]
    boxes = (word.box for line in layout.lines for word in line.words)
    return [{"box": [box.x / width, box.y / height, box.width / width, box.height / height]} for box in boxes]


def main() -> None:
    data = parser_with_data_folder(__doc__).parse_args().data
    match = runpy.run_path(str(data.parent / "tools/score_segmentation.py"))["match"]
    write = runpy.run_path(str(data.parent / "faults/make_scans.py"))["write"]
    rows: dict[str, list[str]] = {}
    for page in PAGES:
        with tempfile.TemporaryDirectory() as folder:
            write(Image.open(data / "pages" / page).convert("L"), Path(folder))
            clean = words_of(Path(folder, "clean.png"))
            for path in sorted(Path(folder, "same").iterdir()):
                words = words_of(path)
                rows.setdefault(path.name, []).append(f"{2 * len(match(clean, words)) / (len(clean) + len(words)):.2f}")
            rows.setdefault("words in noise.png", []).append(str(len(words_of(Path(folder, "noise.png")))))
    print(f"| Word F against the clean page | {' | '.join(PAGES)} |")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
