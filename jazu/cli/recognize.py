"""`jazu recognize`: pages or crops to text. Its options for choosing a model serve `jazu evaluate` too."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, warn
from jazu.cli.project import ProjectFlag, open_project, project_exists
from jazu.cli.segment import read_named_pages
from jazu.errors import JazuError

if TYPE_CHECKING:
    from jazu.images import Pixels
    from jazu.recognizer.beam import BeamSearch
    from jazu.recognizer.reader import Reader, Reading

CROPS_AT_ONCE = 512
MAX_BEAM_WIDTH = 256

ModelFlag = Annotated[
    Path | None, typer.Option(metavar="PATH", help="A model file; by default the project's, else the shipped one.")
]
BeamFlag = Annotated[
    int | None,
    typer.Option(min=1, max=MAX_BEAM_WIDTH, metavar="WIDTH", help="Decode with a beam search, not greedily."),
]
LexiconFlag = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Favour the words and spelling of this list or text. May be repeated."),
]
ProjectLexiconFlag = Annotated[
    bool, typer.Option("--project-lexicon", help="Favour the words and spelling of the project's accepted labels.")
]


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
) -> None:
    """Read pages, or ready crops, to text."""
    problems = Problems()
    words = lexicon_words(lexicon or [], encoding)
    if project_lexicon:
        words += _accepted_labels(project)
    recognizer = Recognizer(choose_reader(model, project), choose_search(beam, words))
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


@dataclass(frozen=True)
class Recognizer:
    reader: "Reader"
    search: "BeamSearch | None"

    def read(self, crops: Iterable["Pixels"]) -> list["Reading"]:
        return [self.search.read(look) for look in self.reader.look(crops)] if self.search else self.reader.read(crops)


def choose_reader(model: Path | None, project: Path | None) -> "Reader":
    from jazu.recognizer.reader import Reader
    from jazu.recognizer.starter import starter_path

    if model is None and (project or project_exists()):
        require_project(project, "--project")
        with open_project(project) as campaign:
            if in_use := campaign.model:
                return in_use.reader
    return Reader.load(model or starter_path())


def choose_search(width: int | None, words: Mapping[str, int]) -> "BeamSearch | None":
    from jazu.recognizer.beam import DEFAULT_WIDTH, BeamSearch
    from jazu.recognizer.language import Language

    return BeamSearch(width or DEFAULT_WIDTH, Language(words) if words else None) if width or words else None


def lexicon_words(paths: list[Path], encoding: str | None) -> Counter[str]:
    from jazu.recognizer.word_lists import read_word_list

    return sum((read_word_list(path, encoding) for path in paths), Counter())


def require_project(project: Path | None, needed_for: str) -> None:
    """Opening a project would create it, which these commands have no reason to do."""
    if not project_exists(project):
        raise JazuError(f"There is no project {f'in {project}' if project else 'here'}, and {needed_for} needs one.")


def _accepted_labels(project: Path | None) -> Counter[str]:
    from jazu.pipeline.models import accepted_label_counts

    require_project(project, "--project-lexicon")
    with open_project(project) as campaign:
        counts = accepted_label_counts(campaign)
    if not counts:
        warn("Warning: the project has no accepted labels yet to make a lexicon of.")
    return counts


_Found = Iterator[tuple[str, int | None, dict[str, object]]]


def _read_crops(images: list[str], recognizer: Recognizer, problems: Problems) -> _Found:
    names: deque[tuple[str, int | None]] = deque()

    def crops() -> Iterator["Pixels"]:
        for image, page, pixels in read_named_pages(images, problems):
            names.append((image, page))
            yield pixels

    # The reader shrinks each image as it comes, so even whole pages given as words do not fill the memory.
    remaining = crops()
    while readings := recognizer.read(islice(remaining, CROPS_AT_ONCE)):
        yield from ((*names.popleft(), _fields(reading)) for reading in readings)


def _read_whole_pages(images: list[str], recognizer: Recognizer, problems: Problems) -> _Found:
    from jazu.recognizer.look import page_text
    from jazu.segmentation import segment_page

    for image, page, pixels in read_named_pages(images, problems):
        layout = segment_page(pixels)
        if layout.seems_sideways:
            warn(f"Warning: {image} seems to lie on its side; turn it upright to read it.")
        words = [(number, word) for number, line in enumerate(layout.lines) for word in line.words]
        readings = recognizer.read([layout.crop(word) for _, word in words])
        lines: list[list[Reading]] = [[] for _ in layout.lines]
        records = []
        for (number, word), reading in zip(words, readings, strict=True):
            lines[number].append(reading)
            records.append({"line": number, "box": word.box, **_fields(reading)})
        confidence = sum(reading.confidence for reading in readings) / max(len(readings), 1)
        yield image, page, {"text": page_text(lines), "confidence": round(confidence, 4), "words": records}
        del pixels, layout  # or two pages would be in memory while the next is read


def _fields(reading: "Reading") -> dict[str, object]:
    return {"text": reading.text, "confidence": round(reading.confidence, 4)}
