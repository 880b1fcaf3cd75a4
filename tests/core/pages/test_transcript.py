from jazu.core.pages.transcript import PageWord, lines_of, plain_text


def word(number, line, x, y, label=None, status="accepted", **more):
    return PageWord(number, 1, line, (x, y, 50, 20), status, label, "оқу", **more)


def test_gaps_readings_and_rejections():
    words = [word(2, 1, 90, 0, status="pending"), word(1, 1, 0, 0, "бір"), word(3, 2, 0, 40, status="rejected")]
    assert plain_text(lines_of(words), with_readings=False) == "бір […]\n"
    assert plain_text(lines_of(words), with_readings=True) == "бір [оқу?]\n"


def test_an_added_line_goes_into_its_own_column_and_a_join_on_trial_is_not_doubled():
    left, right = [word(1, 1, 0, 0, "а"), word(2, 2, 0, 80, "в")], [word(3, 3, 500, 30, "г")]
    added, join = word(4, 4, 0, 40, "б", replaces=[]), word(5, 1, 0, 0, status="pending", replaces=[1], origin="join")
    assert plain_text(lines_of([*left, *right, added, join]), with_readings=True).split() == list("абвг")
