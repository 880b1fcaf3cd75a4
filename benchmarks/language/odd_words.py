"""Whether the language mends what it should leave alone: names, capitals, numbers and misspellings.

    python -m benchmarks.language.odd_words [--model FILE] [--data FOLDER]

The words are synthetic, and are read among three times as many ordinary Kazakh words in the same kind of hand.
"""

import random

from benchmarks.language import word_sets
from benchmarks.language.commands import parser_for, read_each_way
from jazu.recognizer.evaluation.scores import score

CROPS_OF_EACH_KIND = 250
ORDINARY_CROPS = 3000
SEED = 2  # The words that settings are chosen on have another.


def main() -> None:
    arguments = parser_for(__doc__).parse_args()
    print("| Hand | Words | Crops | CER, ink alone | CER | Crops read better | Crops read worse |\n" + "|---" * 7 + "|")
    for hand, neat in (("plain", True), ("hasty", False)):
        kinds = word_sets.odd_words(arguments.data, CROPS_OF_EACH_KIND, SEED, neat)
        kinds["ordinary"] = word_sets.kazakh(arguments.data, ORDINARY_CROPS, SEED, neat)
        mixed = [(kind, word) for kind, words in kinds.items() for word in words]
        random.Random(SEED).shuffle(mixed)
        both = read_each_way(arguments.model, [word for _, word in mixed], ["--no-language"], [])
        pairs = list(zip(*both, strict=True))
        for kind in kinds:
            chosen = [pair for pair, (its_kind, _) in zip(pairs, mixed, strict=True) if its_kind == kind]
            rates = " | ".join(f"{score(results).cer.value:.1%}" for results in zip(*chosen, strict=True))
            better = sum(result.edits < by_ink.edits for by_ink, result in chosen)
            worse = sum(result.edits > by_ink.edits for by_ink, result in chosen)
            print(f"| {hand} | {kind} | {len(chosen)} | {rates} | {better} | {worse} |", flush=True)


if __name__ == "__main__":
    main()
