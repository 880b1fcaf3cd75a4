"""A maintainer's decisions on crops, from the bot or the console."""

from jazu.core.answer_text import MAX_ANSWER_CHARACTERS, Refusal, UnusableAnswer
from jazu.core.rover import propose
from jazu.pipeline.campaign import Campaign
from jazu.store import review
from jazu.store.review import Explanation
from jazu.text.cleaning import clean


def decide(campaign: Campaign, crop_id: int, typed: str | None, *, audit: bool = False) -> None:
    """None rejects the crop. A maintainer may write any script."""
    judge = campaign.judge
    label = None if typed is None else clean(typed, judge.rules.alphabet)
    if label is not None and not (label and label.isprintable() and len(label) <= MAX_ANSWER_CHARACTERS):
        raise UnusableAnswer(Refusal.TOO_LONG if len(label) > MAX_ANSWER_CHARACTERS else Refusal.EMPTY)
    with campaign.engine.begin() as connection:
        # Confirming an imported label must not change its quotes or dashes.
        known = review.explain(connection, crop_id)
        review.record_decision(
            connection, crop_id, typed if known and typed == known.label else label, judge, audit=audit
        )


def undo_decision(campaign: Campaign, crop_id: int) -> None:
    judge = campaign.judge
    with campaign.engine.begin() as connection:
        review.undo_decision(connection, crop_id, judge)


def proposal(crop: Explanation) -> str:
    """The label, else the answers merged into one; the model's reading has a vote if the model has a say."""
    texts = [answer.text for answer in crop.answers if answer.counts and answer.text]
    if crop.reading and (crop.log_likelihoods or not texts):
        texts.append(crop.reading)
    return crop.label or (propose(texts, [1.0] * len(texts)) if texts else "")
