"""`jazu recognize`: pages or crops to text."""

from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.commands.segment import read_named_pages
from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, warn
from jazu.cli.project import ProjectFlag
from jazu.cli.reading_options import (
    CROPS_AT_ONCE,
    BeamFlag,
    LexiconFlag,
    ModelFlag,
    NoLanguageFlag,
    QuickFlag,
    ReadingOptions,
    SnapFlag,
    choose_recognizer,
)

if TYPE_CHECKING:
    from jazu.images import Pixels
    from jazu.pipeline.campaign import Campaign
    from jazu.recognizer.batch_reader import BatchReader
    from jazu.recognizer.reader import Reading

ProjectLexiconFlag = Annotated[
    bool, typer.Option("--project-lexicon", help="Favour the words and spelling of the project's accepted labels.")
]
_Found = Iterator[tuple[str, int | None, dict[str, object]]]


def recognize(
    images: Annotated[list[str], typer.Argument(metavar="IMAGE...", help="Scans or crops, or folders of them.")],
    word: Annotated[bool, typer.Option("--word", help="Each image is one word, already cut out.")] = False,
    model: ModelFlag = None,
    beam: BeamFlag = None,
    lexicon: LexiconFlag = None,
    project_lexicon: ProjectLexiconFlag = False,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
    as_json: JsonFlag = False,
    snap: SnapFlag = False,
    no_language: NoLanguageFlag = False,
    quick: QuickFlag = False,
) -> None:
    """Read pages, or ready crops, to text."""
    problems = Problems()
    options = ReadingOptions(model, project, beam, lexicon or [], project_lexicon, encoding, snap, no_language, quick)
    recognizer = choose_recognizer(options, _accepted_labels)
    is_one_file = len(images) == 1 and not Path(images[0]).is_dir()
    for image, page, found in (_read_crops if word else _read_whole_pages)(images, recognizer, problems):
        name = image if page is None else f"{image}, page {page}"
        if as_json:
            print_json({"image": image, **({"page": page} if page else {}), **found})
        elif is_one_file and page is None:
            print(found["text"])
        else:
            print(f"{name}\t{found['text']}" if word else f"==> {name} <==\n{found['text']}\n")
    problems.exit_if_any()


def _accepted_labels(campaign: "Campaign") -> Counter[str]:
    from jazu.pipeline.learning.models import accepted_label_counts

    return accepted_label_counts(campaign)


def _read_crops(images: list[str], recognizer: "BatchReader", problems: Problems) -> _Found:
    names: deque[tuple[str, int | None]] = deque()

    def crops() -> Iterator["Pixels"]:
        for image, page, pixels in read_named_pages(images, problems):
            names.append((image, page))
            yield pixels

    # The reader shrinks each image as it comes, so even whole pages given as words do not fill the memory.
    remaining = crops()
    while readings := recognizer.read(islice(remaining, CROPS_AT_ONCE)):
        yield from ((*names.popleft(), _fields(reading)) for reading in readings)


def _read_whole_pages(images: list[str], recognizer: "BatchReader", problems: Problems) -> _Found:
    from jazu.pipeline.scans.transcription import layout_for
    from jazu.recognizer.inference.logits import page_text

    for image, page, pixels in read_named_pages(images, problems):
        layout = layout_for(recognizer.reader.model, pixels, recognizer.language)
        if layout.seems_sideways:
            warn(f"Warning: {image} seems to lie on its side; turn it upright to read it.")
        words = [(number, word) for number, line in enumerate(layout.lines) for word in line.words]
        readings = recognizer.read([layout.crop(word) for _, word in words])
        lines: list[list[Reading]] = [[] for _ in layout.lines]
        records = []
        for (number, word), reading in zip(words, readings, strict=True):
            lines[number].append(reading)
            records.append({"line": number, "box": layout.as_given(word.box), **_fields(reading)})
        confidence = sum(reading.confidence for reading in readings) / max(len(readings), 1)
        yield image, page, {"text": page_text(lines), "confidence": round(confidence, 4), "words": records}
        del pixels, layout  # or two pages would be in memory while the next is read


def _fields(reading: "Reading") -> dict[str, object]:
    return {"text": reading.text, "confidence": round(reading.confidence, 4)}
