"""The model's work in the background: proving itself, ordering the queue, and doubting labels."""

from contextlib import suppress

from jazu.core.actors import JAZU, Action
from jazu.core.models.proof import is_proof_due
from jazu.core.models.trust import disputes
from jazu.core.tasks.task import delay_share
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import Judge
from jazu.pipeline.judging.model_check import ModelCheck
from jazu.pipeline.learning.models import project_language
from jazu.pipeline.learning.proving import measure_crowd, prove_model
from jazu.recognizer.decoding.language_decoder import adapted_to
from jazu.store import models
from jazu.store.consensus import progress
from jazu.store.consensus.verdicts import CropGone
from jazu.store.models import model_in_use
from jazu.store.pages import crops
from jazu.store.pages.crops import images_of

BATCH_CROPS = 1024
MOST_DOUBT = 1000.0


def is_inference_due(campaign: Campaign) -> bool:
    with campaign.read() as connection:
        if (model := model_in_use(connection)) is None:
            return False
        accepted = progress.campaign_progress(connection).accepted
        return is_proof_due(model.proved_at_labels, accepted) or bool(crops.unread(connection, model.read_up_to, 1))


def run_inference(campaign: Campaign) -> None:
    reader = None
    while True:
        campaign.refresh()
        if (model := campaign.model) is None:
            return
        with campaign.read() as connection:
            accepted = progress.campaign_progress(connection).accepted
            letter_counts = progress.character_counts(connection)
            batch = crops.unread(connection, model.stored.read_up_to, BATCH_CROPS)
            images = images_of(connection, [crop.id for crop in batch])
        if is_proof_due(model.stored.proved_at_labels, accepted):
            measure_crowd(campaign)
            prove_model(campaign)
            continue
        if not images:
            return
        if reader is None or reader.model is not model.reader.model:
            reader = model.reader.in_language(project_language(campaign))
        present = [crop for crop in batch if crop.id in images]
        rows: list[tuple[int, str | None, float, float | None]] = []
        judge = Judge(campaign)
        outputs = reader.look(images[crop.id].pixels() for crop in present)
        unlabelled = [logits for crop, logits in zip(present, outputs, strict=True) if crop.label is None]
        decoder = adapted_to(reader.text_decoder, unlabelled) if unlabelled else reader.text_decoder
        for crop, logits in zip(present, outputs, strict=True):
            if crop.label is None:
                reading = decoder.read(logits)
                rows.append((crop.id, reading.text, delay_share(reading.text, reading.confidence, letter_counts), None))
                continue
            check = ModelCheck(model, images[crop.id], judge.rules.alphabet, logits)
            if check.is_proven and disputes(check.reading, crop.label, crop.rule):
                with suppress(CropGone), campaign.write(JAZU, Action.UPKEEP) as connection:
                    judge.again(connection, crop.id, check.evidence)
            likelihood = logits.log_likelihood(crop.label)
            # Should it lose its label, it is read in full then.
            rows.append((crop.id, None, 0.0, None if likelihood is None else min(-likelihood, MOST_DOUBT)))
        with campaign.write(JAZU, Action.UPKEEP) as connection:
            crops.store_readings(connection, rows)
            models.change_model(connection, model.stored.id, read_up_to=max(batch[-1].id, model.stored.read_up_to))
