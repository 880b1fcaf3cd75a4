from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from jazu.core.consensus.judging import Marking, mark_answers
from jazu.core.consensus.rules import Rule, Status
from jazu.core.consensus.verdicts import Verdict
from jazu.core.volunteers.reputation import Record
from jazu.text.alphabets import ALPHABETS
from tests.support.plain_values import DAY, stored_answer

KK = ALPHABETS["kk"]
WAITING = Verdict(Status.PENDING, Rule.WAITING, "қала")
ACCEPTED = Verdict(Status.ACCEPTED, Rule.AGREEMENT, "қала")
REJECTED = Verdict(Status.REJECTED, Rule.NO_WORD)


def test_an_answer_is_checked_only_once_its_crop_is_decided():
    answer = stored_answer("дала", volunteer_id=7, similarity=0.75)
    waiting, decided = (mark_answers([answer], verdict, KK).records[7, DAY] for verdict in (WAITING, ACCEPTED))
    assert (waiting.counts, waiting.compared, waiting.similarity) == (Record(sent=1, small_starts=1), 1, 0.75)
    assert decided.counts == Record(sent=1, small_starts=1, checked=1, wrong=1, slips=1)


@given(
    st.sampled_from(["қала", "Қала", "кала", "жжжжжж", None]),
    st.lists(st.sampled_from([WAITING, ACCEPTED, REJECTED]), min_size=1, max_size=5),
)
def test_whatever_the_verdicts_were_a_withdrawn_answer_leaves_nothing_on_the_record(text, verdicts):
    answer, changes = stored_answer(text, similarity=0.5), []
    for verdict in verdicts:
        marking = mark_answers([answer], verdict, KK)
        changes += marking.records.values()
        answer = replace(answer, marks=marking.marks.get(answer.id, answer.marks))
        assert mark_answers([answer], verdict, KK) == Marking({}, {})
    changes += mark_answers([replace(answer, is_withdrawn=True)], verdicts[-1], KK).records.values()
    columns = zip(*((*change.counts, change.compared, change.similarity) for change in changes), strict=True)
    assert set(map(sum, columns)) == {0}
