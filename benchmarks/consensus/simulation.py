"""A simulated campaign on real crops, through the real pipeline and PostgreSQL, beside two plain rules.

python -m benchmarks.consensus.simulation MODEL [--data FOLDER] [--seeds 5]

MODEL comes from `jazu train DATA/words/ru19/train --minutes 15 --out MODEL`.
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.consensus.volunteers import ALPHABET, Word, draw_crowd, draw_words
from jazu.cli.project import open_project
from jazu.core.verdicts import MOST_VOLUNTEERS, Policy
from jazu.datasets.dataset_reader import read_dataset
from jazu.datasets.entries import Entry
from jazu.datasets.splits import SplitBy, SplitPlan
from jazu.pipeline.annotating.answers import confirm_case, submit_answer
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.learning.inference import is_inference_due, run_inference
from jazu.pipeline.learning.models import add_and_use_model, ensure_starter
from jazu.pipeline.learning.retraining import train_candidate
from jazu.pipeline.learning.schedule import is_training_due
from jazu.pipeline.moderating.policy import set_policy
from jazu.pipeline.splits import assign_splits
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.text.cleaning import clean
from jazu.text.distance import similarity
from tests.support.projects import ScriptedVolunteer, add_page, column, rows

LEVENSHTEIN_THRESHOLD = 0.8
PLAIN_RULE_VOLUNTEERS = 3
ANSWERS_BETWEEN_JOBS = 100
TRAINING_MINUTES = 2

Tally = Counter[str]  # crops, answers, accepted, right, case, review


def plain_rule(texts: list[str], seed: int, readings: list[str] | None = None) -> Tally:
    """Two equal answers, of at most three. With readings, a pair unlike the model's needs a third equal answer."""
    chance, tally = random.Random(seed), Tally(crops=len(texts))
    crowd = draw_crowd(chance)
    for number, word in enumerate(draw_words(texts, chance)):
        votes: Counter[str] = Counter()
        for typist in chance.sample(crowd, MOST_VOLUNTEERS if readings else PLAIN_RULE_VOLUNTEERS):
            votes[typed := typist.type(word, chance)] += 1
            is_doubted = readings is not None and similarity(typed, readings[number]) < LEVENSHTEIN_THRESHOLD
            if votes[typed] == 2 + is_doubted:
                tally.update(accepted=1, right=typed == word.text, case=_differs_in_case_alone(typed, word.text))
                break
        else:
            tally["review"] += 1
        tally["answers"] += votes.total()
    return tally


def _differs_in_case_alone(label: str, truth: str) -> bool:
    return label != truth and ALPHABET.fold_case(label) == ALPHABET.fold_case(truth)


def campaign_run(entries: list[Entry], seed: int, policy: Policy, model: ModelFile | None) -> Tally:
    """A given model gives no evidence until it has proved itself here. Without one, the campaign trains its own."""
    chance = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder, open_project(Path(folder)) as opened:
        campaign = Campaign(opened.engine, refresh_seconds=0.2)
        campaign.set_alphabet(ALPHABET)
        crop_ids = add_page(campaign, [entry.load() for entry in entries])
        for crop_id in crop_ids:  # the database's own draws know no seed
            lots = {"lot": chance.random(), "place": chance.random(), "id": crop_id}
            rows(campaign, "UPDATE crops SET lot = :lot, queue_position = :place WHERE id = :id", **lots)
        assign_splits(campaign.engine, SplitPlan(SplitBy.CROP, seed=seed))
        set_policy(campaign, policy)
        ensure_starter(campaign)
        if model:
            add_and_use_model(campaign, model)
        words = draw_words([clean(entry.text, ALPHABET) for entry in entries], chance)
        words = dict(zip(crop_ids, words, strict=True))
        answers = _work(campaign, words, chance, trains=model is None)
        labels = rows(campaign, "SELECT id, label FROM crops WHERE label IS NOT NULL")
        (review,) = column(campaign, "SELECT count(*) FROM crops WHERE status = 'review'")
    right = sum(words[crop_id].text == text for crop_id, text in labels)
    case = sum(_differs_in_case_alone(text, words[crop_id].text) for crop_id, text in labels)
    return Tally(crops=len(entries), answers=answers, accepted=len(labels), right=right, case=case, review=review)


def _work(campaign: Campaign, words: dict[int, Word], chance: random.Random, trains: bool) -> int:
    crowd = [(ScriptedVolunteer(campaign, chance), typist) for typist in draw_crowd(chance)]
    working, answers = list(crowd), 0
    while working:
        volunteer, typist = turn = chance.choice(working)
        if (crop_id := volunteer.take()) is None:
            working.remove(turn)
            continue
        feedback = submit_answer(campaign, volunteer.now, crop_id, typist.type(words[crop_id], chance))
        if feedback.case_choices and (capital := typist.sees_a_capital(words[crop_id], chance)) is not None:
            confirm_case(campaign, volunteer.now, crop_id, capital=capital)
        working, answers = list(crowd), answers + 1
        if answers % ANSWERS_BETWEEN_JOBS == 0 and is_inference_due(campaign):
            run_inference(campaign)
        if trains and is_training_due(campaign):
            print(train_candidate(campaign, TRAINING_MINUTES), file=sys.stderr)
    return answers


def report(name: str, runs: list[Tally]) -> None:
    total, shares = sum(runs, Tally()), [run["right"] / run["accepted"] for run in runs]
    right = f"{total['right'] / total['accepted']:.2%} ({min(shares):.1%} to {max(shares):.1%})"
    cost, review = total["answers"] / total["accepted"], total["review"] / total["crops"]
    print(f"| {name} | {right} | {total['case'] / total['accepted']:.2%} | {cost:.2f} | {review:.1%} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    reader, seeds = Reader.load(arguments.model), range(1, arguments.seeds + 1)
    entries = read_dataset(arguments.data / "words/ru19/valid", print)
    texts = [clean(entry.text, ALPHABET) for entry in entries]
    readings = [reading.text for reading in reader.read(entry.load().pixels() for entry in entries)]

    print("| Rule | Exactly right (range of seeds) | Wrong in case alone | Answers a label | To review |")
    print("|---|---|---|---|---|")
    report("Two answers match", [plain_rule(texts, seed) for seed in seeds])
    report(f"The same, Levenshtein {LEVENSHTEIN_THRESHOLD}", [plain_rule(texts, seed, readings) for seed in seeds])
    for policy in Policy:
        report(f"`{policy}`", [campaign_run(entries, seed, policy, reader.model) for seed in seeds])
    report("`double`, from the starter, training itself", [campaign_run(entries, 1, Policy.DOUBLE, None)])


if __name__ == "__main__":
    main()
