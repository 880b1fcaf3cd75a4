"""The project's models: what they may train on, which one is used, and whether it has a say."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from jazu.core.label import Label
from jazu.core.model_trust import Proof
from jazu.datasets.splits import SplitPlan
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.splits import labels_with_splits
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.store import models
from jazu.store.queries import labels, progress
from jazu.store.queries.models import Origin, all_models
from jazu.text.distance import error_rates

FEWEST_VALIDATION_LABELS = 30
RESERVED_SHARE = 0.15
MOST_VALIDATION_LABELS = 5000
MOST_PROOF_LABELS = 1000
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
    """With too few writers to fill the validation split, a share of the training split stands in for it."""
    found = list(labels_with_splits(campaign.engine))
    has_validation = sum(side == "val" for _, side in found) >= FEWEST_VALIDATION_LABELS

    def side_of(side: str | None, label: Label) -> str | None:
        reserved = side == "train" and not has_validation and SplitPlan().lot(f"{label.fingerprint}+") < RESERVED_SHARE
        return "val" if reserved else side

    return [label for label, side in found if side_of(side, label) == split]


def with_images(campaign: Campaign, wanted: Iterable[Label]) -> Iterator[tuple[CropImage, str]]:
    remaining = iter(wanted)
    while batch := list(islice(remaining, _BATCH_CROPS)):
        with campaign.engine.connect() as connection:
            images = labels.images_of(connection, [label.crop_id for label in batch])
        yield from ((images[label.crop_id], label.text) for label in batch)


def accepted_label_counts(campaign: Campaign) -> Counter[str]:
    with campaign.engine.connect() as connection:
        return labels.label_counts(connection)


def offer_model(
    campaign: Campaign, model: ModelFile, origin: Origin = Origin.TRAINED, *, promote: bool = True
) -> Offer:
    """Store the model, and use it if it beats the one in use."""
    ensure_starter(campaign)
    rival = campaign.model
    seen = model.trained_on | (rival.reader.model.trained_on if rival else frozenset())
    unseen = [label for label in labels_in(campaign, "val") if label.fingerprint not in seen][-MOST_VALIDATION_LABELS:]
    cer = _cer(campaign, Reader(model), unseen) if unseen else None
    rival_cer = _cer(campaign, rival.reader, unseen) if unseen and rival else None
    promoted = promote and (rival is None or (cer is not None and rival_cer is not None and cer < rival_cer))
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
            model_id = models.roll_back(connection)
        else:
            models.choose_model(connection, model_id)
    campaign.refresh()
    prove_model(campaign)
    return model_id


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
        newest = labels.stream_labels(connection, labels.LabelFilter(human_only=True), order="decided_at DESC")
        unseen = (label for label in newest if label.fingerprint not in model.reader.model.trained_on)
        chosen = list(islice(unseen, MOST_PROOF_LABELS))
        newest.close()
    proof = Proof(len(chosen), _cer(campaign, model.reader, chosen) if chosen else 1.0)
    with campaign.engine.begin() as connection:
        values = {"proof_labels": proof.labels, "proof_cer": proof.cer, "proved_at_labels": accepted}
        if proof.holds and not model.stored.proof.holds:
            values["read_up_to"] = 0  # now that it has a say, it looks at the labels again
        models.change_model(connection, model.stored.id, **values)
    campaign.refresh()


def _cer(campaign: Campaign, reader: Reader, wanted: list[Label]) -> float:
    readings = reader.read(image.pixels() for image, _ in with_images(campaign, wanted))
    return error_rates((label.text, reading.text) for label, reading in zip(wanted, readings, strict=True)).cer
