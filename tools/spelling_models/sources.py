"""The word counts behind each spelling model. docs/language.md names their sources and terms."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from jazu.recognizer.language.scripts import SHIPPED
from jazu.recognizer.language.word_lists import letter_runs, read_word_list
from jazu.text.alphabets import ALPHABETS
from jazu.text.file_encoding import read_text
from tools.spelling_models.respelling import in_kazakh_latin, in_old_russian, with_sharp_s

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
    uzbek_list: Path = Path("words.txt")

    @cached_property
    def kazakh(self) -> Counts:
        """kk_ktb_sentences.txt is left out, to measure on."""
        names = ("kk_leipzig_freq.txt", "kk_kaznerd_sentences.txt", "kk_freq.txt")
        counts = sum((letter_runs(read_word_list(self.data / "text" / name)) for name in names), Counter[str]())
        return _spelt_in("kk", counts + Counter(set(letter_runs(read_word_list(self.hunspell)))))

    @cached_property
    def russian(self) -> Counts:
        subtitles = letter_runs(read_word_list(self.data / "text/ru_freq_50k.txt"))
        return _spelt_in("ru", _mixed(wordfreq_counts("ru"), subtitles, SUBTITLES_SHARE))

    @property
    def german(self) -> Counts:
        rows = (line.split("\t") for line in read_text(self.data / "words/dhsd/train/labels.tsv").splitlines())
        places = letter_runs(Counter(text for file, text in rows if file.split("_")[0] not in DEVELOPMENT_WRITERS))
        return _mixed(_respelt(wordfreq_counts("de"), with_sharp_s), places, PLACE_NAMES_SHARE)

    @property
    def uzbek(self) -> Counts:
        """The list has no counts, but it gives a common word in more forms: small, in capitals, and in compounds."""
        alphabet = ALPHABETS["uz-latin"]
        return letter_runs(read_word_list(self.uzbek_list, alphabet=alphabet), alphabet)

    def words_of(self, name: str) -> Counts:
        makers: dict[str, Callable[[], Counts]] = {
            "kk": lambda: self.kazakh,
            "ru": lambda: self.russian,
            "ru-old": lambda: in_old_russian(self.russian),
            "de": lambda: self.german,
            "en": lambda: wordfreq_counts("en"),
            "kk-latin": lambda: _respelt(self.kazakh, in_kazakh_latin),
            "uz-latin": lambda: self.uzbek,
        }
        return _spelt_in(name, makers[name]())


def wordfreq_counts(language: str) -> Counts:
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
