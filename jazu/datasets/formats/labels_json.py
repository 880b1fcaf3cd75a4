"""One JSON object from file name to text, as docTR and SimpleHTR read it."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Importer, Listing
from jazu.datasets.importing.folders import as_json
from jazu.datasets.importing.image_files import ImageFiles
from jazu.datasets.importing.label_tables import json_listing
from jazu.datasets.splits import SPLITS
from jazu.text.tables import TableOptions

_WITH_ALL_LABELS = ("labels", "images/labels")  # The Scheidl baseline looks beside the images.


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    folder.make_folders("images")
    with ExitStack() as stack:
        files = {name: stack.enter_context(folder.text(f"{name}.json")) for name in (*_WITH_ALL_LABELS, *SPLITS)}
        before = dict.fromkeys(files, "{")
        for sample in contents.samples:
            folder.write(f"images/{sample.id}.jpg", sample.image.jpeg)
            for name in (*_WITH_ALL_LABELS, sample.split):
                files[name].write(f'{before[name]}\n"{sample.id}.jpg": {as_json(sample.text)}')
                before[name] = ","
        for name, file in files.items():
            file.write("\n}\n" if before[name] == "," else "{}\n")


def _find(inside: Mapping[str, Path]) -> list[Path]:
    return [inside["labels.json"]] if "labels.json" in inside else []


def _open(found: list[Path], options: TableOptions, images: ImageFiles) -> Iterator[Listing]:
    return (json_listing(path, options, images) for path in found)


FORMAT = Format(
    "labels-json",
    Exporter("One file of labels, for docTR and SimpleHTR", _write),
    Importer(_find, _open, layouts=("labels.json",)),
)
