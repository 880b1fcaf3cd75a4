from dataclasses import replace

import pytest

from jazu.core.consensus.judging import Decision, StoredVerdict, judge, stands_by_older_rules
from jazu.core.consensus.model_evidence import ModelEvidence
from jazu.core.consensus.rules import Policy, Rule, Rules, Status
from jazu.core.volunteers.reputation import Mark
from jazu.text.alphabets import ALPHABETS
from tests.support.plain_values import history, stored_answer

RULES = Rules(ALPHABETS["kk"])


def test_two_answers_that_agree_make_a_label():
    update = judge(history("мектеп", "мектеп"), RULES).update
    assert (update.label, update.answers, update.by_model, update.by_maintainer) == ("мектеп", 2, False, False)


@pytest.mark.parametrize("flag", ["is_control", "is_withdrawn", "is_banned"])
def test_answers_that_do_not_count_leave_the_crop_waiting(flag):
    update = judge(history("мектеп", stored_answer("мектеп", **{flag: True})), RULES).update
    assert (update.verdict.status, update.label, update.answers) == (Status.PENDING, None, 1)


@pytest.mark.parametrize(("label", "status"), [("бала", Status.ACCEPTED), (None, Status.REJECTED)])
@pytest.mark.parametrize("origin", [{}, {"page_id": None, "imported_label": "дала"}])
def test_a_maintainer_outranks_volunteers_and_imported_labels(label, status, origin):
    update = judge(history("мектеп", "мектеп", decision=Decision(label), **origin), RULES).update
    assert (update.verdict.status, update.label, update.by_maintainer) == (status, label, True)


@pytest.mark.parametrize(("stored_rule", "restored"), [(Rule.IMPORTED, False), (Rule.MAINTAINER, True)])
def test_an_imported_label_stands_and_comes_back_when_a_decision_is_undone(stored_rule, restored):
    judgement = judge(history("мектеп", "мектеп", page_id=None, imported_label="дала", rule=stored_rule), RULES)
    assert (judgement.verdict.text, judgement.update, judgement.restores_imported_label) == ("дала", None, restored)


def test_a_replaced_crop_is_left_as_it_is_and_its_answers_are_no_longer_checked():
    answer = stored_answer("мектеп", Mark.SENT | Mark.SMALL_STARTS | Mark.CHECKED | Mark.ACCEPTED)
    judgement = judge(history(answer, decision=Decision("мектеп"), is_replaced=True), RULES)
    assert (judgement.update, judgement.marking.marks) == (None, {answer.id: Mark.SENT | Mark.SMALL_STARTS})


def test_an_answer_is_no_witness_for_itself():
    once_junk = stored_answer("мектеп", Mark.SENT | Mark.CHECKED | Mark.WRONG | Mark.JUNK)
    assert judge(history("мектеп", once_junk), RULES).verdict == judge(history("мектеп", "мектеп"), RULES).verdict


def test_the_doubt_in_a_label_is_how_unlikely_the_model_finds_it():
    model = ModelEvidence("мектеп", {"мектеп": -0.25, "Мектеп": -9.0})
    update = judge(history("мектеп", "мектеп", model=model), RULES).update
    assert (update.by_model, update.doubt) == (True, 0.25)
    assert judge(history("мектеп", model=model), RULES).update.doubt is None


def test_two_names_of_one_person_have_one_vote_which_is_their_first():
    first, second = stored_answer("мектеп", person=7), stored_answer("мектеп", person=7)
    assert history(first, second).counted_answers == [first]
    assert judge(history(first, second), RULES).update.label is None
    assert judge(history(first, second, "мектеп"), RULES).update.label == "мектеп"


@pytest.mark.parametrize(
    ("rule", "answers_then", "policy", "stands"),
    [
        (Rule.AGREEMENT, 1, Policy.DOUBLE, True),
        (Rule.AGREEMENT, 2, Policy.DOUBLE, False),
        (Rule.ONE_VOLUNTEER_AND_MODEL, 1, Policy.ASSISTED, True),
        (Rule.ONE_VOLUNTEER_AND_MODEL, 1, Policy.DOUBLE, False),
    ],
)
def test_an_earlier_releases_label_stands_while_what_it_rested_on_does(rule, answers_then, policy, stands):
    crop = history("мектеп", rule=rule, stored=StoredVerdict("accepted", "мектеп", answers_then, by_older_rules=True))
    assert stands_by_older_rules(crop, replace(RULES, policy=policy)) == stands


@pytest.mark.parametrize("is_banned", [False, True])
def test_the_parts_of_a_split_crop_lose_their_labels_with_one_of_its_answers(is_banned):
    answers, stored = ["ақ үй", stored_answer("ақ үй", is_banned=is_banned)], StoredVerdict("replaced", None, 2, False)
    assert judge(history(*answers, is_replaced=True, stored=stored), RULES).lost_an_answer == is_banned


def test_a_maintainer_outranks_a_label_that_was_handed_down():
    part = history(rule=Rule.SPLIT, stored=StoredVerdict("accepted", "ақ", 2, False))
    assert judge(part, RULES).verdict.text == "ақ"
    assert judge(replace(part, decision=Decision("ат")), RULES).update.label == "ат"
