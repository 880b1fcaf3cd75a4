"""One simulated campaign: through the real pipeline and PostgreSQL, or by the published rule."""

import random
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.consensus.volunteers import WITHOUT_LAYOUT, Typist, Word, draw_crowd, draw_words
from jazu.cli.project import open_project
from jazu.core.actors import COMMAND_LINE
from jazu.core.consensus.rules import Policy
from jazu.datasets.splits import SplitBy, SplitPlan
from jazu.images.crop_image import CropImage
from jazu.pipeline.annotating.answers import choose_spelling, confirm_case, submit_answer
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import judge_stale_crops
from jazu.pipeline.judging.moderating import set_policy
from jazu.pipeline.learning.inference import is_inference_due, run_inference
from jazu.pipeline.learning.models import add_and_use_model, ensure_starter, offer_model
from jazu.pipeline.learning.retraining import ProjectTraining
from jazu.pipeline.publishing.splits import assign_splits
from jazu.pipeline.setup import set_alphabet
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.text.alphabets import Alphabet
from jazu.text.cleaning import clean
from tests.support.projects import ScriptedVolunteer, add_page, rows

PLAIN_RULE_VOLUNTEERS = 3
ANSWERS_BETWEEN_JOBS = 25
TAP_COST = 1 / 3
SURE = 0.99
# A campaign that learns is trained once this share of its crops has been answered for.
TRAINED_AT_SHARES = (0.0, 0.3)
TRAINING_SECONDS = 90

Tally = Counter[str]  # crops, answers, taps, accepted, right, sure, sure and right


@dataclass(frozen=True)
class Plan:
    crops: list[tuple[CropImage, str]]
    alphabet: Alphabet
    dozens: int = 1  # of volunteers
    without_layout: float = WITHOUT_LAYOUT
    policy: Policy = Policy.DOUBLE
    model: ModelFile | None = None  # in place of the shipped one
    has_model: bool = True
    learns: bool = False

    def draw(self, seed: int) -> tuple[list[Word], list[Typist], random.Random]:
        chance = random.Random(seed)
        words = draw_words([clean(text, self.alphabet) for _, text in self.crops], chance)
        return words, draw_crowd(self.dozens, self.alphabet, self.without_layout, chance), chance


def by_published_rule(plan: Plan, seed: int, compared: Callable[[str], str]) -> Tally:
    """Two answers that are equal as `compared`, of at most three."""
    words, crowd, chance = plan.draw(seed)
    tally = Tally(crops=len(words))
    for word in words:
        given = set[str]()
        for typist in chance.sample(crowd, PLAIN_RULE_VOLUNTEERS):
            typed = typist.type(typist.read(word, chance), chance)
            tally["answers"] += 1
            if compared(typed) in given:
                tally.update(accepted=1, right=compared(typed) == compared(word.text))
                break
            given.add(compared(typed))
    return tally


def by_jazu(plan: Plan, seed: int) -> Tally:
    words, crowd, chance = plan.draw(seed)
    with tempfile.TemporaryDirectory() as folder, open_project(Path(folder)) as opened:
        campaign = Campaign(opened.engine, refresh_seconds=0.2)
        set_alphabet(campaign, COMMAND_LINE, plan.alphabet)
        by_crop = dict(zip(add_page(campaign, [image for image, _ in plan.crops]), words, strict=True))
        for crop_id in by_crop:  # the database's own draws know no seed
            draws = {"random_rank": chance.random(), "place": chance.random(), "id": crop_id}
            rows(campaign, "UPDATE crops SET random_rank = :random_rank WHERE id = :id", **draws)
            rows(campaign, "UPDATE queue SET position = :place WHERE crop_id = :id", **draws)
        assign_splits(campaign, COMMAND_LINE, SplitPlan(SplitBy.CROP, seed=seed))
        set_policy(campaign, COMMAND_LINE, plan.policy)
        if plan.has_model:
            ensure_starter(campaign)
        if plan.model:
            model_id = add_and_use_model(campaign, COMMAND_LINE, plan.model)
            if plan.learns:  # It stands for the shipped model, which a trained one may replace without labels.
                rows(campaign, "UPDATE models SET origin = 'starter' WHERE id = :id", id=model_id)
        tally = _work(campaign, plan, by_crop, crowd, chance)
        for crop_id, label, confidence in rows(
            campaign, "SELECT id, label, confidence FROM crops WHERE label IS NOT NULL"
        ):
            is_right, is_sure = by_crop[crop_id].text == label, confidence >= SURE
            tally.update({"accepted": 1, "right": is_right, "sure": is_sure, "sure and right": is_sure and is_right})
    return tally


def _work(campaign: Campaign, plan: Plan, words: dict[int, Word], crowd: list[Typist], chance: random.Random) -> Tally:
    everybody = [(ScriptedVolunteer(campaign, chance), typist) for typist in crowd]
    working, tally, answered = list(everybody), Tally(crops=len(words)), set[int]()
    trainings = list(TRAINED_AT_SHARES) if plan.learns else []
    while working:
        if trainings and len(answered) >= trainings[0] * len(words):
            trainings.pop(0)
            _train(campaign, plan)
        volunteer, typist = turn = chance.choice(working)
        if (crop_id := volunteer.take()) is None:
            working.remove(turn)
            continue
        read = typist.read(words[crop_id], chance)
        feedback = submit_answer(campaign, volunteer.now, crop_id, typist.type(read, chance))
        question = feedback.question if feedback else None
        if question and (tapped := typist.tap(read, list(question.choices.values()), chance)):
            key = next(key for key, word in question.choices.items() if word == tapped)
            if question.topic == "case":
                confirm_case(campaign, volunteer.now, crop_id, capital=key == "1")
            else:
                choose_spelling(campaign, volunteer.now, crop_id, key)
            tally["taps"] += 1
        working = list(everybody)
        answered.add(crop_id)
        tally["answers"] += 1
        if tally["answers"] % ANSWERS_BETWEEN_JOBS == 0:
            judge_stale_crops(campaign)
            if is_inference_due(campaign):
                run_inference(campaign)
    return tally


def _train(campaign: Campaign, plan: Plan) -> None:
    """As the background trainer does, but from the plan's model."""
    from jazu.recognizer.training.trainer import Trainer

    trainer = Trainer(start=plan.model or "starter", language=Language(plan.alphabet))
    training = ProjectTraining(campaign, COMMAND_LINE, trainer)
    training.add_labels(on_error=lambda _: None)
    training.add_unlabelled(TRAINING_SECONDS / 60)
    print(offer_model(campaign, COMMAND_LINE, trainer.train(TRAINING_SECONDS, lambda *_: None)), file=sys.stderr)
