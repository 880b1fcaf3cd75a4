"""Works out verdicts: load a crop's history, let `core` judge it, and save the outcome."""

from collections.abc import Callable
from dataclasses import replace

from sqlalchemy import Connection

from jazu.core.evidence import ModelEvidence
from jazu.core.judging import judge
from jazu.core.verdicts import Verdict
from jazu.pipeline.campaign import Campaign
from jazu.store import verdicts

AskModel = Callable[[list[str]], ModelEvidence | None]  # the answers' texts -> what the model makes of them


class Judge:
    """Make one before the transaction begins, as loading the rules may need a connection of its own."""

    def __init__(self, campaign: Campaign) -> None:
        self.rules = campaign.rules
        self._training_pages = campaign.training_pages

    def __call__(self, connection: Connection, crop_id: int, ask_model: AskModel | None = None) -> Verdict:
        """Without `ask_model`, the model's evidence is the one stored with the crop."""
        crop = verdicts.lock_history(connection, crop_id)
        if ask_model:
            crop = replace(crop, model=ask_model([answer.text for answer in crop.counted_answers if answer.text]))
        is_for_training = self._training_pages.is_for_training(crop.page_id, crop.fingerprint, crop.writer)
        judgement = judge(crop, self.rules, is_for_training=is_for_training)
        verdicts.save_judgement(connection, crop_id, judgement)
        return judgement.verdict


def judge_stale_crops(campaign: Campaign, most: int | None = None) -> int:
    """Each crop has a transaction of its own, so volunteers work on, and an interrupted run loses nothing."""
    judge_crop, done, last_id = Judge(campaign), 0, 0
    while done != most:
        with campaign.engine.begin() as connection:
            if (crop_id := verdicts.claim_stale_crop(connection, last_id)) is None:
                break
            judge_crop(connection, crop_id)
        done, last_id = done + 1, crop_id
    return done
