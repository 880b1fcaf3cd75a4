"""What a volunteer may type, and whether it is a copy of the picture or a message for the bot."""

import re
import tomllib
import unicodedata
from enum import StrEnum
from functools import cache
from importlib.resources import files

from jazu.core.tasks.answers import Answer
from jazu.errors import JazuError
from jazu.messages import Message
from jazu.text.alphabets import ALPHABETS, DEFAULT_ALPHABET, Alphabet, script_of
from jazu.text.cleaning import clean, loosen
from jazu.text.comparing import similarity

MAX_ANSWER_CHARACTERS = 100
MAX_ANSWER_WORDS = 8  # a badly cut crop may hold a few
_ROMAN_NUMERAL = re.compile(r"\b[IVXLC]+\b")
_WRITTEN_SYMBOLS = "№°©®™"

LIKE_THE_READING = 0.5
# A question mark, a row of dots, or a smile.
_SHRUG = re.compile(r"[?!.\s]*\?[?!.\s]*|\.{2,}|[:;=]-?[()]+|[()]{2,}")
_WITHOUT_LAYOUT = str.maketrans(
    {a: b[0] for a, b in ALPHABETS[DEFAULT_ALPHABET].typed_without_layout.items()} | {"ы": "и"}
)


class Refusal(StrEnum):
    EMPTY = "empty"
    TOO_LONG = "too_long"
    SYMBOLS = "symbols"
    WRONG_LAYOUT = "wrong_layout"
    UNCONFIRMED = "unconfirmed"
    REPEATED = "repeated"

    @property
    def asks_to_confirm(self) -> bool:
        return self in (Refusal.UNCONFIRMED, Refusal.REPEATED)


class UnusableAnswer(JazuError):
    """The text is not stored, and the volunteer keeps the crop."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(Message(f"refusal.{refusal}", most=MAX_ANSWER_CHARACTERS))
        self.refusal = refusal


def usable_text(typed: str, alphabet: Alphabet) -> str:
    """Return the cleaned text, or raise UnusableAnswer."""
    if len(typed) > MAX_ANSWER_CHARACTERS or len(typed.split()) > MAX_ANSWER_WORDS or typed.strip().count("\n") > 1:
        raise UnusableAnswer(Refusal.TOO_LONG)
    if not (text := clean(typed, alphabet)):
        raise UnusableAnswer(Refusal.EMPTY)
    if any(map(_is_unwritable, text)):
        raise UnusableAnswer(Refusal.SYMBOLS)
    if not {script_of(letter) for letter in _ROMAN_NUMERAL.sub("", text)} <= {None, *alphabet.scripts}:
        raise UnusableAnswer(Refusal.WRONG_LAYOUT)
    return text


def _is_unwritable(character: str) -> bool:
    is_emoji = character >= "\U0001f000" or unicodedata.category(character) in ("So", "Me")
    return unicodedata.category(character).startswith("C") or (is_emoji and character not in _WRITTEN_SYMBOLS)


def may_be_chatter(text: str, reading: str | None) -> bool:
    if _SHRUG.fullmatch(text) or (key := _phrase_key(text)) in _phrases("always"):
        return True
    return key in _phrases("small_talk") and similarity(key, _phrase_key(reading or "")) < LIKE_THE_READING


def _phrase_key(text: str) -> str:
    return loosen(text).translate(_WITHOUT_LAYOUT)


@cache
def _phrases(kind: str) -> frozenset[str]:
    languages = tomllib.loads((files("jazu.text") / "chatter.toml").read_text(encoding="utf-8"))
    return frozenset(_phrase_key(phrase) for language in languages.values() for phrase in language[kind])


def may_be_sent_twice(answer: Answer, last: Answer | None, alphabet: Alphabet) -> bool:
    """Whether it is the last picture's answer again, from somebody who has not seen the next picture arrive."""
    if last is None or last.crop_id == answer.crop_id or not (last.text and answer.text):
        return False
    text, *before = (alphabet.fold_case(one) for one in (answer.text, last.text, clean(last.raw_text or "", alphabet)))
    return text in before and text != alphabet.fold_case(answer.reading or "")
