from jazu.core.consensus.rules import Rule, Status
from jazu.core.consensus.verdicts import Verdict
from jazu.core.tasks.answers import Answer
from jazu.core.tasks.questions import after_tap, question_after
from jazu.core.volunteers.reputation import Record, habits_of
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]
SPELLINGS = {"қала": 0.97, "қәла": 0.001, "кала": 0.0005}
WAITING = Verdict(Status.PENDING, Rule.WAITING)
NO_LAYOUT = Record(sent=20, small_starts=20, seems_plain=10)


def asked(typed, record, verdict=WAITING):
    return question_after(Answer(1, 1, typed, typed), verdict, habits_of(record), SPELLINGS, KK)


def test_the_likely_spellings_are_offered_with_the_volunteers_own():
    assert list(asked("кала", NO_LAYOUT).choices.values()) == ["қала", "кала"]


def test_nothing_is_asked_that_cannot_help():
    assert asked("кала", Record(sent=20, small_starts=20, special_typed=8)) is None
    assert asked("кала", NO_LAYOUT, Verdict(Status.ACCEPTED, Rule.AGREEMENT, "қала")) is None


def test_one_tap_settles_both_the_spelling_and_a_phones_capital():
    choices = asked("Кала", Record(sent=20, capital_starts=20, seems_plain=10)).choices
    assert sorted(choices.values()) == sorted(["қала", "Қала", "кала", "Кала"])
    for key, word in choices.items():
        tapped = after_tap(Answer(1, 1, "Кала", "Кала"), key, ["қала", "кала"], KK)
        assert (tapped.text, tapped.raw_text, tapped.case_is_sure) == (word, "Кала", True)
