import pytest

from jazu.core.standing import Standing
from jazu.pipeline.annotating.answers import submit_answer, undo_answer
from jazu.pipeline.moderating import decisions
from jazu.store.queries import progress
from tests.support.projects import FixedChance, ScriptedVolunteer, add_page, column, label, rows


def test_an_answer_to_somebody_elses_crop_is_not_stored(campaign):
    (crop,) = add_page(campaign, 1)
    volunteer = ScriptedVolunteer(campaign)
    assert submit_answer(campaign, volunteer.now, crop, "сөз") is None
    assert column(campaign, "SELECT id FROM answers") == []


@pytest.fixture
def always_tested(campaign):
    """A volunteer who gets control words, all of them мектеп, for as long as there are any."""
    for crop in add_page(campaign, 12)[1:]:
        decisions.decide(campaign, crop, "мектеп")
    return ScriptedVolunteer(campaign, FixedChance(0.0))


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


def test_undoing_keeps_the_history_and_the_counts_right(campaign, cli):
    (crop,) = add_page(campaign, 1)
    _, second = label(campaign, {crop: "  сөз\u200b"})
    assert undo_answer(campaign, second.now)
    assert not undo_answer(campaign, second.now)
    assert second.take() == crop
    with campaign.engine.connect() as connection:
        counts = progress.campaign_progress(connection)
        assert (counts.answers, counts.pending, counts.accepted) == (1, 1, 0)
        assert not progress.character_counts(connection)
    assert column(campaign, "SELECT raw_text FROM answers") == ["  сөз\u200b"] * 2
    assert "сөз (withdrawn)" in cli("explain", crop)[1]
    assert rows(campaign, "SELECT sum(sent), sum(accepted) FROM daily_scores") == [(1, 0)]
