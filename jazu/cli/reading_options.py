"""What `jazu recognize` and `jazu evaluate` share: choosing a model, and how its output becomes text."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import warn
from jazu.cli.project import open_project, project_exists, require_project, settings_for
from jazu.errors import JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.pipeline.campaign import Campaign
    from jazu.recognizer.batch_reader import BatchReader
    from jazu.recognizer.reader import Reader
    from jazu.text.alphabets import Alphabet

CROPS_AT_ONCE = 512
MAX_BEAM_WIDTH = 256

ModelFlag = Annotated[
    Path | None, typer.Option(metavar="PATH", help="A model file; by default the project's, else the shipped one.")
]
BeamFlag = Annotated[
    int | None,
    typer.Option(min=1, max=MAX_BEAM_WIDTH, metavar="WIDTH", help="The texts that the search keeps; 32 by default."),
]
LexiconFlag = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Favour the words and spelling of this list or text. May be repeated."),
]
SnapFlag = Annotated[bool, typer.Option("--snap", help="Replace each word by the lexicon's nearest.")]
NoLanguageFlag = Annotated[bool, typer.Option("--no-language", help="Read by the ink alone, with no spelling model.")]
QuickFlag = Annotated[bool, typer.Option("--quick", help="Take no second look at doubtful words: faster, less exact.")]


@dataclass(frozen=True)
class ReadingOptions:
    model: Path | None
    project: Path | None
    beam: int | None
    lexicons: list[Path]
    project_lexicon: bool
    encoding: str | None
    snap: bool
    no_language: bool
    quick: bool


def choose_recognizer(options: ReadingOptions, labels_of: Callable[["Campaign"], Counter[str]]) -> "BatchReader":
    """`labels_of` gives those of a project's labels that the command may know."""
    from jazu.recognizer.batch_reader import BatchReader
    from jazu.recognizer.decoding.dictionary_correction import DictionaryCorrection
    from jazu.recognizer.language.scripts import Language
    from jazu.recognizer.language.word_lists import read_word_list
    from jazu.text.alphabets import alphabet_in

    if options.no_language and (options.lexicons or options.project_lexicon) and not options.snap:
        raise JazuError(Message("lexicon.needs_snap"))
    reader, alphabet, labels = _reader_and_project(options, labels_of)
    spelling = alphabet or alphabet_in(reader.model.alphabet)
    lexicon = sum((read_word_list(path, options.encoding, spelling) for path in options.lexicons), Counter[str]())
    snap_words = lexicon + labels if options.project_lexicon else lexicon
    if options.snap and (options.beam or not snap_words):
        raise JazuError(Message("lexicon.needed"))
    return BatchReader(
        reader,
        Language(alphabet, labels, lexicon),
        uses_language=not options.no_language,
        looks_again=not options.quick,
        width=options.beam,
        correction=DictionaryCorrection(snap_words, spelling) if options.snap else None,
        on_detection=None if alphabet else _announce,
    )


def _reader_and_project(
    options: ReadingOptions, labels_of: Callable[["Campaign"], Counter[str]]
) -> tuple["Reader", "Alphabet | None", Counter[str]]:
    """With --model, a project is opened only if an option asks for it."""
    from jazu.recognizer.reader import Reader
    from jazu.recognizer.starter import starter_path

    reader, labels = options.model and Reader.load(options.model), Counter[str]()
    if options.project_lexicon or (reader is None and options.project):
        require_project(options.project, "--project-lexicon" if options.project_lexicon else "--project")
    if (options.project_lexicon or options.project or reader is None) and project_exists(options.project):
        with open_project(options.project) as campaign:
            reader = reader or (campaign.model.reader if campaign.model else None)
            alphabet = alphabet_in_settings(options.project) or campaign.chosen_alphabet
            labels = labels_of(campaign)
        if options.project_lexicon and not labels:
            warn("Warning: the project has no accepted labels yet to make a lexicon of.")
    else:
        alphabet = alphabet_in_settings(options.project)
    return reader or Reader.load(starter_path()), alphabet, labels


def alphabet_in_settings(project: Path | None) -> "Alphabet | None":
    from jazu.text.alphabets import load_alphabet

    # Loading the settings takes a tenth of a second, which is wasted where there is no file of them.
    has_folder = project or os.environ.get("JAZU_PROJECT") or Path("jazu-data").exists()
    name = settings_for(project).alphabet if has_folder else os.environ.get("JAZU_ALPHABET", "").strip()
    return load_alphabet(name) if name else None


def _announce(language: str | None) -> None:
    from jazu.recognizer.language.scripts import SHIPPED
    from jazu.text.alphabets import ALPHABETS

    found = f"Reading this as {SHIPPED[language].title}" if language else "This is in no language that jazu knows"
    warn(f"{found}. To choose, set JAZU_ALPHABET to {', '.join(ALPHABETS)} or a file of letters.")
