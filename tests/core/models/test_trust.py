import numpy as np
import pytest

from jazu.core.models.proof import FIRST_TRUST, Proof, is_proof_due, labels_to_prove_on
from jazu.core.models.trust import LabelTrial, disputes, measured_trust, weight_on_crop
from tests.support.plain_values import accepted_label


def trials(true_weight, count):
    """The label is drawn among 50 texts by the ink's likelihood to that power."""
    random = np.random.default_rng(0)
    for _ in range(count):
        ink = -random.uniform(0, 12, 50)
        chances = np.exp(true_weight * ink)
        yield LabelTrial(np.roll(ink, -random.choice(50, p=chances / chances.sum())), np.zeros(50))


@pytest.mark.parametrize("true_weight", [0.0, 0.3, 0.9])
def test_trust_comes_to_the_weight_that_the_ink_deserves(true_weight):
    assert measured_trust(list(trials(true_weight, 200)), 0, cer=0.3) == pytest.approx(true_weight, abs=0.11)


def test_trust_starts_from_the_shipped_models_and_a_useless_one_soon_loses_it():
    assert measured_trust([], 0, cer=1.0) == FIRST_TRUST
    assert measured_trust(list(trials(0.0, 30)), 0, cer=0.3) <= 0.15


def test_a_model_for_another_script_has_no_trust():
    assert measured_trust(list(trials(0.9, 2)), unwritable=8, cer=0.3) == 0


def test_a_model_that_reads_nothing_has_no_trust_though_it_favours_no_wrong_text():
    blind = [LabelTrial(np.zeros(50), np.zeros(50))] * 10
    assert (measured_trust(blind, 0, cer=0.99), measured_trust(blind, 0, cer=0.5)) == (0, FIRST_TRUST)


def test_a_model_counts_less_where_it_is_lost_or_taught_itself():
    at_home, lost = (weight_on_crop(0.8, reading, ["Мектеп"], taught_itself=False) for reading in ("мскшеп", "ууу"))
    assert at_home == 0.8 > weight_on_crop(0.8, "мектеп", ["мектеп"], taught_itself=True) > lost == 0


def test_a_proven_model_needs_both_accuracy_and_enough_labels():
    assert [Proof(*proof).holds for proof in ((30, 0.05), (29, 0.0), (5000, 0.2))] == [True, False, False]


def test_a_model_is_not_proved_on_crops_that_it_learnt_from():
    seen, unseen = accepted_label(), accepted_label()
    assert labels_to_prove_on([seen, unseen], {seen.fingerprint}) == [unseen]


def test_a_model_is_not_proved_on_labels_that_it_decided_or_that_came_from_elsewhere():
    decided, confirmed = accepted_label(model_decided=True), accepted_label(by_model=True)
    by_maintainer, imported = accepted_label(by_maintainer=True, readers=0), accepted_label(is_imported=True)
    assert labels_to_prove_on([decided, confirmed, by_maintainer, imported], set()) == [confirmed, by_maintainer]


def test_a_proof_is_due_after_a_few_labels_and_then_as_they_grow():
    assert [is_proof_due(0, now) for now in (9, 10)] == [False, True]
    assert [is_proof_due(1000, now) for now in (1199, 1200)] == [False, True]


def test_a_model_disputes_only_labels_that_no_proven_one_has_checked():
    assert [rule for rule in ("agreement", "maintainer", "imported") if disputes("көз", "сөз", rule)] == ["agreement"]
    assert not disputes("сөз", "сөз", "agreement")
