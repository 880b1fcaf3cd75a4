"""Measures the model in use, and the crowd, on the project's own labels."""

import json

from jazu.core.actors import JAZU, Action
from jazu.core.models.proof import Proof, labels_to_prove_on
from jazu.core.models.trust import measured_trust
from jazu.core.volunteers.crowd_rates import learn_crowd
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.model_check import trial_of
from jazu.pipeline.learning.project_crops import with_images
from jazu.store import models
from jazu.store.consensus import labels, progress
from jazu.store.settings import store_setting
from jazu.store.volunteers.crowd import CROWD_SETTING, newest_records, newest_settled
from jazu.text.comparing import error_rates

MOST_TRIALS = 200
MOST_VOLUNTEERS, MOST_LABELS = 500, 5000


def prove_model(campaign: Campaign) -> None:
    """On the newest labels that people settled and that it did not learn from."""
    if (model := campaign.model) is None:
        return
    alphabet = campaign.alphabet
    with campaign.read() as connection:
        accepted = progress.campaign_progress(connection).accepted
        newest = labels.stream_labels(connection, order="decided_at DESC")
        chosen = labels_to_prove_on(newest, model.reader.model.learnt_from)
        newest.close()
    outputs = model.reader.look(image.pixels() for _, image in with_images(campaign, chosen))
    pairs = [(label.text, logits) for label, logits in zip(chosen, outputs, strict=True)]
    cer = error_rates((text, logits.ink_reading.text) for text, logits in pairs).cer if pairs else 1.0
    trials = [trial_of(logits, text, alphabet) for text, logits in pairs[:MOST_TRIALS]]
    unwritable = sum(trial is None for trial in trials)
    proof = Proof(len(chosen), cer, measured_trust(list(filter(None, trials)), unwritable, cer))
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        values = {"proof_labels": proof.labels, "proof_cer": cer, "trust": proof.trust, "proved_at_labels": accepted}
        if proof.holds and not model.stored.proof.holds:
            values["read_up_to"] = 0  # now that it is proven, it looks at the labels again
        models.change_model(connection, model.stored.id, **values)
    campaign.refresh()


def measure_crowd(campaign: Campaign) -> None:
    rules = campaign.rules
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        records, crops = newest_records(connection, MOST_VOLUNTEERS), newest_settled(connection, MOST_LABELS)
        crowd = learn_crowd(records, crops, rules.alphabet, rules.crowd.special_share)
        store_setting(connection, CROWD_SETTING, json.dumps(vars(crowd)))
    campaign.refresh()
