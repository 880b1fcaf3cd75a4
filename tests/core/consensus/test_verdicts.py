from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from jazu.core.consensus.evidence import Vote, weigh
from jazu.core.consensus.model_evidence import ModelEvidence, both_cases
from jazu.core.consensus.nearby_texts import looks_like_junk
from jazu.core.consensus.rules import Policy, Rule, Rules, Status
from jazu.core.consensus.verdicts import MOST_VOLUNTEERS, CropEvidence, decide
from jazu.core.volunteers.crowd import Crowd
from jazu.core.volunteers.reputation import Record, habits_of
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]
NEW = habits_of(Record())
CAREFUL = habits_of(Record(sent=200, checked=200, slips=4, small_starts=170, capital_starts=30, special_typed=90))
CAPITALISING = habits_of(Record(sent=60, checked=60, accepted=58, slips=2, capital_starts=60, special_typed=30))
NO_LAYOUT = habits_of(Record(sent=60, checked=60, accepted=30, small_starts=60, special_missed=28))
SPAMMER = habits_of(Record(sent=20, checked=20, wrong=20, junk=20, small_starts=20))
UNSUPPORTED = {"қалақ": -0.1, "қала": -3.2, "Қала": -30.0, "Қалақ": -30.0}


def model_reading(reading, *others, gap=15.0):
    texts = both_cases([reading, *others], KK)
    scores = {text: -0.001 if text == reading else -gap for text in texts}
    return ModelEvidence(reading, scores, firm_reading=reading, unlisted_neighbours={reading: -4.0})


def verdict_of(*answers, policy=Policy.DOUBLE, **facts):
    answers = [answer if isinstance(answer, Vote) else Vote(answer, NEW) for answer in answers]
    return decide(CropEvidence(answers, **facts), Rules(KK, policy))


@pytest.mark.parametrize(
    ("answers", "status", "wanted"),
    [
        ([], Status.PENDING, 2),
        (["қала"], Status.PENDING, 1),
        (["қала", "қала"], Status.ACCEPTED, 0),
        (["қала", "дала"], Status.PENDING, 1),
        (["қала", "кала"], Status.PENDING, 1),
        (["қала", "қала,"], Status.PENDING, 1),
        (["Бір", "бір"], Status.PENDING, 1),
        (["Бір", "бір", "бір"], Status.ACCEPTED, 0),
        (["ааааа", "ааааа"], Status.PENDING, 1),
        (["1000000", "1000000"], Status.ACCEPTED, 0),
        (["қала", "дала", "қала"], Status.ACCEPTED, 0),
        (["қала", "дала", "бала"], Status.REVIEW, 0),
        ([None, "қала"], Status.PENDING, 1),
        ([None, None], Status.REJECTED, 0),
        ([None, "қала", None], Status.REJECTED, 0),
        ([None, "қала", None, "қала", "қала"], Status.ACCEPTED, 0),
    ],
)
def test_newcomers_without_a_model(answers, status, wanted):
    verdict = verdict_of(*answers)
    assert (verdict.status, verdict.answers_wanted) == (status, wanted)


@given(st.text(KK.small + KK.capital + ",.-", min_size=1, max_size=15), st.integers(0, 90))
def test_two_newcomers_who_agree_always_make_that_label(text, special_percent):
    assume(not looks_like_junk(text))
    verdict = decide(CropEvidence([Vote(text, NEW)] * 2), Rules(KK, crowd=Crowd(special_percent / 100)))
    assert (verdict.status, verdict.text) == (Status.ACCEPTED, text)


def test_a_model_that_firmly_differs_brings_another_volunteer_but_cannot_outvote_people():
    model = model_reading("дала", "қала")
    assert verdict_of("қала", "қала", model=model).answers_wanted == 1
    assert verdict_of("мектеп", "мектеп", model=model_reading("дала", "мектеп")).answers_wanted == 1
    assert verdict_of(*["қала"] * MOST_VOLUNTEERS, model=model).text == "қала"
    assert verdict_of("дала", "дала", model=model).rule is Rule.AGREEMENT_AND_MODEL


def test_a_phones_capital_yields_to_a_volunteer_or_a_model_that_saw_a_small_letter():
    phone = Vote("Қала", CAPITALISING)
    assert verdict_of(phone, Vote("қала", CAREFUL)).text == "қала"
    assert verdict_of(phone, phone, model=model_reading("қала")).text == "қала"
    assert verdict_of(phone, Vote("Қала", CAREFUL)).text == "Қала"


def test_two_capitalising_phones_are_asked_about_the_case():
    phone = Vote("Қала", CAPITALISING)
    unclear = verdict_of(phone, phone)
    assert (unclear.status, unclear.case_is_unclear) == (Status.PENDING, True)
    settled = verdict_of(phone, Vote("қала", CAPITALISING, case_is_sure=True))
    assert (settled.status, settled.text) == (Status.ACCEPTED, "қала")


def test_stand_ins_from_people_without_the_layout_are_discounted():
    plain = Vote("кала", NO_LAYOUT)
    verdict = verdict_of(plain, plain, Vote("қала", CAREFUL))
    assert (verdict.status, verdict.text) == (Status.ACCEPTED, "қала")


@pytest.mark.parametrize("reading", ["Бір", "бір"])
def test_the_ink_decides_between_a_capital_and_a_small_letter(reading):
    verdict = verdict_of("Бір", "бір", model=model_reading(reading, gap=30))
    assert (verdict.status, verdict.text) == (Status.ACCEPTED, reading)
    assert verdict_of("Бір", "бір", model=model_reading(reading, gap=0.5)).status is Status.PENDING


def test_those_who_could_not_have_typed_a_special_letter_make_no_label_alone():
    plain = Vote("кала", NEW, seems_plain=True)
    verdict = verdict_of(plain, plain, plain)
    assert (verdict.status, verdict.wants_layout) == (Status.PENDING, True)
    assert verdict_of(plain, plain, nobody_left=True).status is Status.REVIEW


def test_a_tap_is_weaker_than_typing():
    typed, tapped = Vote("қала", NEW), Vote("қала", NEW, seems_plain=True, tapped_for="кала")
    assert verdict_of(tapped, tapped).confidence < verdict_of(typed, typed).confidence


def test_the_language_asks_for_another_volunteer_but_overrules_nobody():
    language = ModelEvidence("", {"мектеб": None, "мектеп": None}, 0.0, False, log_priors={"мектеб": -30, "мектеп": -9})
    verdicts = [verdict_of(*[Vote("мектеб", CAREFUL)] * count, model=language) for count in range(2, 5)]
    assert [verdicts[0].status, verdicts[-1].status] == [Status.PENDING, Status.ACCEPTED]
    assert {verdict.text for verdict in verdicts if verdict.status is Status.ACCEPTED} == {"мектеб"}


def test_a_word_that_the_model_reads_firmly_takes_three_to_reject():
    verdicts = [verdict_of(*[None] * count, model=model_reading("дала")).status for count in (2, 3)]
    assert verdicts == [Status.PENDING, Status.REJECTED]
    assert verdict_of(None, None, model=model_reading("дала"), nobody_left=True).status is Status.REJECTED


def test_a_crop_that_five_have_skipped_goes_to_review():
    assert [verdict_of("қала", skips=skips).rule for skips in (4, 5)] == [Rule.WAITING, Rule.SKIPPED]


def test_an_answer_after_a_hint_weighs_less():
    def confidence(**facts):
        return verdict_of("қала", Vote("қала", NEW, **facts)).confidence

    assert verdict_of("қала").confidence < confidence(independent=False) < confidence()


def test_a_label_is_the_models_only_where_the_ink_broke_a_tie():
    model = model_reading("қала", "дала")
    assert verdict_of("қала", "дала", "дала", "қала", model=model).model_decided
    assert not verdict_of("қала", "қала", model=model).model_decided


def test_spam_and_informed_corrections_have_no_vote():
    assert verdict_of("қала", Vote("қала", SPAMMER)).status is Status.PENDING
    assert verdict_of("қала", Vote("қала", CAREFUL, independent=False)).status is Status.PENDING


@pytest.mark.parametrize(
    ("change", "accepted"),
    [
        ({}, True),
        ({"policy": Policy.DOUBLE}, False),
        ({"is_for_training": False}, False),
        ({"random_rank": 0.0}, False),
        ({"model": None}, False),
        ({"model": model_reading("дала", "қала")}, False),
        ({"model": replace(model_reading("қала"), is_proven=False)}, False),
        ({"model": replace(model_reading("қала"), weight=0.0)}, False),
        ({"model": replace(model_reading("қала"), unlisted_neighbours={"қала": 3.0})}, False),
        ({"model": replace(model_reading("қала"), reading="қалақ", log_likelihoods=UNSUPPORTED)}, False),
        ({"habits": NEW}, False),
    ],
)
def test_when_one_volunteer_is_enough(change, accepted):
    facts = {
        "policy": Policy.ASSISTED,
        "is_for_training": True,
        "random_rank": 0.5,
        "model": model_reading("қала"),
    } | change
    verdict = verdict_of(Vote("қала", facts.pop("habits", CAREFUL)), **facts)
    assert (verdict.status is Status.ACCEPTED) == verdict.model_decided == accepted


_texts = st.sampled_from(["қала", "Қала", "кала", "дала", "ә", "ЖЩЖЩЖЩЖЩЖЩ", None])
_habits = st.sampled_from([NEW, CAREFUL, CAPITALISING, NO_LAYOUT, SPAMMER])
_models = st.sampled_from([None, model_reading("қала", "кала", "дала"), model_reading("")])


@given(st.lists(st.builds(Vote, _texts, _habits), max_size=7), _models)
def test_what_holds_for_any_answers(answers, model):
    verdict = verdict_of(*answers, model=model)
    assert 0 <= verdict.confidence <= 1
    assert sum(weigh(answers, model, KK, Crowd()).values()) <= 1 + 1e-9
    assert (verdict.answers_wanted > 0) == (verdict.status is Status.PENDING)
    if sum(answer.habits.is_credible for answer in answers) >= MOST_VOLUNTEERS:
        assert verdict.status is not Status.PENDING
    if verdict.status is Status.ACCEPTED:
        assert len(answers) >= 2
        assert verdict.text.lower() in [answer.text.lower() for answer in answers if answer.text]
    assert verdict_of(*reversed(answers), model=model).status is verdict.status
