"""The project's models: which one is used."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from jazu.core.actors import JAZU, Action, Actor
from jazu.core.consensus.labels import Label
from jazu.core.models.label_free_check import NO_WORD_COST, CheckedReading, ModelFlaw, flaw_of, wordlike_share
from jazu.core.models.promotion import beats, labels_cannot_decide, labels_to_compare_on
from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign, ModelInUse
from jazu.pipeline.judging.judge import CROPS_JUDGED_WHILE_WAITING, judge_stale_crops
from jazu.pipeline.learning.project_crops import split_labels, unlabelled_in, with_images
from jazu.pipeline.learning.proving import prove_model
from jazu.pipeline.learning.schedule import ask_for_training_on_crops
from jazu.recognizer.decoding.language_decoder import LanguageDecoder, adapted_to
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.store import models
from jazu.store.consensus import labels, verdicts
from jazu.store.models import ModelOrigin, StoredModel, all_models, last_two_in_use, model_in_use
from jazu.text.comparing import error_rates

MOST_CHECKED_CROPS = 1000


@dataclass(frozen=True)
class LabelFreeCheck:
    crops: int
    wordlike_share: float | None
    rival_wordlike_share: float | None
    refusal: ModelFlaw | None

    def __str__(self) -> str:
        figures = ""
        if self.crops:
            figures = (
                f"{self.wordlike_share:.0%} of its readings of {self.crops} unseen crops look like words, "
                f"against {self.rival_wordlike_share:.0%} for the model it was compared with"
            )
        return "; ".join(filter(None, (self.refusal and Message(f"model_refusal.{self.refusal}"), figures)))


@dataclass(frozen=True)
class Offer:
    """A new model's error beside that of the model in use, on validation labels that neither trained on."""

    model_id: int
    promoted: bool
    labels: int
    cer: float | None
    rival_cer: float | None
    check: LabelFreeCheck | None = None  # made only where the labels could not decide

    def __str__(self) -> str:
        outcome = f"Model {self.model_id} is " + ("now in use" if self.promoted else "stored but not in use")
        if self.check:
            return f"{outcome}, by the check without labels: {self.check}."
        if self.cer is None:
            return f"{outcome}: there are no validation labels to compare on."
        rival = "" if self.rival_cer is None else f", against {self.rival_cer:.1%} for the model it was compared with"
        return f"{outcome}: CER {self.cer:.1%} on {self.labels} validation labels{rival}."


def accepted_label_counts(campaign: Campaign) -> Counter[str]:
    with campaign.read() as connection:
        return labels.label_counts(connection)


def project_language(campaign: Campaign) -> Language:
    """It knows every label, so a model must not be scored with it."""
    return Language(campaign.chosen_alphabet, accepted_label_counts(campaign))


def offer_model(
    campaign: Campaign,
    actor: Actor,
    model: ModelFile,
    origin: ModelOrigin = ModelOrigin.TRAINED,
    *,
    promote: bool = True,
) -> Offer:
    """Store the model, and use it if it beats the one in use."""
    ensure_starter(campaign)
    rival = campaign.model
    seen = model.trained_on | (rival.reader.model.trained_on if rival else frozenset())
    unseen = labels_to_compare_on(split_labels(campaign), seen)
    reader = Reader(model).in_language(Language(campaign.chosen_alphabet))
    cer = _cer(campaign, reader, unseen) if unseen else None
    rival_cer = _cer(campaign, rival.reader, unseen) if unseen and rival else None
    check = None
    # Only labels can unseat a model that a maintainer added.
    if (
        promote
        and rival
        and rival.stored.origin != ModelOrigin.ADDED
        and labels_cannot_decide(len(unseen), cer, rival_cer)
    ):
        check = _check_without_labels(campaign, reader, rival)
    promoted = promote and (rival is None or (check.refusal is None if check else beats(cer, rival_cer)))
    own_labels = len(model.trained_on - ModelFile.load(starter_path()).trained_on)
    with campaign.write(actor, Action.CHANGE_MODELS) as connection:
        model_id = models.add_model(connection, model.to_bytes(), model.architecture, origin, own_labels)
        models.change_model(connection, model_id, validation_cer=cer, unlabelled_crops=len(model.adapted_to))
        models.drop_old_files(connection)
        if check and rival and check.crops:
            models.change_model(connection, rival.stored.id, wordlike_share=check.rival_wordlike_share)
        if check:
            models.change_model(connection, model_id, wordlike_share=check.wordlike_share, refusal=check.refusal)
    if promoted:
        use_model(campaign, actor, model_id)
    return Offer(model_id, promoted, len(unseen), cer, rival_cer, check)


def use_model(
    campaign: Campaign, actor: Actor, model_id: int | None, most: int | None = CROPS_JUDGED_WHILE_WAITING
) -> int:
    """With no id, roll back to the model in use before this one, and judge again what the dropped one had a part in."""
    dropped = None
    with campaign.write(actor, Action.CHANGE_MODELS) as connection:
        if model_id is None:
            dropped, model_id = _drop_model_in_use(connection)
        elif model_id not in [model.id for model in all_models(connection)]:
            raise JazuError(Message("cause.no_model", id=model_id))
        models.choose_model(connection, model_id)
    campaign.refresh()
    prove_model(campaign)
    if dropped:
        time.sleep(campaign.refresh_seconds)  # so that no process still asks the dropped model
        with campaign.write(actor, Action.CHANGE_MODELS) as connection:
            verdicts.forget_evidence_of(connection, dropped)
        judge_stale_crops(campaign, most)
    return model_id


def add_and_use_model(campaign: Campaign, actor: Actor, model: ModelFile) -> int:
    """For a model that a maintainer has chosen, so it need not beat the one in use."""
    return use_model(campaign, actor, offer_model(campaign, actor, model, ModelOrigin.ADDED, promote=False).model_id)


def ensure_starter(campaign: Campaign) -> None:
    """Store the shipped model once. It takes over from an older starter, but from no other model."""
    data = starter_path().read_bytes()
    with campaign.write(JAZU, Action.CHANGE_MODELS) as connection:
        models.lock_models(connection)
        if not models.has_starter(connection, data):
            architecture = ModelFile.from_bytes(data, starter_path()).architecture
            takes_over = _starter_takes_over(connection)
            model_id = models.add_model(connection, data, architecture, ModelOrigin.STARTER, 0)
            if takes_over:
                models.choose_model(connection, model_id)
            ask_for_training_on_crops(connection)
    campaign.refresh()


def starter_to_come(campaign: Campaign) -> ModelInUse | None:
    """The shipped model, if `ensure_starter` would put it to use. It is for those who must store nothing."""
    with campaign.read() as connection:
        if models.has_starter(connection, starter_path().read_bytes()) or not _starter_takes_over(connection):
            return None
    reader = Reader.load(starter_path()).in_language(Language(campaign.chosen_alphabet))
    return ModelInUse(StoredModel(0, reader.model.architecture, ModelOrigin.STARTER), reader)


def _starter_takes_over(connection: Connection) -> bool:
    return (in_use := model_in_use(connection)) is None or in_use.origin == ModelOrigin.STARTER


def _check_without_labels(campaign: Campaign, reader: Reader, rival: ModelInUse) -> LabelFreeCheck:
    seen = reader.model.learnt_from | rival.reader.model.learnt_from
    unseen = {crop.fingerprint: crop for crop in unlabelled_in(campaign, "val") if crop.fingerprint not in seen}
    crops = [image.pixels() for _, image in with_images(campaign, list(unseen.values())[:MOST_CHECKED_CROPS])]
    new, old = checked_readings(reader, rival.reader, crops)
    return LabelFreeCheck(len(crops), wordlike_share(new), wordlike_share(old), flaw_of(new, old))


def _drop_model_in_use(connection: Connection) -> tuple[int, int]:
    """Return its id, and that of the one before it."""
    newest_two = last_two_in_use(connection)
    if len(newest_two) < 2:
        raise JazuError(Message("cause.no_earlier_model"))
    models.change_model(connection, newest_two[0].id, chosen_at=None)
    return newest_two[0].id, newest_two[1].id


def _cer(campaign: Campaign, reader: Reader, wanted: list[Label]) -> float:
    crops = (image.pixels() for _, image in with_images(campaign, wanted))
    readings = reader.read(crops)
    return error_rates((label.text, reading.text) for label, reading in zip(wanted, readings, strict=True)).cer


def checked_readings(
    new: Reader, old: Reader, crops: Sequence[Pixels]
) -> tuple[list[CheckedReading], list[CheckedReading]]:
    """One spelling model judges both: that of the language which the old model finds in the crops."""
    new_logits, old_logits = new.look(crops), old.look(crops)
    judge = adapted_to(old.text_decoder, old_logits)
    return _readings(new_logits, adapted_to(new.text_decoder, new_logits), judge), _readings(old_logits, judge, judge)


def _readings(crops: list[Logits], decoder: LanguageDecoder, judge: LanguageDecoder) -> list[CheckedReading]:
    readings = []
    for logits in crops:
        decoded = decoder.decode(logits)
        ink = decoder.in_script_of(logits, decoded.text).ink_reading.text
        log_prior = judge.log_prior(ink) if ink else None
        cost = NO_WORD_COST if log_prior is None else min(NO_WORD_COST, -log_prior / (len(ink) + 1))
        readings.append(CheckedReading(decoded.text, decoded.confidence, cost))
    return readings
