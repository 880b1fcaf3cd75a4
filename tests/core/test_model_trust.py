from jazu.core.model_trust import Proof, disputes, gives_evidence, is_proof_due, labels_to_prove_on
from tests.support.plain_values import accepted_label


def test_a_model_needs_both_accuracy_and_enough_labels():
    assert [Proof(*proof).holds for proof in ((200, 0.05), (199, 0.0), (5000, 0.2))] == [True, False, False]


def test_a_model_is_not_proved_on_crops_that_it_trained_on():
    seen, unseen = accepted_label(), accepted_label()
    assert labels_to_prove_on([seen, unseen], {seen.fingerprint}) == [unseen]


def test_a_model_is_not_proved_on_labels_where_it_stood_in_for_a_volunteer():
    decided, confirmed = accepted_label(by_model=True, readers=1), accepted_label(by_model=True)
    by_maintainer = accepted_label(by_maintainer=True, readers=0)
    assert labels_to_prove_on([decided, confirmed, by_maintainer], set()) == [confirmed, by_maintainer]


def test_a_proof_is_due_when_enough_labels_may_have_come_and_then_as_they_grow():
    assert [is_proof_due(Proof(150, 0.05), 400, now) for now in (449, 450)] == [False, True]
    assert [is_proof_due(Proof(900, 0.05), 1000, now) for now in (1099, 1100)] == [False, True]


def test_only_a_proven_model_gives_evidence_and_only_on_unseen_crops():
    assert gives_evidence(Proof(200, 0.05), {"seen"}, "unseen")
    assert not gives_evidence(Proof(200, 0.05), {"seen"}, "seen")
    assert not gives_evidence(Proof(200, 0.5), {"seen"}, "unseen")


def test_a_model_disputes_only_labels_that_were_accepted_without_one():
    assert [rule for rule in ("agreement", "maintainer", "imported") if disputes("көз", "сөз", rule)] == ["agreement"]
    assert not disputes("сөз", "сөз", "agreement")
