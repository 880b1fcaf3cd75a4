import pytest

from jazu.store.volunteers.leaderboards import Period, leaderboard
from tests.support.projects import ScriptedVolunteer, add_page, label, rows


@pytest.mark.parametrize("period", Period)
def test_spam_earns_no_place(campaign, period):
    crops, spammer = add_page(campaign, 9), ScriptedVolunteer(campaign)
    for crop in crops:
        spammer.answer(crop, "жжжж")
    label(campaign, dict.fromkeys(crops[:3], "мектеп"))
    with campaign.read() as connection:
        board = leaderboard(connection, period, 1, spammer.id)
    assert [(place.rank, place.accepted) for place in board.places] == [(1, 3), (1, 3), (3, 0)]
    assert board.own.rank == 3


@pytest.mark.parametrize(("period", "accepted"), [(Period.TODAY, 1), (Period.WEEK, 111), (Period.ALL, 1111)])
def test_each_period_counts_its_own_days(campaign, period, accepted):
    volunteer = ScriptedVolunteer(campaign)
    for days_ago, count in ((0, 1), (1, 10), (6, 100), (7, 1000)):
        scoring = (
            "INSERT INTO daily_scores (day, volunteer_id, sent, accepted) VALUES (current_date - :ago, :id, :n, :n)"
        )
        rows(campaign, scoring, ago=days_ago, id=volunteer.id, n=count)
    rows(campaign, "UPDATE records SET sent = 1111, accepted = 1111")
    with campaign.read() as connection:
        assert leaderboard(connection, period, 1, volunteer.id).own.accepted == accepted
