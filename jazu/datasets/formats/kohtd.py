"""KOHTD: an image in img/ and a JSON record in ann/ for each crop."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Importer, ListedLabel, OnError
from jazu.datasets.json_files import as_json, read_json_object
from jazu.errors import BadFile


def write(folder: ExportFolder, contents: ExportContents, name_suffix: str = ".jpg") -> None:
    folder.make_folders("img", "ann")
    for sample in contents.samples:
        size = {"width": sample.image.width, "height": sample.image.height}
        annotation = {"name": f"{sample.id}{name_suffix}", "description": sample.text, "size": size}
        folder.write(f"img/{sample.id}.jpg", sample.image.jpeg)
        folder.write(f"ann/{sample.id}.json", as_json(annotation).encode())


def _find(children: Mapping[str, Path]) -> Path | None:
    return children["ann"] if "ann" in children and children["ann"].is_dir() else None


def _read(folder: Path, on_error: OnError, encoding: str | None) -> Iterator[ListedLabel]:
    for path in sorted(folder.iterdir(), key=lambda path: (len(path.name), path.name)):
        if path.suffix.lower() == ".json" and not path.name.startswith("."):
            try:
                annotation = read_json_object(path, encoding)
            except BadFile as error:
                on_error(error)
            else:
                yield ListedLabel(path, "", str(annotation.get("name") or path.stem), annotation.get("description"))


FORMAT = Format(
    "kohtd",
    Exporter("An image and a JSON file for each word", write),
    Importer(_find, _read, layouts=("ann/ and img/",)),
)
