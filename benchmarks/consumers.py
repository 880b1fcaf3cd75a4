"""Opens an export in the program that it is meant for, and in its schema.

python benchmarks/consumers.py EXPORT [--schema FILE.xsd]

Run it where that program is installed: datasets, python-doctr or kraken, and lxml. It does not need jazu.
"""

import argparse
import json
import sys
from pathlib import Path


def words_in_huggingface(folder: Path) -> int:
    from datasets import load_dataset

    return sum(bool(row["image"].width and row["text"]) for part in load_dataset(str(folder)).values() for row in part)


def words_in_doctr(folder: Path) -> int:
    from doctr.datasets import RecognitionDataset

    parts = (
        RecognitionDataset(str(folder / "images"), str(folder / f"{name}.json")) for name in ("train", "val", "test")
    )
    return sum(bool(sample.image.numel() and sample.target) for part in parts for sample in part)


def words_in_kraken(folder: Path) -> int:
    from kraken.lib.segmentation import extract_polygons
    from kraken.lib.xml import XMLPage
    from PIL import Image

    pages = [XMLPage(path).to_container() for path in folder.glob("*.xml")]
    lines = [line for page in pages for _, line in extract_polygons(Image.open(page.imagename), page)]
    return sum(len(line.text.split()) for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("export", type=Path)
    parser.add_argument("--schema", type=Path)
    arguments = parser.parse_args()
    manifest = json.loads((arguments.export / "manifest.json").read_bytes())
    if arguments.schema:
        from lxml import etree

        schema = etree.XMLSchema(file=str(arguments.schema))
        for path in arguments.export.glob("*.xml"):
            schema.assertValid(etree.parse(path))
        print("Every page fits the schema.")
    read = {"huggingface": words_in_huggingface, "labels-json": words_in_doctr}.get(manifest["format"], words_in_kraken)
    found, written = read(arguments.export), sum(manifest["labels"].values())
    print(f"{manifest['format']}: {found} of {written} labels were read back.")
    sys.exit(found != written)


if __name__ == "__main__":
    main()
