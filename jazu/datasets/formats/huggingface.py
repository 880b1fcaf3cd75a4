"""Parquet with the images inside, and a dataset card, as the `datasets` library loads them."""

import json
from contextlib import ExitStack
from dataclasses import asdict
from typing import Any

from jazu.datasets.charts import histogram_png
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format
from jazu.datasets.splits import SPLITS
from jazu.datasets.statistics import Statistics

ROWS_IN_A_GROUP = 500
_HUB_NAMES = {"train": "train", "val": "validation", "test": "test"}
_COLUMNS = {
    "id": "int64",
    "text": "string",
    "writer": "string",
    "test_part": "string",
    "readers": "int32",
    "confidence": "float64",
    "by_model": "bool",
    "by_maintainer": "bool",
}


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    import pyarrow
    from pyarrow import parquet

    alphabet, quality = contents.alphabet, contents.quality_note()
    features = {"image": {"_type": "Image"}} | {
        name: {"dtype": kind, "_type": "Value"} for name, kind in _COLUMNS.items()
    }
    image = pyarrow.struct([("bytes", pyarrow.binary()), ("path", pyarrow.string())])
    schema = pyarrow.schema(
        [("image", image), *_COLUMNS.items()], {"huggingface": json.dumps({"info": {"features": features}})}
    )
    statistics = Statistics()
    waiting: dict[str, list[dict[str, Any]]] = {split: [] for split in SPLITS}
    writers: dict[str, Any] = {}
    folder.make_folders("data")
    with ExitStack() as stack:

        def flush(split: str) -> None:
            if split not in writers:  # the library refuses a split with no rows
                path = stack.enter_context(folder.file(f"data/{_HUB_NAMES[split]}.parquet"))
                writers[split] = stack.enter_context(parquet.ParquetWriter(path, schema, write_statistics=False))
            writers[split].write_table(pyarrow.Table.from_pylist(waiting[split], schema))
            waiting[split].clear()

        for sample in contents.samples:
            statistics.add(sample.text, sample.split)
            about = {"id": sample.id, "text": sample.text, "writer": sample.writer, "test_part": sample.test_part}
            picture = {"bytes": sample.image.jpeg, "path": f"{sample.id}.jpg"}
            waiting[sample.split].append({"image": picture, **about, **asdict(sample.provenance)})
            if len(waiting[sample.split]) == ROWS_IN_A_GROUP:
                flush(sample.split)
        for split in filter(waiting.get, SPLITS):
            flush(split)

    folder.write("characters.png", histogram_png(statistics.characters(), alphabet))
    written = [_HUB_NAMES[split] for split in SPLITS if split in writers]
    folder.write("README.md", _card(written, statistics.markdown(alphabet), quality).encode())


def _card(splits: list[str], tables: str, quality: str) -> str:
    files = "".join(f"  - split: {split}\n    path: data/{split}.parquet\n" for split in splits)
    return f"""---
task_categories:
- image-to-text
tags:
- handwriting
configs:
- config_name: default
  data_files:
{files}---

# Handwritten words

Word images with their text, exported by jazu. `readers`, `confidence`, `by_model` and `by_maintainer` say how each
label was settled, and `writer` is a pseudonym. `manifest.json` gives the split plan and the filters.

## Size

{tables}

![Character histogram](characters.png)

## Quality

{quality}
"""


FORMAT = Format("huggingface", Exporter("Parquet with a dataset card", _write))
