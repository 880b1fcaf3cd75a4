import pytest

from jazu.core.standing import Standing
from jazu.pipeline.moderating import bans, decisions
from jazu.store.queries import progress, review
from jazu.store.queries.leaderboards import Period, leaderboard
from tests.support.projects import FixedChance, ScriptedVolunteer, add_page, column, explain, label, rows


@pytest.fixture
def always_tested(campaign):
    """A volunteer who gets control words, all of them мектеп, for as long as there are any."""
    for crop in add_page(campaign, 12)[1:]:
        decisions.decide(campaign, crop, "мектеп")
    return ScriptedVolunteer(campaign, FixedChance(0.0))


def test_a_ban_reopens_labels_and_lifting_it_brings_them_back(campaign):
    (crop,) = add_page(campaign, 1)
    banned, _ = label(campaign, {crop: "сөз"})
    bans.set_banned(campaign, banned.id, True)
    assert explain(campaign, crop).status == "pending"
    assert (banned.take(), ScriptedVolunteer(campaign).take()) == (None, crop)
    bans.set_banned(campaign, banned.id, False)
    assert explain(campaign, crop).label == "сөз"


def test_a_maintainers_decision_outranks_answers_until_it_is_undone(campaign):
    (crop,) = add_page(campaign, 1)
    first, _ = label(campaign, {crop: "көз"})
    decisions.decide(campaign, crop, "сөз")
    ScriptedVolunteer(campaign).answer(crop, "көз")
    assert (explain(campaign, crop).label, first.now.record.wrong) == ("сөз", 1)
    decisions.undo_decision(campaign, crop)
    assert (explain(campaign, crop).label, first.now.record.wrong) == ("көз", 0)


def test_those_who_keep_failing_control_words_are_warned_and_then_paused(always_tested):
    changes = []
    while crop := always_tested.take():
        changes.append(always_tested.answer(crop, "жжжж").new_standing)
    assert changes == [None, None, Standing.WARNED, None, Standing.PAUSED]


def test_a_phones_capital_fails_no_control_word(always_tested):
    while crop := always_tested.take():
        always_tested.answer(crop, "Мектеп")
    assert (always_tested.now.standing, always_tested.now.record.accepted) == (Standing.ACTIVE, 11)


def test_somebody_who_never_types_special_letters_is_told_once(campaign):
    volunteer = ScriptedVolunteer(campaign)
    tips = [volunteer.answer(crop, "бала").missing_letters for crop in add_page(campaign, 40)]
    assert list(filter(None, tips)) == ["әғқңөұүһі"]


@pytest.mark.parametrize("period", Period)
def test_spam_earns_no_place(campaign, period):
    crops, spammer = add_page(campaign, 9), ScriptedVolunteer(campaign)
    for crop in crops:
        spammer.answer(crop, "жжжж")
    label(campaign, dict.fromkeys(crops[:3], "мектеп"))
    with campaign.engine.connect() as connection:
        board = leaderboard(connection, period, 1, spammer.id)
    assert [(place.rank, place.accepted) for place in board.places] == [(1, 3), (1, 3), (3, 0)]
    assert board.own.rank == 3


def test_an_audit_gives_the_accuracy(campaign, cli):
    label(campaign, dict.fromkeys(add_page(campaign, 10), "сөз"))
    with campaign.engine.connect() as connection:
        sample = review.audit_sample(connection, 4)
    for crop, text in zip(sample, ["сөз", "сөз", "сөз", "көз"], strict=True):
        decisions.decide(campaign, crop, text, audit=True)
    assert "75.0% (95% interval 30.1% to 95.4%, from 4 audited labels)" in cli("status")[1]


def test_undoing_keeps_the_history_and_the_counts_right(campaign, cli):
    (crop,) = add_page(campaign, 1)
    _, second = label(campaign, {crop: "  сөз\u200b"})
    assert second.desk.undo(second.now)
    assert not second.desk.undo(second.now)
    assert second.take() == crop
    with campaign.engine.connect() as connection:
        counts = progress.campaign_progress(connection)
        assert (counts.answers, counts.pending, counts.accepted) == (1, 1, 0)
        assert not progress.character_counts(connection)
    assert column(campaign, "SELECT raw_text FROM answers") == ["  сөз\u200b"] * 2
    assert "сөз (withdrawn)" in cli("explain", crop)[1]
    assert rows(campaign, "SELECT sum(sent), sum(accepted) FROM daily_scores") == [(1, 0)]
