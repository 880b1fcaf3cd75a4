"""Which characters may be read, and which spelling models judge them.

Cursive letters of two scripts often look the same, and the network is not taught to tell them apart. So a crop is read
once in each script that it may be in, with the other classes left out.
"""

import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from jazu.recognizer.language.text_shapes import CAPITAL_SHARES, capital_share_of
from jazu.text.alphabets import Alphabet, script_of

_FOLDER = Path(__file__).with_name("models")

TextCounts = Mapping[str, int]

# A spelling model is asked only where this share of its letters can be read.
LEAST_READABLE_SHARE = 0.85
# The share of words that follow no spelling model; and that share if the alphabet has letters that no model knows.
ANY_STRING_SHARE = 0.02
ANY_STRING_SHARE_IN_OTHER_LANGUAGE = 0.5
# With this many labels, their scripts count as much as what was expected before.
LABELS_TO_HALF_BELIEVE = 10
LEAST_SCRIPT_SHARE = 0.002


class Shipped(NamedTuple):
    """A spelling model that comes with jazu, as `models/index.toml` lists it."""

    title: str
    letters: str
    share: float  # of words, while nothing is known about the crops


SHIPPED = {name: Shipped(**keys) for name, keys in tomllib.loads((_FOLDER / "index.toml").read_text("utf-8")).items()}


def model_path(name: str) -> Path:
    return _FOLDER / f"{name}.npz"


@dataclass(frozen=True)
class Language:
    """What is known of the texts before they are read. With nothing given, every shipped language is expected."""

    alphabet: Alphabet | None = None
    labels: TextCounts = field(default_factory=dict)  # their spelling is favoured, and their letters can be read
    lexicon: TextCounts = field(default_factory=dict)  # its spelling is favoured


@dataclass(frozen=True)
class Script:
    name: str
    characters: str  # in the network's order, with its digits and punctuation
    share: float  # of the crops
    spelling_shares: Mapping[str, float]  # of the words, for each shipped model; the rest are any string
    capital_share: float  # of the words


def scripts_for(characters: str, learnt_labels: TextCounts | None, language: Language) -> list[Script]:
    """The likeliest first. `learnt_labels` are the network's, as in `ModelFile`."""
    alphabet, labels = language.alphabet, Counter(learnt_labels) | Counter(language.labels)
    if alphabet and 2 * len(set(alphabet.small) & set(characters)) < len(alphabet.small):
        alphabet = None  # The network is for another alphabet, and would have nothing left to read.
    letters = {character for character in characters if character.isalpha()}
    if alphabet and learnt_labels is not None:
        letters &= {*alphabet.small, *alphabet.capital, *"".join(labels).lower(), *"".join(labels).upper()}
    groups = _letters_by_script(letters, learnt_labels, alphabet)
    label_scripts: Counter[str] = Counter()
    for text, count in labels.items():
        label_scripts[_main_script(text)] += count
    spellings = {name: _spelling_shares(group, alphabet) for name, group in groups.items()}
    expected = {name: _expected_share(name, spellings[name], alphabet) for name in groups}
    weights = {
        name: LABELS_TO_HALF_BELIEVE * share / sum(expected.values()) + label_scripts[name]
        for name, share in expected.items()
    }
    capital_share = capital_share_of(labels, CAPITAL_SHARES[0], LABELS_TO_HALF_BELIEVE)
    return [
        Script(
            name,
            "".join(character for character in characters if character in groups[name] or not character.isalpha()),
            max(weights[name] / sum(weights.values()), LEAST_SCRIPT_SHARE),
            spellings[name],
            capital_share,
        )
        for name in sorted(groups, key=lambda name: (-weights[name], name))
    ]


def _letters_by_script(
    letters: set[str], learnt_labels: TextCounts | None, alphabet: Alphabet | None
) -> dict[str, set[str]]:
    names = {script for letter in letters if (script := script_of(letter))}
    if learnt_labels is None or len(names) < 2 or (alphabet and len(alphabet.scripts) > 1):
        return {_main_script("".join(sorted(letters))): letters}
    groups = {name: {letter for letter in letters if script_of(letter) in (name, None)} for name in names}
    # A network that was taught to mix scripts in one text may go on doing so.
    for text in learnt_labels:
        groups.get(_main_script(text), set()).update(letters.intersection(text))
    return groups


def _main_script(text: str) -> str:
    scripts = [script for script in map(script_of, text) if script]
    return max(sorted(set(scripts)), key=scripts.count, default="")


def _expected_share(script: str, spelling_shares: Mapping[str, float], alphabet: Alphabet | None) -> float:
    if alphabet:
        return 1.0 if script in alphabet.scripts else LEAST_SCRIPT_SHARE
    return LEAST_SCRIPT_SHARE + sum(SHIPPED[name].share for name in spelling_shares)


def _spelling_shares(letters: set[str], alphabet: Alphabet | None) -> dict[str, float]:
    small = {letter for letter in letters if not letter.isupper()}
    fitting = {
        name: set(model.letters)
        for name, model in SHIPPED.items()
        if len(small.intersection(model.letters)) >= LEAST_READABLE_SHARE * len(model.letters)
    }
    any_string = ANY_STRING_SHARE
    if alphabet is None or 2 * len(small.intersection(alphabet.small)) < len(small):
        weights = {name: SHIPPED[name].share for name in fitting}
    else:
        own = set(alphabet.small)
        # A language that can be written in the alphabet is likelier than one that needs other letters.
        weights = {name: 1 / (1 + len(own - known)) / (1 + len(known - own)) ** 2 for name, known in fitting.items()}
        if not any(own <= known for known in fitting.values()):
            any_string = ANY_STRING_SHARE_IN_OTHER_LANGUAGE
    return {name: (1 - any_string) * weight / sum(weights.values()) for name, weight in weights.items()}
