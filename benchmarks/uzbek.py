"""Trains `uzbek-crnn` on synthetic Uzbek words, and reads other words with and without a lexicon.

python -m benchmarks.uzbek WORD_LIST [--keep FOLDER]
"""

import argparse
import random
import tempfile
from pathlib import Path

from benchmarks.recognizer import jazu, report
from jazu.recognizer.language.word_lists import read_word_list
from jazu.recognizer.synthetic.texts import spelt_in
from jazu.text.alphabets import ALPHABETS

LEXICON_WORDS = 50_000
CROPS = {"train": 12_000, "test": 1000}
MINUTES = 25


def measure(word_list: Path, folder: Path) -> None:
    alphabet = ALPHABETS["uz-latin"]
    known = sorted(spelt_in(alphabet, read_word_list(word_list, alphabet=alphabet)))
    words = random.Random(0).sample(known, min(LEXICON_WORDS, len(known)))
    lexicon, model = folder / "lexicon.txt", folder / "uzbek.jazu"
    lexicon.write_text("\n".join(words), "utf-8")
    # The two parts share no word of the list, so the network cannot have learnt the lexicon by heart.
    for seed, (part, count) in enumerate(CROPS.items()):
        own = folder / f"{part}.txt"
        own.write_text("\n".join(words[seed :: len(CROPS)]), "utf-8")
        jazu("synth", folder / part, "--alphabet", "uz-latin", "--words", own, "--count", count, "--seed", seed)
    jazu("train", folder / "train", "--arch", "uzbek-crnn", "--minutes", MINUTES, "--out", model)
    report("greedy", folder / "test", model)
    report("snapped to the lexicon", folder / "test", model, "--lexicon", lexicon, "--snap")
    report("beam search with the lexicon", folder / "test", model, "--lexicon", lexicon)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("word_list", type=Path, help="Uzbek words in Latin letters")
    parser.add_argument("--keep", type=Path, help="a new folder for the crops and the model")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        measure(arguments.word_list, folder)


if __name__ == "__main__":
    main()
