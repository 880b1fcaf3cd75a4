from jazu.core.consensus.rules import Rules
from jazu.core.tasks.questions import needs_layout_tip
from jazu.core.volunteers.reputation import Record
from jazu.text.alphabets import ALPHABETS

KAZAKH, OLD_RUSSIAN = Rules(ALPHABETS["kk"]), Rules(ALPHABETS["ru-old"])


def test_never_typing_a_special_letter_is_telling_only_where_they_are_common():
    record = Record(sent=20, small_starts=20)
    assert needs_layout_tip(record, None, KAZAKH)
    assert not needs_layout_tip(record, None, OLD_RUSSIAN)
    assert not needs_layout_tip(record._replace(special_typed=1), None, KAZAKH)


def test_the_tip_is_given_once():
    record = Record(sent=500, small_starts=500, special_missed=30)
    assert [needs_layout_tip(record, tipped_at, KAZAKH) for tipped_at in (None, 2)] == [True, False]
