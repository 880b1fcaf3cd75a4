"""The public pages that segmentation is measured on."""

import argparse
from pathlib import Path

HELD_OUT_EVERY = 3


def parser_with_data_folder(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"), help="the folder with pages/")
    return parser


def pages_of(data: Path, name: str) -> list[Path]:
    pages = sorted(path for path in (data / "pages" / name).glob("*") if path.suffix in (".jpg", ".jpeg", ".png"))
    if not pages:
        raise SystemExit(f"There are no pages in {data / 'pages' / name}.")
    return pages


def held_out(pages: list[Path]) -> list[Path]:
    """No threshold was chosen on these."""
    return pages[HELD_OUT_EVERY - 1 :: HELD_OUT_EVERY]
