"""`jazu synth`: synthetic words or pages, with their truth."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import EncodingFlag, Problems, progress_of
from jazu.cli.project import ProjectFlag, settings_for
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.alphabets import ALPHABETS, DEFAULT_ALPHABET, load_alphabet

if TYPE_CHECKING:
    from numpy.random import Generator

    from jazu.recognizer.synthetic.fonts import Face
    from jazu.recognizer.synthetic.texts import Texts

DEFAULT_WORDS = 1000
DEFAULT_PAGES = 5
WORDS_ON_A_PAGE = 45


def synth(
    out: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    count: Annotated[int | None, typer.Option(min=1, metavar="N", help="1000 words or 5 pages by default.")] = None,
    pages: Annotated[bool, typer.Option("--pages", help="Whole pages, each with a .json of its words.")] = False,
    words: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="A word list, a text or a hunspell .dic; else made-up words. May be repeated."
        ),
    ] = None,
    alphabet: Annotated[str | None, typer.Option(help=f"{', '.join(ALPHABETS)}, or a file of letters.")] = None,
    neat: Annotated[bool, typer.Option("--neat", help="A copybook hand on clean paper.")] = False,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
    printed: Annotated[bool, typer.Option("--printed", help="Print, not handwriting; needs the train extra.")] = False,
) -> None:
    """Make synthetic handwriting: word crops with labels.tsv, or pages."""
    import numpy as np

    from jazu.recognizer.synthetic.printed import print_faces

    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise BadFile(out, Message("saving.exists"))
    problems = Problems()
    texts = _texts(alphabet or settings_for(project).alphabet or DEFAULT_ALPHABET, words or [], encoding, problems)
    count = count or (DEFAULT_PAGES if pages else DEFAULT_WORDS)
    faces = print_faces() if printed else []
    out.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(seed)
    with progress_of("Writing", count) as advance:
        for number in range(1, count + 1):
            image = out / f"{number:0{len(str(count))}}.jpg"
            (_write_page if pages else _write_word)(image, texts, faces, random, neat)
            advance()
    print(f"Wrote {count} synthetic {'page' if pages else 'word'}{'s' * (count > 1)} to {out}.")
    problems.exit_if_any()


def _texts(alphabet_name: str, paths: list[Path], encoding: str | None, problems: Problems) -> "Texts":
    from jazu.recognizer.language.word_lists import read_word_list
    from jazu.recognizer.synthetic.texts import Texts, spelt_in

    alphabet = load_alphabet(alphabet_name)
    lists = []
    for path in paths:
        try:
            if not (usable := spelt_in(alphabet, read_word_list(path, encoding, alphabet))):
                raise BadFile(path, Message("lexicon.other_alphabet", alphabet=alphabet_name))
            lists.append(usable)
        except BadFile as error:
            problems.report(error)
    if not lists:
        problems.exit_if_any()
    return Texts(alphabet, lists)


def _write_word(image: Path, texts: "Texts", faces: list["Face"], random: "Generator", neat: bool) -> None:
    from jazu.images import encode_jpeg
    from jazu.recognizer.synthetic.printed import print_word
    from jazu.recognizer.synthetic.words import render_word

    text = texts.draw(random)
    pixels = print_word(text, faces, random, neat) if faces else render_word(text, random, neat)
    image.write_bytes(encode_jpeg(pixels))
    with image.with_name("labels.tsv").open("a", encoding="utf-8", newline="\n") as labels:
        labels.write(f"{image.name}\t{text}\n")


def _write_page(image: Path, texts: "Texts", faces: list["Face"], random: "Generator", neat: bool) -> None:
    from jazu.images import encode_jpeg
    from jazu.recognizer.synthetic.pages import render_page, whole_line
    from jazu.recognizer.synthetic.printed import print_page

    words, seed = [texts.draw(random) for _ in range(WORDS_ON_A_PAGE)], int(random.integers(2**32))
    page = print_page(words, faces, seed, neat) if faces else render_page(words, seed, neat)
    truth = {
        "words": [asdict(word) | {"line": number} for number, line in enumerate(page.lines) for word in line],
        "lines": [asdict(whole_line(line)) for line in page.lines],
    }
    image.write_bytes(encode_jpeg(page.pixels))
    image.with_suffix(".json").write_text(json.dumps(truth, ensure_ascii=False), encoding="utf-8")
