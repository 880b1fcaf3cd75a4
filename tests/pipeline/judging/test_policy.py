import json

from jazu.core.consensus.rules import Policy
from jazu.pipeline.learning.models import ensure_starter, prove_model
from jazu.pipeline.publishing.splits import labels_with_splits
from tests.support.neat_words import add_words
from tests.support.projects import label


def test_changing_the_policy_works_the_verdicts_out_again(campaign, cli):
    cli("split", "--split-by", "crop")
    ensure_starter(campaign)
    words = list(add_words(campaign, 90).items())
    proven, _ = label(campaign, dict(words[:50]))
    prove_model(campaign)
    for crop, text in words[50:]:
        proven.answer(crop, text)
    assert cli("policy", "assisted")[1] == f"{Policy.ASSISTED}\n"
    sides = [split for found, split in labels_with_splits(campaign) if found.readers == 1]
    assert (set(sides), len(sides) > 10) == ({"train"}, True)
    cli("policy", "double")
    assert json.loads(cli("status", "--json")[1])["accepted"] == 50
