"""HKR: the layout of KOHTD, with other names and stages, and a record of moderation. KOHTD's importer reads both."""

from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats import kohtd
from jazu.datasets.formats.interface import ExportContents, Exporter, Format
from jazu.datasets.importing.folders import as_json


def _name_and_stage(crop_id: int, split: str, test_part: str) -> tuple[str, str]:
    """Loaders put names through pandas, which would turn a bare 17 into a number."""
    return f"0_{crop_id}", test_part or split


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    folder.make_folders("img", "ann")
    with folder.table("HKR_splitting.csv", ("id", "stage")) as add_stage:
        for sample in contents.samples:
            name, stage = _name_and_stage(sample.id, sample.split, sample.test_part)
            moderator = (
                "maintainer"
                if sample.provenance.by_maintainer
                else "volunteers"
                if sample.provenance.readers
                else "import"
            )
            moderation = {"isModerated": 1, "moderatedBy": moderator, "predicted": ""}
            # Release 0.1.0 promised the second name.
            folder.write(f"img/{name}.jpg", sample.image.jpeg, also_as=f"img/{sample.id}.jpg")
            folder.write(
                f"ann/{sample.id}.json", as_json(kohtd.record_of(sample, name) | {"moderation": moderation}).encode()
            )
            add_stage((name, stage))


FORMAT = Format("hkr", Exporter("The same, as HKR names them", _write, name_and_stage=_name_and_stage))
