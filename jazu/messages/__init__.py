"""All that jazu says to people, errors included. Each language has a folder of catalogues here.

In a text, `{name}` stands for a value, and `{count:page|pages}` for the form that goes with it. Maintainers write such
texts too, so this is not `str.format`, which can reach into the objects that it is given.
"""

import json
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any, Self, cast

LANGUAGES = {"kk": "Қазақша", "ru": "Русский", "en": "English"}
DEFAULT_LANGUAGE = "en"
PLURAL_FORMS = {"kk": 1, "en": 2, "ru": 3}
_PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]*))?\}")

Wordings = Mapping[tuple[str, str], str]  # a campaign's own texts, by language and key


class Message(str):
    """A key of the catalogues with its values, for when it is not yet known who will read it.

    As a string it is the English text. A value may be a message itself; any other is shown untouched.
    """

    key: str
    values: Mapping[str, object]

    def __new__(cls, key: str, /, **values: object) -> Self:
        message = super().__new__(cls, fill(catalogue(DEFAULT_LANGUAGE)[key], values, DEFAULT_LANGUAGE))
        message.key, message.values = key, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Message, self.key, **self.values), ()


@dataclass(frozen=True)
class Messages:
    language: str
    wordings: Wordings = field(default_factory=dict)

    def __call__(self, key: str, /, **values: object) -> str:
        return fill(self.template(key), {name: self.text(value) for name, value in values.items()}, self.language)

    def text(self, value: object) -> str:
        """A message in this language, and anything else as it is."""
        return self(value.key, **value.values) if isinstance(value, Message) else str(value)

    def template(self, key: str) -> str:
        """A campaign's own wording is passed over once it names a value that the message no longer has."""
        original, own = catalogue(self.language)[key], self.wordings.get((self.language, key))
        return own if own and placeholders_in(own) <= placeholders_in(original) else original

    def translation(self, key: str) -> str | None:
        """For a text whose original is in the code, which a catalogue need not have."""
        return self.template(key) if key in catalogue(self.language) else None


def joined(texts: Sequence[str], between: str) -> str:
    """As `str.join` does, but the messages among the texts can still be translated."""
    if len(texts) < 2:
        return texts[0] if texts else ""
    half = len(texts) // 2  # by halves, so that thousands do not nest too deeply
    return Message(
        "error.both", first=joined(texts[:half], between), between=between, second=joined(texts[half:], between)
    )


def with_values(text: str, change: Callable[[str], str]) -> str:
    """Change a plain text, or each plain value of a message."""
    if not isinstance(text, Message):
        return change(str(text))
    return Message(text.key, **{name: with_values(cast(str, one), change) for name, one in text.values.items()})


def to_stored(text: str) -> str:
    """For the database. Its English text goes along, in case a later release lacks the key."""

    def plain(value: object) -> object:
        if not isinstance(value, Message):
            return str(value)
        return {"key": value.key, "values": {name: plain(one) for name, one in value.values.items()}, "text": value}

    return json.dumps({"message": plain(text)})


def from_stored(stored: str) -> str:
    """Earlier releases stored plain English."""

    def rebuilt(value: Any) -> str:
        if isinstance(value, str):
            return value
        try:
            return Message(value["key"], **{name: rebuilt(one) for name, one in value["values"].items()})
        except KeyError:
            return value["text"]

    try:
        return rebuilt(json.loads(stored)["message"])
    except (ValueError, LookupError, TypeError):
        return stored


def known_language(*wishes: str | None) -> str | None:
    """The first of the language codes, such as `ru` or `kk-KZ`, that has a catalogue."""
    codes = (wish.strip()[:2].lower() for wish in wishes if wish and not wish.strip()[2:3].isalpha())
    return next((code for code in codes if code in LANGUAGES), None)


def messages_for(*wishes: str | None) -> Messages:
    return Messages(known_language(*wishes) or DEFAULT_LANGUAGE)


@cache
def catalogue(language: str) -> dict[str, str]:
    files = sorted((Path(__file__).parent / language).glob("*.toml"))
    sections = (section for file in files for section in tomllib.loads(file.read_text(encoding="utf-8")).items())
    return {f"{name}.{key}": text for name, section in sections for key, text in section.items()}


def fill(template: str, values: Mapping[str, object], language: str) -> str:
    def value_for(found: re.Match[str]) -> str:
        if found[2] is None:
            return str(values[found[1]])
        forms = found[2].split("|")
        count = int(re.sub(r"\D", "", str(values[found[1]])) or 0)  # it may come with separators
        return forms[min(_plural_form(count, language), len(forms) - 1)]

    return _PLACEHOLDER.sub(value_for, template)


def placeholders_in(template: str) -> set[str]:
    return {name for name, _ in _PLACEHOLDER.findall(template)}


def plural_forms_in(template: str) -> list[list[str]]:
    return [forms.split("|") for _, forms in _PLACEHOLDER.findall(template) if forms]


def has_stray_brace(template: str) -> bool:
    return bool(set("{}") & set(_PLACEHOLDER.sub("", template)))


def _plural_form(count: int, language: str) -> int:
    if language != "ru":
        return int(count != 1)
    if 11 <= count % 100 <= 14:
        return 2
    return 0 if count % 10 == 1 else 1 if 2 <= count % 10 <= 4 else 2
