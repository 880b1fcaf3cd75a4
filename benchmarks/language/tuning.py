"""Fits a model's decoding settings and confidences on development words, none of which are reported.

    python -m benchmarks.language.tuning [--model FILE] [--write] [--data FOLDER] [DATASET ...]

The words are a sample of words/ru19/train, the writers of words/dhsd/train that the starter leaves out, synthetic
Kazakh made hard, plain names and misspellings, and each DATASET (a folder with labels.tsv).
No alphabet is given: each set's language is detected, as `jazu evaluate` would.
"""

from dataclasses import replace
from pathlib import Path

from benchmarks.language import word_sets
from benchmarks.language.commands import parser_for
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.decoding.fitting import RANGES, HeldOut, fit_confidence, fit_ink_calibration, fit_weights
from jazu.recognizer.decoding.language_decoder import adapted_to, leading_language
from jazu.recognizer.decoding.settings import DecodingSettings
from jazu.recognizer.evaluation.scores import ScoredReading, score
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader

CROPS = 400
ODD_CROPS = 200
ODD_SEED = 1  # The reported odd words have another.
ODD_IMPORTANCE = 8.0
DATASET_IMPORTANCE = 2.0
KAZAKH_IMPORTANCE = 2.0
# A softer ink and a heavier language stand in for each other, so moving one setting at a time can stop early.
STARTS = (DecodingSettings(), DecodingSettings(temperature=1.9, weight=0.5, half_doubt=0.3))
LEAST_GAIN_ERRORS = 0.5  # The settings before are only defaults, so a slight gain will do.


def development_sets(model: ModelFile, data: Path, datasets: list[Path]) -> dict[str, HeldOut]:
    reader = Reader(model)

    def held_out(words: word_sets.Words, importance: float = 1.0) -> HeldOut:
        outputs = reader.look(pixels for pixels, _ in words)
        return HeldOut(adapted_to(reader.text_decoder, outputs), outputs, [text for _, text in words], importance)

    sets = {
        "ru19/train": held_out(word_sets.old_russian(data, CROPS)),
        "hard synthetic Kazakh": held_out(word_sets.hard_kazakh(data, CROPS), KAZAKH_IMPORTANCE),
    }
    if "ß" in model.alphabet:
        sets["dhsd/train, writers left out"] = held_out(word_sets.german(data, CROPS))
    sets |= {folder.name: held_out(word_sets.from_folder(folder, CROPS), DATASET_IMPORTANCE) for folder in datasets}
    kinds = word_sets.odd_words(data, ODD_CROPS, ODD_SEED, neat=True)
    odd = kinds["made-up names"] + kinds["misspellings"]
    # Odd words come among ordinary ones, so they are read as those would be.
    return sets | {
        "plain odd words": replace(held_out(odd, ODD_IMPORTANCE), decoder=sets["hard synthetic Kazakh"].decoder)
    }


def describe(crops: HeldOut, model: ModelFile) -> str:
    decoder = crops.decoder.with_settings(model.settings or crops.decoder.settings)
    outputs = [replace(logits, calibration=model.calibration, text_decoder=decoder) for logits in crops.outputs]
    figures = []
    for readings in ([logits.ink_reading for logits in outputs], [logits.reading for logits in outputs]):
        scores = score(
            [ScoredReading("", label, r.text, r.confidence) for label, r in zip(crops.labels, readings, strict=True)]
        )
        figures.append(f"CER {scores.cer.value:5.1%}, ECE {scores.calibration_error:.3f}")
    return f"ink {figures[0]}; with language {figures[1]}; taken for {leading_language(decoder)}"


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("datasets", nargs="*", metavar="DATASET", type=Path)
    parser.add_argument("--write", action="store_true", help="store what is found in the model's file")
    arguments = parser.parse_args()
    # A starter has learnt from no user's labels.
    model = replace(ModelFile.load(arguments.model), labels={}, settings=None)
    sets = development_sets(model, arguments.data, arguments.datasets)
    fits = [fit_weights(list(sets.values()), start, list(RANGES), LEAST_GAIN_ERRORS) for start in STARTS]
    settings = min(fits, key=lambda fit: sum(crops.edits(fit).sum() for crops in sets.values()))
    natural = [crops for name, crops in sets.items() if name != "plain odd words"]
    model = replace(model, settings=fit_confidence(natural, settings), calibration=fit_ink_calibration(natural))
    print(model.settings, model.calibration, sep="\n")
    for name, crops in sets.items():
        print(f"{name:30}{describe(crops, model)}")
    if arguments.write:
        write_atomically(arguments.model, model.to_bytes())


if __name__ == "__main__":
    main()
