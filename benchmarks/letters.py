"""Trains `letters`, and has `jazu recognize` read printed pages in fonts that it never saw.

python -m benchmarks.letters [--model FILE] [--keep FOLDER]
"""

import argparse
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

import matplotlib
import numpy as np

from benchmarks.recognizer import jazu
from jazu.images import encode_jpeg
from jazu.recognizer.evaluation.scores import ScoredReading, score
from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.printed import FAMILIES, print_faces, print_page
from jazu.recognizer.training.networks.letters import ALPHABET

MINUTES = 5
PAGES = 8  # for each family
SENTENCES = 8  # on a page
# Letter by letter, which makes plausible Kazakh Latin, though not always its right spelling.
TO_LATIN = str.maketrans(
    dict(zip("аәбвгғдезийкқлмнңоөпрстуұүфхһшыіэж", "aäbvgğdeziikqlmnñoöprstuūüfhhşyıej", strict=True))
    | {"ё": "io", "ц": "ts", "ч": "tş", "щ": "ştş", "ъ": "", "ь": "", "ю": "iu", "я": "ia"}
)


@dataclass(frozen=True)
class MatplotlibFace(Face):
    @property
    def path(self) -> str:
        return f"{matplotlib.get_data_path()}/fonts/ttf/{self.family}.ttf"


def families() -> dict[str, dict[str, list[Face]]]:
    found = {
        split: {name: [face for face in print_faces(split) if face.family == name] for name in FAMILIES[split]}
        for split in ("val", "test")
    }
    others = ("DejaVuSans", "DejaVuSansMono", "DejaVuSerif")
    return found | {"other": {name: [MatplotlibFace(name), MatplotlibFace(f"{name}-Bold")] for name in others}}


def letters_only(text: str) -> str:
    """The model has no capitals, digits or punctuation to answer with."""
    words = ("".join(filter(ALPHABET.small.__contains__, word)) for word in ALPHABET.fold_case(text).split())
    return " ".join(filter(None, words))


def measure(model: Path, sentences: list[str], folder: Path, splits: list[str]) -> None:
    for split in splits:
        results = {}
        for name, faces in families()[split].items():
            truths = {}
            for seed in range(PAGES):
                seed_of_page = [seed, *name.encode()]
                random = np.random.default_rng(seed_of_page)
                words = " ".join(random.choice(sentences, SENTENCES)).split()
                page = folder / f"{name} {seed}.jpg"
                page.write_bytes(encode_jpeg(print_page(words, faces, int(random.integers(2**32))).pixels))
                truths[str(page)] = letters_only(" ".join(words))
            readings = map(json.loads, jazu("recognize", *truths, "--model", model, "--json").splitlines())
            results[name] = [
                ScoredReading(r["image"], truths[r["image"]], " ".join(r["text"].split()), 0) for r in readings
            ]
        results[f"all of {split}"] = [result for own in results.values() for result in own]
        for name, own in results.items():
            scores = score(own)
            cer, words = scores.cer, sum(len(result.label.split()) for result in own)
            print(
                f"{name}: CER {cer.value:.1%} ({cer.low:.1%} to {cer.high:.1%}), WER {scores.wer.value:.1%} of {words}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("splits", nargs="*", metavar="SPLIT", default=["val", "test", "other"])
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds text/")
    parser.add_argument("--model", type=Path, help="in place of training one")
    parser.add_argument("--keep", type=Path, help="a folder for the model and the pages")
    arguments = parser.parse_args()
    lines = (arguments.data / "text/kk_ktb_sentences.txt").read_text("utf-8").lower().splitlines()
    sentences = [ALPHABET.with_capital_start(line.translate(TO_LATIN)) for line in lines]
    sentences = [sentence for sentence in sentences if all(face.can_set(sentence) for face in print_faces())]
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        model = arguments.model or folder / "letters.jazu"
        if not arguments.model:
            print(jazu("train", "--arch", "letters", "--minutes", MINUTES, "--out", model), end="")
        measure(model, sentences, folder, arguments.splits)


if __name__ == "__main__":
    main()
