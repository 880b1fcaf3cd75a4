"""Works out verdicts: load a crop's history, let `core` judge it, and save the outcome."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from sqlalchemy import Connection

from jazu.core.actors import JAZU, Action
from jazu.core.consensus.judging import CropHistory, Judgement, judge, leave_standing, stands_by_older_rules
from jazu.core.consensus.model_evidence import ModelEvidence
from jazu.core.consensus.rules import Policy
from jazu.core.consensus.verdicts import Verdict
from jazu.core.tasks.answers import Answer
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.model_check import ModelCheck, checks_of
from jazu.store.consensus import verdicts
from jazu.store.pages.crops import image_of, images_of
from jazu.store.tasks import queue
from jazu.store.volunteers.crowd import crops_with_nobody_left

CROPS_JUDGED_WHILE_WAITING = 200  # a worker does the rest
STALE_CROPS_AT_ONCE = 20

AskModel = Callable[[list[str]], ModelEvidence | None]  # the answers' texts -> what the model makes of them


class Judge:
    """Make one before the transaction begins, as loading the rules may need a connection of its own."""

    def __init__(self, campaign: Campaign) -> None:
        self.rules, self.model = campaign.rules, campaign.model
        self._training_pages = campaign.training_pages

    def __call__(self, connection: Connection, crop_id: int, *, nobody_left: bool = False) -> Verdict:
        """After something has happened to the crop."""
        crop = verdicts.lock_history(connection, crop_id)
        return self._save(connection, crop_id, self.weigh(connection, crop_id, crop, None, nobody_left))

    def again(self, connection: Connection, crop_id: int, ask_model: AskModel | None = None) -> Verdict:
        """After something has happened to the campaign."""
        crop = verdicts.lock_history(connection, crop_id)
        return self._save(connection, crop_id, self.weigh_again(connection, crop_id, crop, ask_model))

    def weigh_again(
        self, connection: Connection, crop_id: int, crop: CropHistory, ask_model: AskModel | None = None
    ) -> Judgement:
        if stands_by_older_rules(crop, self.rules):
            return leave_standing(crop, self.rules)
        return self.weigh(connection, crop_id, crop, ask_model)

    def weigh_all_again(self, connection: Connection, crops: dict[int, CropHistory]) -> dict[int, Judgement]:
        """By crop id."""
        asking: dict[int, AskModel] = {}
        if self.model and (unread := [crop_id for crop_id, crop in crops.items() if not _is_covered(crop)]):
            checks = checks_of(self.model, images_of(connection, unread), self.rules.alphabet)
            asking = {crop_id: check.evidence for crop_id, check in checks.items()}
        return {key: self.weigh_again(connection, key, crop, asking.get(key)) for key, crop in crops.items()}

    def after_answer(self, connection: Connection, answer: Answer, ask_model: AskModel | None = None) -> Verdict:
        """The crop is locked. An answer to a control word has no say in its label, and is only marked."""
        crop = verdicts.history(connection, answer.crop_id)
        if answer.is_control:
            return self._save(connection, answer.crop_id, leave_standing(crop, self.rules))
        return self._save(connection, answer.crop_id, self.weigh(connection, answer.crop_id, crop, ask_model))

    def weigh(
        self,
        connection: Connection,
        crop_id: int,
        crop: CropHistory,
        ask_model: AskModel | None = None,
        nobody_left: bool = False,
    ) -> Judgement:
        """Without `ask_model`, the evidence that is stored with the crop serves, if it covers the answers."""
        if not (ask_model or _is_covered(crop)) and self.model and (image := image_of(connection, crop_id)):
            ask_model = ModelCheck(self.model, image, self.rules.alphabet).evidence
        if ask_model:
            crop = replace(crop, model=ask_model(_texts(crop)))
        is_for_training = self._training_pages.is_for_training(crop.page_id, crop.fingerprint, crop.writer)
        return judge(crop, self.rules, is_for_training=is_for_training, nobody_left=nobody_left)

    def save(self, connection: Connection, judgements: Mapping[int, Judgement]) -> None:
        self._training_pages.is_relied_on |= self.rules.policy is Policy.ASSISTED
        verdicts.save_judgements(connection, judgements)

    def _save(self, connection: Connection, crop_id: int, judgement: Judgement) -> Verdict:
        self.save(connection, {crop_id: judgement})
        return judgement.verdict


def _texts(crop: CropHistory) -> list[str]:
    return [answer.text for answer in crop.counted_answers if answer.text]


def _is_covered(crop: CropHistory) -> bool:
    return all(crop.model and text in crop.model.log_likelihoods for text in _texts(crop))


def judge_stale_crops(campaign: Campaign, most: int | None = None) -> int:
    """A few crops to a transaction, so that volunteers work on, and an interrupted run loses nothing."""
    done, last_id = 0, 0
    with campaign.read() as connection:
        if not verdicts.has_stale_crops(connection):
            return 0
    while done != most:
        judge_crop = Judge(campaign)
        # A crash that loses this leaves them stale.
        with campaign.write(JAZU, Action.UPKEEP, durable=False) as connection:
            size = min(STALE_CROPS_AT_ONCE, most - done) if most else STALE_CROPS_AT_ONCE
            crops, busy = verdicts.claim_stale_crops(connection, last_id, size)
            judge_crop.save(connection, judge_crop.weigh_all_again(connection, crops))
        for crop_id in busy:  # Waiting for one while holding others could deadlock.
            with campaign.write(JAZU, Action.UPKEEP) as connection:
                if verdicts.claim_stale_crop(connection, crop_id):
                    judge_crop.again(connection, crop_id)
        if not (crops or busy):
            break
        done, last_id = done + len(crops) + len(busy), max([*crops, *busy])
    return done


def judge_crops_with_nobody_left(campaign: Campaign, most: int) -> int:
    """Settle the crops that have nobody left to ask, or hand them to a maintainer."""
    terms = campaign.lease_terms
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        queue.put_back_expired(connection, terms)
        crop_ids = crops_with_nobody_left(connection, most)
    for crop_id in crop_ids:
        judge_crop = Judge(campaign)
        with campaign.write(JAZU, Action.UPKEEP) as connection:
            if verdicts.lock_if_pending(connection, crop_id):
                judge_crop(connection, crop_id, nobody_left=True)
    return len(crop_ids)
