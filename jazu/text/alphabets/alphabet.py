"""What jazu knows of one alphabet. Labels may hold other characters too."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Substitution:
    pattern: str
    replacement: str
    chance: float = 1.0

    def applied_by_chance(self, text: str, draw: Callable[[], float]) -> str:
        def replace(match: re.Match[str]) -> str:
            return self.replacement if self.chance >= 1 or draw() < self.chance else match[0]

        return re.sub(self.pattern, replace, text)


@dataclass(frozen=True)
class Alphabet:
    """Each field but `name` is a key of the data files."""

    small: str
    capital: str  # the capital of each small letter, in the same order
    name: str | None = None  # of the data file; an alphabet given only by its letters has none
    vowels: str = ""
    practice_words: tuple[str, ...] = ()  # for newcomers: a special letter, a capital, then punctuation
    # For each special letter, what people type whose keyboard lacks it, the likeliest first.
    typed_without_layout: Mapping[str, str] = field(default_factory=dict, hash=False)
    # From a letter of another script to the letter of this one that looks the same.
    look_alikes: Mapping[str, str] = field(default_factory=dict, hash=False)
    apostrophes: tuple[Substitution, ...] = ()  # where a typed apostrophe is a letter
    respellings: tuple[Substitution, ...] = ()  # from a modern word list to this alphabet's spelling
    already_respelt: str = ""  # a pattern: a word that matches needs no respelling
    # The rest concerns alphabets given only by their letters, which borrow from this one (`borrowed_alphabet`).
    lends_only_with: str = ""  # without this letter, they get none of its stand-ins, apostrophes and respellings
    practice_required_with: str = ""  # with this letter, they get its practice words or none

    def fold_case(self, text: str) -> str:
        """Use the alphabet's own pairs first: `str.lower` is wrong where a dotless i is a letter."""
        return text.translate(self._to_small).lower()

    def with_small_start(self, text: str) -> str:
        first = self._small_forms.get(text[:1])
        return first + text[1:] if first else _change_first_letter(text, self.fold_case)

    def with_capital_start(self, text: str) -> str:
        first = self._capital_forms.get(text[:1])
        return first + text[1:] if first else _change_first_letter(text, self._capitalised)

    def with_own_signs(self, text: str) -> str:
        """Turn typed apostrophes into the letters that they stand for."""
        for rule in self.apostrophes:
            text = re.sub(rule.pattern, rule.replacement, text)
        return text

    def respelt(self, word: str, draw: Callable[[], float]) -> str:
        """A modern word in this alphabet's spelling, for synthetic text. `draw` gives a random number in [0, 1)."""
        if self.already_respelt and re.search(self.already_respelt, word):
            return word
        for rule in self.respellings:
            word = rule.applied_by_chance(word, draw)
        return word

    def can_spell(self, text: str) -> bool:
        return all(letter in self.small for letter in self.fold_case(text) if letter.isalpha())

    @cached_property
    def scripts(self) -> frozenset[str]:
        return frozenset(filter(None, map(script_of, self.small)))

    @cached_property
    def stand_ins(self) -> dict[str, str]:
        """Each special letter, small and capital, with the letters typed for it by those who lack the layout."""
        small = {letter: self.typed_without_layout[letter] for letter in self.special_letters}
        capital = {letter.translate(self._to_capital): plain.upper() for letter, plain in small.items()}
        return small | {letter: plain for letter, plain in capital.items() if letter != plain}

    @property
    def special_letters(self) -> str:
        return "".join(letter for letter in self.small if letter in self.typed_without_layout)

    @property
    def hard_to_type(self) -> str:
        """The letters that get a button in the browser."""
        return self.special_letters + "".join(rule.replacement for rule in self.apostrophes)

    def has_special_letter(self, text: str) -> bool:
        return bool(self.stand_ins) and not self.stand_ins.keys().isdisjoint(text)

    def without_special_letters(self, text: str) -> str:
        """With the likeliest stand-in for each."""
        return text.translate(self._to_stand_ins)

    def may_hide_special_letter(self, text: str) -> bool:
        return any(letter in text for plain in self.stand_ins.values() for letter in plain)

    def is_typed_without_layout(self, typed: str, written: str) -> bool:
        """Whether `typed` is `written` with stand-ins for some of its special letters."""
        if typed == written or len(typed) != len(written):
            return False
        for given, letter in zip(typed, written, strict=True):
            if given != letter and given not in self.stand_ins.get(letter, ""):
                return False
        return True

    def _capitalised(self, text: str) -> str:
        return text.translate(self._to_capital).upper()

    @cached_property
    def _small_forms(self) -> dict[str, str]:
        """Of the own letters, with which nearly every text starts. Judging one crop asks hundreds of times."""
        return {one: _change_first_letter(one, self.fold_case) for one in self.small + self.capital if one.isalnum()}

    @cached_property
    def _capital_forms(self) -> dict[str, str]:
        return {one: _change_first_letter(one, self._capitalised) for one in self._small_forms}

    @cached_property
    def _to_stand_ins(self) -> dict[int, str]:
        return {ord(letter): plain[0] for letter, plain in self.stand_ins.items()}

    @cached_property
    def _to_small(self) -> dict[int, int]:
        return str.maketrans(self.capital, self.small)

    @cached_property
    def _to_capital(self) -> dict[int, int]:
        return str.maketrans(self.small, self.capital)


def script_of(character: str) -> str | None:
    """Such as LATIN or CYRILLIC. Digits, punctuation and modifier letters have none."""
    if not character.isalpha() or unicodedata.category(character) == "Lm":
        return None
    return unicodedata.name(character, "UNKNOWN").partition(" ")[0]


def _change_first_letter(text: str, change: Callable[[str], str]) -> str:
    for place, character in enumerate(text):
        if character.isalnum():
            changed = change(character)
            return text[:place] + changed + text[place + 1 :] if len(changed) == 1 else text
    return text
