"""Formats with one image file for each crop."""

import json
from collections.abc import Iterable
from contextlib import ExitStack

from jazu.datasets.entries import Sample
from jazu.datasets.folder import ExportFolder
from jazu.datasets.splits import SPLITS

_as_json = json.JSONEncoder(ensure_ascii=False).encode


def write_kohtd(folder: ExportFolder, samples: Iterable[Sample], name_suffix: str = ".jpg") -> None:
    folder.make_folders("img", "ann")
    for sample in samples:
        size = {"width": sample.image.width, "height": sample.image.height}
        annotation = {"name": f"{sample.id}{name_suffix}", "description": sample.text, "size": size}
        folder.write(f"img/{sample.id}.jpg", sample.image.jpeg)
        folder.write(f"ann/{sample.id}.json", _as_json(annotation).encode())


def write_hkr(folder: ExportFolder, samples: Iterable[Sample]) -> None:
    write_kohtd(folder, samples, name_suffix="")


def write_labels_json(folder: ExportFolder, samples: Iterable[Sample]) -> None:
    folder.make_folders("images")
    with ExitStack() as stack:
        files = {name: stack.enter_context(folder.text(f"{name}.json")) for name in ("labels", *SPLITS)}
        before = dict.fromkeys(files, "{")
        for sample in samples:
            folder.write(f"images/{sample.id}.jpg", sample.image.jpeg)
            for name in ("labels", sample.split):
                files[name].write(f'{before[name]}\n"{sample.id}.jpg": {_as_json(sample.text)}')
                before[name] = ","
        for name, file in files.items():
            file.write("\n}\n" if before[name] == "," else "{}\n")
