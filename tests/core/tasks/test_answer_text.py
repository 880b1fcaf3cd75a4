import pytest

from jazu.core.tasks.answer_text import Refusal, UnusableAnswer, usable_text
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]


@pytest.mark.parametrize(
    ("typed", "refusal"),
    [
        ("ghbdtn", Refusal.WRONG_LAYOUT),
        ("сөз 👍", Refusal.SYMBOLS),
        ("с\0з", Refusal.SYMBOLS),
        ("сөз " * 30, Refusal.TOO_LONG),
        ("\u200b ", Refusal.EMPTY),
    ],
)
def test_what_is_sent_back(typed, refusal):
    with pytest.raises(UnusableAnswer) as raised:
        usable_text(typed, KK)
    assert raised.value.refusal is refusal


@pytest.mark.parametrize("typed", ["XIX ғасыр", "№5", "=сөз", "007", "<сөз>"])
def test_what_people_write_is_taken(typed):
    assert usable_text(typed, KK) == typed
