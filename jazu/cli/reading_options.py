"""What `jazu recognize` and `jazu evaluate` share: choosing a model, and how its output becomes text."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.project import open_project, project_exists, require_project
from jazu.errors import JazuError

if TYPE_CHECKING:
    from jazu.images import Pixels
    from jazu.recognizer.decoding.beam_search import BeamSearch
    from jazu.recognizer.decoding.dictionary_correction import Snap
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
SnapFlag = Annotated[bool, typer.Option("--snap", help="Replace each word by the lexicon's nearest.")]


@dataclass(frozen=True)
class Recognizer:
    reader: "Reader"
    search: "BeamSearch | Snap | None"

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


def choose_recognizer(
    reader: "Reader", beam: int | None, snap: bool, lexicons: list[Path], encoding: str | None, labels: Counter[str]
) -> Recognizer:
    """`labels` join the words of the lexicons."""
    from jazu.recognizer.decoding.beam_search import DEFAULT_WIDTH, BeamSearch
    from jazu.recognizer.decoding.dictionary_correction import Snap
    from jazu.recognizer.language.ngrams import Language
    from jazu.recognizer.language.word_lists import read_word_list
    from jazu.text.alphabets import alphabet_in

    alphabet = alphabet_in(reader.model.alphabet)
    words = sum((read_word_list(path, encoding, alphabet) for path in lexicons), labels)
    if not snap:
        search = BeamSearch(beam or DEFAULT_WIDTH, Language(words) if words else None) if beam or words else None
        return Recognizer(reader, search)
    if beam or not words:
        raise JazuError("--snap needs a lexicon with words in it, and takes no --beam.")
    return Recognizer(reader, Snap(words, alphabet))
