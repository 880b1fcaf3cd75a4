"""KOHTD: an image in img/ and a JSON record in ann/ for each crop.

HKR has the same layout, with other names and stages, and a record of moderation. One importer reads both.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path

from jazu.datasets.entries import ExportedSample
from jazu.datasets.export_folder import ExportFolder, as_json
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Importer, ListedLabel, Listing, OnError
from jazu.datasets.importing.folders import children, is_folder, open_file
from jazu.datasets.importing.image_files import ImageFiles
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import read_text
from jazu.text.tables import TableOptions
from jazu.text.tables.json_records import JSON_DECODER, naming_json_errors


def _record_of(sample: ExportedSample, name: str) -> dict[str, object]:
    size = {"width": sample.image.width, "height": sample.image.height}
    return {"name": name, "description": sample.text, "size": size}


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    folder.make_folders("img", "ann")
    for sample in contents.samples:
        folder.write(f"img/{sample.id}.jpg", sample.image.jpeg)
        folder.write(f"ann/{sample.id}.json", as_json(_record_of(sample, f"{sample.id}.jpg")).encode())


def _hkr_name_and_stage(crop_id: int, split: str, test_part: str) -> tuple[str, str]:
    """Loaders put names through pandas, which would turn a bare 17 into a number."""
    return f"0_{crop_id}", test_part or split


def _write_hkr(folder: ExportFolder, contents: ExportContents) -> None:
    folder.make_folders("img", "ann")
    with folder.table("HKR_splitting.csv", ("id", "stage")) as add_stage:
        for sample in contents.samples:
            name, stage = _hkr_name_and_stage(sample.id, sample.split, sample.test_part)
            origin = sample.provenance
            moderator = "maintainer" if origin.by_maintainer else "volunteers" if origin.readers else "import"
            moderation = {"isModerated": 1, "moderatedBy": moderator, "predicted": ""}
            # Release 0.1.0 promised the second name.
            folder.write(f"img/{name}.jpg", sample.image.jpeg, also_as=f"img/{sample.id}.jpg")
            record = _record_of(sample, name) | {"moderation": moderation}
            folder.write(f"ann/{sample.id}.json", as_json(record).encode())
            add_stage((name, stage))


def _find(inside: Mapping[str, Path]) -> list[Path]:
    return [inside["ann"]] if "ann" in inside and is_folder(inside["ann"]) else []


def _read_record(path: Path, encoding: str | None) -> dict[str, object]:
    with naming_json_errors(path):
        found = JSON_DECODER.decode(read_text(path, encoding, open_file))
    if not isinstance(found, dict):
        raise BadFile(path, Message("bad_dataset.not_an_object"))
    return found


def _open(found: list[Path], options: TableOptions, _: ImageFiles) -> Iterator[Listing]:
    (folder,) = found

    def labels(on_error: OnError) -> Iterator[ListedLabel]:
        names = (name for name in children(folder) if name.lower().endswith(".json"))
        for path in (folder / name for name in sorted(names, key=lambda name: (len(name), name))):
            try:
                record = _read_record(path, options.encoding)
            except BadFile as error:
                on_error(error)
            else:
                name = str(record.get("name") or path.stem)
                yield ListedLabel(path, None, name, record.get("description"), key=path.stem)

    yield Listing(folder, "KOHTD or HKR records; file is 'name', text is 'description'", labels)


KOHTD = Format(
    "kohtd",
    Exporter("An image and a JSON file for each word", _write),
    Importer(_find, _open, layouts=("ann/ and img/",)),
)
HKR = Format("hkr", Exporter("The same, as HKR names them", _write_hkr, name_and_stage=_hkr_name_and_stage))
