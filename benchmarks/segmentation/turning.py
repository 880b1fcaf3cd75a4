"""Turns every page by 0, 90, 180 and 270 degrees, and counts those that end upright."""

from benchmarks.segmentation.pages import pages_of, parser_with_data_folder
from jazu.images import read_page
from jazu.recognizer.cut_reader import cut_reader_for
from jazu.segmentation import segment_page
from jazu.segmentation.upright import turned

SETS = ("kazakh", "washington", "ru-notebooks", "copiste", "peraire", "photos")


def main() -> None:
    data = parser_with_data_folder(__doc__).parse_args().data
    pages = [page for name in SETS for page in pages_of(data, name)]
    for degrees in (0, 90, 180, 270):
        turns = [segment_page(turned(read_page(page), degrees), reader=cut_reader_for(None)).turned for page in pages]
        wrong = [page.name for page, turn in zip(pages, turns, strict=True) if (degrees + turn) % 360]
        print(f"Turned by {degrees}: {len(pages) - len(wrong)} of {len(pages)} end upright.", *wrong, flush=True)


if __name__ == "__main__":
    main()
