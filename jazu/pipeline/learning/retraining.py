"""Trains a candidate on the project's labels and on its crops that have none."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from jazu.core.actors import JAZU, Action, Actor
from jazu.errors import BadFile, NothingToLearn
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.learning.models import Offer, offer_model
from jazu.pipeline.learning.project_crops import labels_in, unlabelled_in, with_images
from jazu.pipeline.learning.schedule import Activity, is_training_due, record_training, reporting
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.store.consensus import progress

if TYPE_CHECKING:
    from jazu.recognizer.training.loop import OnStep
    from jazu.recognizer.training.trainer import Trainer

# More would take long to load, and each would be met hardly once.
UNLABELLED_CROPS_A_MINUTE = 4000


class ProjectTraining:
    """One training on the project's training split, in the foreground or the background."""

    def __init__(self, campaign: Campaign, actor: Actor, trainer: "Trainer") -> None:
        self._campaign, self._actor, self._trainer = campaign, actor, trainer
        with campaign.read() as connection:
            self._counts = progress.campaign_progress(connection)

    def add_labels(self, on_error: Callable[[BadFile], None]) -> None:
        from jazu.recognizer.training.trainer import UnfitLabel

        for label, image in with_images(self._campaign, labels_in(self._campaign, "train")):
            try:
                self._trainer.add(image.pixels(), label.text, image.fingerprint)
            except UnfitLabel as error:
                on_error(error.left_out(Message("training.crop", id=label.crop_id)))

    def add_unlabelled(self, minutes: float) -> None:
        most = round(UNLABELLED_CROPS_A_MINUTE * max(minutes, 1))
        for _, image in with_images(self._campaign, unlabelled_in(self._campaign, "train")[:most]):
            self._trainer.add_unlabelled(image.pixels(), image.fingerprint)

    def run(self, train: Callable[["OnStep"], ModelFile]) -> ModelFile:
        """The console follows the steps that `train` reports."""
        activity = Activity("learning", self._trainer.label_count, self._trainer.unlabelled_count)
        with reporting(self._campaign, activity) as report:
            report(0.0)
            return train(lambda done, _: report(done))

    def offer(self, model: ModelFile) -> Offer:
        offer = offer_model(self._campaign, self._actor, model)
        self.record()
        return offer

    def record(self) -> None:
        with self._campaign.write(self._actor, Action.CHANGE_MODELS) as connection:
            record_training(connection, self._counts)


def train_candidate(campaign: Campaign, minutes: float) -> str | None:
    """Return a sentence on the outcome, or None if another worker was quicker."""
    if not minutes or not is_training_due(campaign):
        return None
    from jazu.recognizer.training.trainer import Trainer

    # Always from the starter, so that no misreading is handed down from one model to the next.
    trainer = Trainer(language=Language(campaign.chosen_alphabet))
    training = ProjectTraining(campaign, JAZU, trainer)
    training.add_labels(on_error=lambda _: None)
    training.add_unlabelled(minutes)
    try:
        return str(training.offer(training.run(lambda on_step: trainer.train(60 * minutes, on_step))))
    except NothingToLearn as error:
        training.record()
        return f"No model was trained. {error}"
