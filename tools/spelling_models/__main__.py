"""Builds the shipped spelling models again. docs/language.md names the sources and their terms.

python -m tools.spelling_models --data FOLDER --hunspell kk_KZ.dic [NAME ...]
"""

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path

from jazu.errors import JazuError
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.language.kneser_ney import train_spelling
from jazu.recognizer.language.shipped import SHIPPED, model_path
from jazu.recognizer.language.word_lists import letter_runs, read_word_list
from jazu.text.file_encoding import read_text
from tools.spelling_models.respelling import in_kazakh_latin, in_old_russian, with_sharp_s

MOST_NGRAMS = {"kk": 1_000_000, "ru": 1_000_000, "ru-old": 500_000, "de": 400_000, "en": 200_000, "kk-latin": 250_000}
# Settings are tuned on these writers of words/dhsd/train, so no model may know their words.
DEVELOPMENT_WRITERS = ("6", "13", "26")
# The rarer words of wordfreq's lists are mostly misprints.
MOST_WORDS = {"ru": 500_000, "de": 250_000, "en": 100_000}
SUBTITLES_SHARE = 0.15
PLACE_NAMES_SHARE = 0.15

Counts = Mapping[str, float]


@dataclass(frozen=True)
class Sources:
    data: Path
    hunspell: Path

    @cached_property
    def kazakh(self) -> Counts:
        """kk_ktb_sentences.txt is left out, to measure on."""
        names = ("kk_leipzig_freq.txt", "kk_kaznerd_sentences.txt", "kk_freq.txt")
        counts = sum((letter_runs(read_word_list(self.data / "text" / name)) for name in names), Counter[str]())
        return _spelt_in("kk", counts + Counter(set(letter_runs(read_word_list(self.hunspell)))))

    @cached_property
    def russian(self) -> Counts:
        subtitles = letter_runs(read_word_list(self.data / "text/ru_freq_50k.txt"))
        return _spelt_in("ru", _mixed(_wordfreq("ru"), subtitles, SUBTITLES_SHARE))

    @property
    def german(self) -> Counts:
        rows = (line.split("\t") for line in read_text(self.data / "words/dhsd/train/labels.tsv").splitlines())
        places = letter_runs(Counter(text for file, text in rows if file.split("_")[0] not in DEVELOPMENT_WRITERS))
        return _mixed(_respelt(_wordfreq("de"), with_sharp_s), places, PLACE_NAMES_SHARE)

    def words_of(self, name: str) -> Counts:
        makers: dict[str, Callable[[], Counts]] = {
            "kk": lambda: self.kazakh,
            "ru": lambda: self.russian,
            "ru-old": lambda: in_old_russian(self.russian),
            "de": lambda: self.german,
            "en": lambda: _wordfreq("en"),
            "kk-latin": lambda: _respelt(self.kazakh, in_kazakh_latin),
        }
        return _spelt_in(name, makers[name]())


def _wordfreq(language: str) -> Counts:
    import wordfreq

    found = list(wordfreq.get_frequency_dict(language, "large").items())[: MOST_WORDS[language]]
    return {word: frequency / found[-1][1] for word, frequency in found}


def _mixed(main: Counts, other: Counts, other_share: float) -> Counts:
    scale = other_share / (1 - other_share) * sum(main.values()) / sum(other.values())
    return {word: main.get(word, 0) + scale * other.get(word, 0) for word in {**main, **other}}


def _respelt(counts: Counts, respell: Callable[[str], str]) -> Counts:
    respelt: dict[str, float] = {}
    for word, count in counts.items():
        new = respell(word)
        respelt[new] = respelt.get(new, 0) + count
    return respelt


def _spelt_in(name: str, counts: Counts) -> Counts:
    letters = set(SHIPPED[name].letters)
    return {word: count for word, count in sorted(counts.items()) if word and letters.issuperset(word)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(SHIPPED), help="by default all")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds text/ and words/dhsd/")
    parser.add_argument("--hunspell", type=Path, default=Path("/usr/share/hunspell/kk_KZ.dic"))
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SHIPPED):
        parser.error(f"there is no spelling model named {min(unknown)}")
    if not find_spec("wordfreq"):
        parser.error("building needs the wordfreq package: pip install wordfreq==3.1.1")
    sources = Sources(arguments.data, arguments.hunspell)
    try:
        for name in arguments.names:
            words = sources.words_of(name)
            model = train_spelling(words, MOST_NGRAMS[name])
            write_atomically(model_path(name), content := model.to_bytes())
            print(f"{name}: {len(words)} words, {len(model)} n-grams, {len(content) / 1e6:.2f} MB", flush=True)
    except JazuError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
