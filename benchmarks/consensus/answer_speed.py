"""The CPU time that judging one real word crop with two typed answers takes, without the database.

python -m benchmarks.consensus.answer_speed [--data FOLDER]

Each crop is met once, so a cache helps only where the pages themselves repeat a word.
"""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from statistics import mean, quantiles
from typing import Any

from benchmarks.consensus.simulation import plan_of
from benchmarks.consensus.volunteers import WITHOUT_LAYOUT, draw_crowd
from jazu.core.consensus.evidence import Vote
from jazu.core.consensus.model_evidence import ModelEvidence
from jazu.core.consensus.rules import Rules
from jazu.core.consensus.verdicts import CropEvidence, Verdict, decide
from jazu.core.models.proof import Proof
from jazu.core.volunteers.reputation import Record, habits_of
from jazu.pipeline.campaign import ModelInUse
from jazu.pipeline.judging.model_check import ModelCheck, warm_up
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.store.models import StoredModel

SETS = ("kazakh", "ru19", "dhsd")
STORED = StoredModel(1, "crnn", "starter", 0, None, Proof(0, 1.0), 0, 0, datetime.now(UTC), 0, None, None)

Times = dict[str, list[float]]


def judged(name: str, data: Path, times: Times) -> Iterator[tuple[ModelEvidence | None, Verdict]]:
    plan, chance = plan_of(name, data), random.Random(0)
    alphabet, rules = plan.alphabet, Rules(plan.alphabet)
    model = ModelInUse(STORED, Reader.load(starter_path()).in_language(Language(alphabet)))
    crowd = draw_crowd(1, alphabet, WITHOUT_LAYOUT, chance)
    warm_up(model, alphabet)

    def timed(step: str, call: Callable[..., Any], *arguments: Any) -> Any:
        started = time.thread_time()
        result = call(*arguments)
        times[step].append(1000 * (time.thread_time() - started))
        return result

    for image, label in plan.crops:
        texts = [typist.type(label, chance) for typist in chance.sample(crowd, 2)]
        answers = [Vote(text, habits_of(Record())) for text in texts]
        (logits,) = timed("The network, for comparison", model.reader.look, [image.pixels()])
        timed("The readings, with the language and without", lambda one: (one.reading, one.ink_reading), logits)
        check = ModelCheck(model, image, alphabet, logits)
        timed("`spellings_behind`", check.spellings_behind, texts[1])
        evidence = timed("`evidence`", check.evidence, texts)
        timed("`evidence` again, for the same words", ModelCheck(model, image, alphabet, logits).evidence, texts)
        yield evidence, timed("`decide`", decide, CropEvidence(answers, evidence), rules)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    data = parser.parse_args().data
    times: dict[str, Times] = {name: defaultdict(list) for name in SETS}
    counts = [f"{name}, {len(list(judged(name, data, times[name])))} crops" for name in SETS]
    print(f"| Mean ms (99th percentile) | {' | '.join(counts)} |\n{'|---' * (1 + len(SETS))}|")
    for step in times[SETS[0]]:
        cells = (f"{mean(own[step]):.2f} ({quantiles(own[step], n=100)[-1]:.2f})" for own in times.values())
        print(f"| {step} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
