from itertools import cycle
from pathlib import Path

import pytest

from jazu.core.actors import COMMAND_LINE, NotAllowed
from jazu.core.tasks.answers import Reason
from jazu.core.tasks.task import Item
from jazu.core.volunteers.volunteer import Standing
from jazu.pipeline.annotating.answers import (
    choose_spelling,
    confirm_case,
    give_reason,
    skip_crop,
    submit_answer,
    undo_answer,
)
from jazu.pipeline.annotating.tasks import take_task
from jazu.pipeline.judging import moderating
from jazu.pipeline.judging.judge import judge_stale_crops
from jazu.pipeline.judging.model_check import check_of
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.scans.documents import delete_document
from jazu.store.consensus import progress
from jazu.store.consensus.review import audit_sample
from tests.support.projects import FixedChance, ScriptedVolunteer, add_page, column, contents, label, rows, some_image


def test_an_answer_to_somebody_elses_crop_is_not_stored(campaign):
    (crop,) = add_page(campaign, 1)
    volunteer = ScriptedVolunteer(campaign)
    assert submit_answer(campaign, volunteer.now, crop, "сөз") is None
    assert column(campaign, "SELECT id FROM answers") == []


@pytest.fixture
def always_tested(campaign):
    """A volunteer who gets control words, all of them мектеп, for as long as there are any."""
    for crop in add_page(campaign, 12)[1:]:
        moderating.decide(campaign, COMMAND_LINE, crop, "мектеп")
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
    with campaign.read() as connection:
        counts = progress.campaign_progress(connection)
        assert (counts.answers, counts.pending, counts.accepted) == (1, 1, 0)
        assert not progress.character_counts(connection)
    assert column(campaign, "SELECT raw_text FROM answers") == ["  сөз\u200b"] * 2
    assert "сөз (withdrawn)" in cli("explain", crop)[1]
    assert rows(campaign, "SELECT sum(sent), sum(accepted) FROM daily_scores") == [(1, 0)]


def test_two_phones_without_the_layout_make_no_label_and_harm_no_honest_typist(campaign):
    ensure_starter(campaign)
    plain = {"қала": "кала", "қазақ": "казак", "өмір": "омир", "жаңа": "жана", "үшін": "ушин"}
    written = dict(zip(add_page(campaign, 20), cycle(plain)))
    label(campaign, {crop: plain[text] for crop, text in written.items()})
    assert column(campaign, "SELECT label FROM crops WHERE label IS NOT NULL") == []
    honest = ScriptedVolunteer(campaign, FixedChance(0.0))
    while crop := honest.take():
        honest.answer(crop, written[crop])
    assert honest.now.standing is Standing.ACTIVE
    assert dict(rows(campaign, "SELECT id, label FROM crops")) == written


def test_somebody_who_deletes_everything_loses_their_vote_and_rejections_are_audited(campaign):
    crops = add_page(campaign, 14)
    label(campaign, {crops[0]: None})
    with campaign.read() as connection:
        assert audit_sample(connection, 5) == [crops[0]]
    moderating.decide(campaign, COMMAND_LINE, crops[0], "сөз", audit=True)
    deleters = label(campaign, dict.fromkeys(crops[1:]))
    judge_stale_crops(campaign)
    assert column(campaign, "SELECT id FROM crops WHERE status = 'rejected'") == []
    assert [deleter.now.record.accepted for deleter in deleters] == [0, 0]
    with campaign.read() as connection:
        assert (progress.audit_of_rejections(connection).checked, progress.audit(connection).checked) == (1, 0)


@pytest.mark.parametrize(("imported", "typed"), [("«бала»", '"бала"'), ("бiр", "бір"), ("бір", "бiр")])
def test_an_imported_control_word_is_compared_after_cleaning_and_is_never_audited(campaign, cli, imported, typed):
    Path("a.jpg").write_bytes(some_image().jpeg)
    Path("labels.tsv").write_text(f"a.jpg\t{imported}\n", "utf-8")
    cli("import", "labels.tsv")
    add_page(campaign, 1)
    volunteer = ScriptedVolunteer(campaign, FixedChance(0.0))
    volunteer.answer(volunteer.take(), typed)
    assert (volunteer.now.record.checked, volunteer.now.record.wrong) == (1, 0)
    with campaign.read() as connection:
        assert audit_sample(connection, 5) == []


def test_an_answer_whose_document_is_deleted_while_the_model_looks_is_dropped(campaign, monkeypatch):
    (crop,) = add_page(campaign, 1)
    volunteer = ScriptedVolunteer(campaign)
    volunteer.take()

    def delete_meanwhile(*arguments):
        delete_document(campaign, COMMAND_LINE, column(campaign, "SELECT id FROM documents")[0])
        return check_of(*arguments)

    monkeypatch.setattr("jazu.pipeline.annotating.answers.check_of", delete_meanwhile)
    assert submit_answer(campaign, volunteer.now, crop, "сөз", shown=Item(crop)) is None
    assert (column(campaign, "SELECT id FROM answers"), volunteer.now.record.sent) == ([], 0)


def test_an_answer_needs_a_crop_that_is_held_or_was_shown_and_the_task_knows_best(always_tested, campaign):
    held, (shown, other) = always_tested.take(), add_page(campaign, 2)
    assert submit_answer(campaign, always_tested.now, other, "сөз") is None
    assert submit_answer(campaign, always_tested.now, shown, "сөз", shown=Item(shown))
    assert submit_answer(campaign, always_tested.now, held, "сөз", shown=Item(held, is_control=False))
    assert rows(campaign, "SELECT crop_id, is_control FROM answers ORDER BY id") == [(shown, False), (held, True)]


def test_no_word_has_no_case_to_settle(campaign):
    (crop,), volunteer = add_page(campaign, 1), ScriptedVolunteer(campaign)
    volunteer.answer(crop, None)
    assert confirm_case(campaign, volunteer.now, crop, capital=True) is None


@pytest.mark.parametrize("standing", ["paused", "banned"])
def test_nothing_is_changed_by_a_volunteer_who_was_stopped_a_moment_ago(campaign, standing):
    typed, rejected, _ = add_page(campaign, 3)
    volunteer = ScriptedVolunteer(campaign)
    volunteer.answer(typed, "Казак")
    volunteer.answer(rejected, None)
    held, as_loaded = volunteer.take(), volunteer.now
    rows(campaign, "UPDATE volunteers SET standing = :standing", standing=standing)
    before = contents(campaign)
    for act in (
        lambda: submit_answer(campaign, as_loaded, held, "сөз"),
        lambda: skip_crop(campaign, as_loaded, held),
        lambda: undo_answer(campaign, as_loaded),
        lambda: confirm_case(campaign, as_loaded, typed, capital=False),
        lambda: choose_spelling(campaign, as_loaded, typed, "any"),
        lambda: give_reason(campaign, as_loaded, rejected, Reason.CUT_BADLY),
    ):
        with pytest.raises(NotAllowed, match=r"paused|closed"):
            act()
    assert take_task(campaign, as_loaded) is None
    assert contents(campaign) == before
