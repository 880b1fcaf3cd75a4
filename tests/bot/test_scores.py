from tests.support.projects import add_page, label


def test_the_leaderboard_is_paged_and_shows_ones_own_rank(campaign, crops, person):
    for crop in add_page(campaign, 6):
        label(campaign, {crop: "сөз"})
    person.say("/getImage")
    person.say("сөз")
    person.say("/name <b>Мен</b>\n1.\u202e")
    board = person.say("/all_annotations")
    assert "1/2" in board["text"]
    assert "Your rank: 13" in board["text"]
    person.press(board, "top:all:2")
    assert "13. <b>Мен</b> 1. — 0" in board["text"]
    assert "Sent: 1\nChecked: 0" in person.say("/my_annotations")["text"]
