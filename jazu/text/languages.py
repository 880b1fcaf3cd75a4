"""What the bot and the console say, from one catalogue for each language."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

LANGUAGES = {"kk": "Қазақша", "ru": "Русский", "en": "English"}
DEFAULT_LANGUAGE = "en"


@dataclass(frozen=True)
class Messages:
    language: str

    def __call__(self, key: str, /, **values: object) -> str:
        return catalogue(self.language)[key].format(**values)

    def translation(self, key: str) -> str | None:
        """For a text whose original is in the code, which a catalogue need not have."""
        return catalogue(self.language).get(key)


def messages_for(*wishes: str | None) -> Messages:
    """The first of the language codes, such as `ru` or `kk-KZ`, that has a catalogue."""
    codes = (wish.strip()[:2].lower() for wish in wishes if wish and not wish.strip()[2:3].isalpha())
    return Messages(next((code for code in codes if code in LANGUAGES), DEFAULT_LANGUAGE))


@cache
def catalogue(language: str) -> dict[str, str]:
    sections = tomllib.loads((files("jazu.text") / "catalogues" / f"{language}.toml").read_text(encoding="utf-8"))
    return {f"{name}.{key}": text for name, section in sections.items() for key, text in section.items()}
