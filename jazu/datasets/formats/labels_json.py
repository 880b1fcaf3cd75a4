"""One JSON object from file name to text, as docTR and SimpleHTR read it."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Importer, ListedLabel, OnError
from jazu.datasets.json_files import as_json, read_json_object
from jazu.datasets.splits import SPLITS


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    folder.make_folders("images")
    with ExitStack() as stack:
        files = {name: stack.enter_context(folder.text(f"{name}.json")) for name in ("labels", *SPLITS)}
        before = dict.fromkeys(files, "{")
        for sample in contents.samples:
            folder.write(f"images/{sample.id}.jpg", sample.image.jpeg)
            for name in ("labels", sample.split):
                files[name].write(f'{before[name]}\n"{sample.id}.jpg": {as_json(sample.text)}')
                before[name] = ","
        for name, file in files.items():
            file.write("\n}\n" if before[name] == "," else "{}\n")


def _read(path: Path, _: OnError, encoding: str | None) -> Iterator[ListedLabel]:
    return (ListedLabel(path, "", name, text) for name, text in read_json_object(path, encoding).items())


FORMAT = Format(
    "labels-json",
    Exporter("One file of labels, for docTR and SimpleHTR", _write),
    Importer(lambda children: children.get("labels.json"), _read, layouts=("labels.json",), file_suffixes=(".json",)),
)
