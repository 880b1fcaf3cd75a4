"""KOHTD: an image in img/ and a JSON record in ann/ for each crop."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from jazu.datasets.entries import ExportedSample
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Importer, ListedLabel, Listing, OnError
from jazu.datasets.importing.folders import as_json, children, is_folder, read_json_object
from jazu.datasets.importing.image_files import ImageFiles
from jazu.errors import BadFile
from jazu.text.tables import TableOptions


def record_of(sample: ExportedSample, name: str) -> dict[str, object]:
    size = {"width": sample.image.width, "height": sample.image.height}
    return {"name": name, "description": sample.text, "size": size}


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    folder.make_folders("img", "ann")
    for sample in contents.samples:
        folder.write(f"img/{sample.id}.jpg", sample.image.jpeg)
        folder.write(f"ann/{sample.id}.json", as_json(record_of(sample, f"{sample.id}.jpg")).encode())


def _records_in(folder: Path) -> list[str]:
    return sorted((name for name in children(folder) if name.lower().endswith(".json")), key=lambda it: (len(it), it))


def _find(inside: Mapping[str, Path]) -> list[Path]:
    return [inside["ann"]] if "ann" in inside and is_folder(inside["ann"]) else []


def _open(found: list[Path], options: TableOptions, _: ImageFiles) -> Iterator[Listing]:
    (folder,) = found

    def labels(on_error: OnError) -> Iterator[ListedLabel]:
        for path in (folder / name for name in _records_in(folder)):
            try:
                record = read_json_object(path, options.encoding)
            except BadFile as error:
                on_error(error)
            else:
                yield ListedLabel(
                    path, None, str(record.get("name") or path.stem), record.get("description"), key=path.stem
                )

    yield Listing(folder, "KOHTD or HKR records; file is 'name', text is 'description'", labels)


FORMAT = Format(
    "kohtd",
    Exporter("An image and a JSON file for each word", _write),
    Importer(_find, _open, layouts=("ann/ and img/",)),
)
