"""Builds the shipped spelling models again.

python -m tools.spelling_models --data FOLDER --hunspell kk_KZ.dic --uzbek words.txt [NAME ...]
"""

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path

from jazu.errors import JazuError
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.language.scripts import SHIPPED, model_path
from jazu.recognizer.language.spelling_model import train_spelling
from tools.spelling_models.sources import Sources

MOST_NGRAMS = {
    "kk": 1_000_000,
    "ru": 1_000_000,
    "ru-old": 500_000,
    "de": 400_000,
    "en": 200_000,
    "kk-latin": 250_000,
    "uz-latin": 250_000,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(SHIPPED), help="by default all")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds text/ and words/dhsd/")
    parser.add_argument("--hunspell", type=Path, default=Path("/usr/share/hunspell/kk_KZ.dic"))
    parser.add_argument("--uzbek", type=Path, default=Sources.uzbek_list, help="Tesseract's Uzbek words, as a list")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SHIPPED):
        parser.error(f"there is no spelling model named {min(unknown)}")
    if not find_spec("wordfreq"):
        parser.error("building needs the wordfreq package: pip install wordfreq==3.1.1")
    sources = Sources(arguments.data, arguments.hunspell, arguments.uzbek)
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
