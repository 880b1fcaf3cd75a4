"""The project's models: what they may train on, which one is used, and whether it is proven."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from sqlalchemy import Connection

from jazu.core.label import Label
from jazu.core.model_promotion import SplitLabels, beats, labels_to_compare_on, with_enough_validation
from jazu.core.model_trust import Proof, labels_to_prove_on
from jazu.datasets.splits import SplitPlan
from jazu.errors import JazuError
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.splits import labels_with_splits
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.store import models
from jazu.store.queries import labels, progress
from jazu.store.queries.models import Origin, all_models, last_two_in_use
from jazu.text.distance import error_rates

_BATCH_CROPS = 256


@dataclass(frozen=True)
class Offer:
    """A new model's error beside that of the model in use, on validation labels that neither trained on."""

    model_id: int
    promoted: bool
    labels: int
    cer: float | None
    rival_cer: float | None

    def __str__(self) -> str:
        outcome = f"Model {self.model_id} is " + ("now in use" if self.promoted else "stored but not in use")
        if self.cer is None:
            return f"{outcome}: there are no validation labels to compare on."
        rival = "" if self.rival_cer is None else f", against {self.rival_cer:.1%} for the model it was compared with"
        return f"{outcome}: CER {self.cer:.1%} on {self.labels} validation labels{rival}."


def labels_in(campaign: Campaign, split: str) -> list[Label]:
    return [label for label, side in _split_labels(campaign) if side == split]


def with_images(campaign: Campaign, wanted: Iterable[Label]) -> Iterator[tuple[CropImage, str]]:
    remaining = iter(wanted)
    while batch := list(islice(remaining, _BATCH_CROPS)):
        with campaign.engine.connect() as connection:
            images = labels.images_of(connection, [label.crop_id for label in batch])
        yield from ((images[label.crop_id], label.text) for label in batch)


def accepted_label_counts(campaign: Campaign) -> Counter[str]:
    with campaign.engine.connect() as connection:
        return labels.label_counts(connection)


def project_language(campaign: Campaign) -> Language:
    """It knows every label, so a model must not be scored with it."""
    return Language(campaign.chosen_alphabet, accepted_label_counts(campaign))


def offer_model(
    campaign: Campaign, model: ModelFile, origin: Origin = Origin.TRAINED, *, promote: bool = True
) -> Offer:
    """Store the model, and use it if it beats the one in use."""
    ensure_starter(campaign)
    rival = campaign.model
    seen = model.trained_on | (rival.reader.model.trained_on if rival else frozenset())
    unseen = labels_to_compare_on(_split_labels(campaign), seen)
    cer = _cer(campaign, Reader(model).in_language(Language(campaign.chosen_alphabet)), unseen) if unseen else None
    rival_cer = _cer(campaign, rival.reader, unseen) if unseen and rival else None
    promoted = promote and (rival is None or beats(cer, rival_cer))
    with campaign.engine.begin() as connection:
        model_id = models.add_model(connection, model.to_bytes(), model.architecture, origin, len(model.trained_on))
        models.change_model(connection, model_id, validation_cer=cer)
    if promoted:
        use_model(campaign, model_id)
    return Offer(model_id, promoted, len(unseen), cer, rival_cer)


def use_model(campaign: Campaign, model_id: int | None) -> int:
    """With no id, roll back to the model in use before this one."""
    with campaign.engine.begin() as connection:
        if model_id is None:
            model_id = _drop_model_in_use(connection)
        elif model_id not in [model.id for model in all_models(connection)]:
            raise JazuError(f"The project has no model {model_id}; `jazu models` lists them.")
        models.choose_model(connection, model_id)
    campaign.refresh()
    prove_model(campaign)
    return model_id


def add_and_use_model(campaign: Campaign, model: ModelFile) -> int:
    """For a model that a maintainer has chosen, so it need not beat the one in use."""
    return use_model(campaign, offer_model(campaign, model, Origin.ADDED, promote=False).model_id)


def ensure_starter(campaign: Campaign) -> None:
    """A project with no model gets the shipped one."""
    with campaign.engine.begin() as connection:
        models.lock_models(connection)
        if not all_models(connection):
            starter = ModelFile.load(starter_path())
            model_id = models.add_model(connection, starter.to_bytes(), starter.architecture, Origin.STARTER, 0)
            models.choose_model(connection, model_id)
    campaign.refresh()


def prove_model(campaign: Campaign) -> None:
    """Measure the model in use on the newest labels that people settled and that it did not train on."""
    if (model := campaign.model) is None:
        return
    with campaign.engine.connect() as connection:
        accepted = progress.campaign_progress(connection).accepted
        newest = labels.stream_labels(connection, order="decided_at DESC")
        chosen = labels_to_prove_on(newest, model.reader.model.trained_on)
        newest.close()
    proof = Proof(len(chosen), _cer(campaign, model.reader, chosen, by_ink=True) if chosen else 1.0)
    with campaign.engine.begin() as connection:
        values = {"proof_labels": proof.labels, "proof_cer": proof.cer, "proved_at_labels": accepted}
        if proof.holds and not model.stored.proof.holds:
            values["read_up_to"] = 0  # now that it is proven, it looks at the labels again
        models.change_model(connection, model.stored.id, **values)
    campaign.refresh()


def _split_labels(campaign: Campaign) -> SplitLabels:
    found = list(labels_with_splits(campaign.engine))
    return with_enough_validation(found, lambda label: SplitPlan().lot(f"{label.fingerprint}+"))


def _drop_model_in_use(connection: Connection) -> int:
    """Return the id of the one before it."""
    newest_two = last_two_in_use(connection)
    if len(newest_two) < 2:
        raise JazuError("No other model was in use before this one.")
    models.change_model(connection, newest_two[0].id, chosen_at=None)
    return newest_two[1].id


def _cer(campaign: Campaign, reader: Reader, wanted: list[Label], *, by_ink: bool = False) -> float:
    crops = (image.pixels() for image, _ in with_images(campaign, wanted))
    readings = reader.map_logits(lambda look: look.ink_reading if by_ink else look.reading, crops)
    return error_rates((label.text, reading.text) for label, reading in zip(wanted, readings, strict=True)).cer
