"""Parquet with the images inside, and a dataset card, as the `datasets` library loads them."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from jazu.datasets.entries import ExportedSample
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Importer
from jazu.datasets.importing.label_tables import table_listings
from jazu.datasets.reports.charts import histogram_png
from jazu.datasets.splits import SPLITS

ROWS_IN_A_GROUP = 500
BYTES_IN_A_GROUP = 4 * 2**20
_METADATA = ("metadata.jsonl", "metadata.csv", "metadata.parquet")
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
_SIZES = ("n<1K", "1K<n<10K", "10K<n<100K", "100K<n<1M", "1M<n<10M", "10M<n<100M")


class SplitSize(NamedTuple):
    rows: int
    bytes: int


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    from jazu.datasets.reports.statistics import PaperTables

    folder.make_folders("data")
    sizes = _write_parquet(folder, contents.samples)
    warnings, statistics = list(contents.warnings()), contents.statistics()
    tables, characters = PaperTables(statistics, contents.alphabet).markdown(), statistics.characters()
    del statistics
    folder.write("README.md", _dataset_card({"image": "image"} | _COLUMNS, sizes, tables, warnings).encode())
    folder.write("characters.png", histogram_png(characters, contents.alphabet))


def _write_parquet(folder: ExportFolder, samples: Iterator[ExportedSample]) -> dict[str, SplitSize]:
    import pyarrow
    from pyarrow import parquet

    features = {"image": {"_type": "Image"}} | {
        name: {"dtype": kind, "_type": "Value"} for name, kind in _COLUMNS.items()
    }
    image = pyarrow.struct([("bytes", pyarrow.binary()), ("path", pyarrow.string())])
    schema = pyarrow.schema(
        [("image", image), *_COLUMNS.items()], {"huggingface": json.dumps({"info": {"features": features}})}
    )
    waiting: dict[str, list[dict[str, Any]]] = {split: [] for split in SPLITS}
    writers: dict[str, Any] = {}
    rows, sizes, waiting_bytes = Counter[str](), Counter[str](), Counter[str]()
    with ExitStack() as stack:

        def flush(split: str) -> None:
            if split not in writers:  # the library refuses a split with no rows
                path = stack.enter_context(folder.file(f"data/{_HUB_NAMES[split]}.parquet"))
                writers[split] = stack.enter_context(parquet.ParquetWriter(path, schema, write_statistics=False))
            writers[split].write_table(group := pyarrow.Table.from_pylist(waiting[split], schema))
            rows[split], sizes[split] = rows[split] + group.num_rows, sizes[split] + group.nbytes
            waiting[split], waiting_bytes[split] = [], 0

        for sample in samples:
            waiting[sample.split].append(_row(sample))
            waiting_bytes[sample.split] += len(sample.image.jpeg)
            if len(waiting[sample.split]) == ROWS_IN_A_GROUP or waiting_bytes[sample.split] > BYTES_IN_A_GROUP:
                flush(sample.split)
        for split in filter(waiting.get, SPLITS):
            flush(split)
    return {_HUB_NAMES[split]: SplitSize(rows[split], sizes[split]) for split in SPLITS if rows[split]}


def _row(sample: ExportedSample) -> dict[str, Any]:
    origin = sample.provenance
    values = (sample.id, sample.text, sample.writer, sample.test_part, origin.readers, origin.confidence)
    row = dict(zip(_COLUMNS, (*values, origin.by_model, origin.by_maintainer), strict=True))
    return row | {"image": {"bytes": sample.image.jpeg, "path": f"{sample.id}.jpg"}}


def _dataset_card(
    features: Mapping[str, str], splits: Mapping[str, SplitSize], tables: str, warnings: Sequence[str]
) -> str:
    """The README, whose front matter tells the Hub's viewer what is where."""
    rows = sum(size.rows for size in splits.values())
    category = _SIZES[min(max(0, len(str(rows)) - 3), len(_SIZES) - 1)]
    described = [
        "dataset_info:",
        "  features:",
        *(f"  - name: {name}\n    dtype: {kind}" for name, kind in features.items()),
        "  splits:",
        *(f"  - name: {name}\n    num_bytes: {it.bytes}\n    num_examples: {it.rows}" for name, it in splits.items()),
        "configs:",
        "- config_name: default",
        "  data_files:",
        *(f"  - split: {name}\n    path: data/{name}.parquet" for name in splits),
    ]
    layout = "".join(f"{line}\n" for line in described) if splits else ""
    caveats = "\n".join(f"- {warning}" for warning in warnings) or "The export had nothing to warn of."
    return f"""---
pretty_name: Handwritten words
task_categories:
- image-to-text
size_categories:
- {category}
tags:
- handwriting
{layout}---

# Handwritten words

Word images with their text, exported by jazu. `readers`, `confidence`, `by_model` and `by_maintainer` say how each
label was settled, and `writer` is a pseudonym. `manifest.json` gives the split plan and the filters.

## Caveats

{caveats}

## Statistics

{tables}

![Character histogram](characters.png)
"""


def _find(inside: Mapping[str, Path]) -> list[Path]:
    """An image folder's metadata, else Parquet files."""
    metadata = [inside[name] for name in _METADATA if name in inside]
    return metadata[:1] or [path for name, path in inside.items() if name.endswith(".parquet")]


HUGGINGFACE = Format(
    "huggingface",
    Exporter("Parquet with a dataset card", _write),
    Importer(_find, table_listings, layouts=("metadata.jsonl", "Parquet")),
)
