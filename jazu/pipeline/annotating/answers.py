"""What a volunteer does with a crop, on Telegram or in a browser. Each act is stored with the verdict that follows.

Locks are always taken in this order: one volunteer, one crop, then records by volunteer id.
"""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from jazu.core.consensus.verdicts import Verdict
from jazu.core.tasks.answer_text import MAX_ANSWER_CHARACTERS, Refusal, UnusableAnswer, may_be_chatter, usable_text
from jazu.core.tasks.answers import Answer, Reason, admit, live_answer, with_sure_case
from jazu.core.tasks.questions import (
    Question,
    after_tap,
    needs_layout_tip,
    offered_spellings,
    question_after,
    seems_plain,
)
from jazu.core.tasks.task import Assignment
from jazu.core.volunteers.control_words import RECENT_CONTROLS, standing_after_control
from jazu.core.volunteers.reputation import Mark, habits_of, typing_marks
from jazu.core.volunteers.volunteer import Standing, Volunteer
from jazu.messages import Messages
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import AskModel, Judge
from jazu.pipeline.judging.model_check import ModelCheck, check_of, likely_spellings
from jazu.store.consensus import verdicts
from jazu.store.pages import pages
from jazu.store.pages.crops import image_of
from jazu.store.postgres.trips import quick_transaction
from jazu.store.tasks import answers, tasks
from jazu.store.volunteers import volunteers
from jazu.store.volunteers.leaderboards import Tally
from jazu.text.cleaning import clean
from jazu.text.comparing import similarity


@dataclass(frozen=True)
class Feedback:
    """Says nothing of other people's answers, of the reading itself, or of whether the crop was a control word."""

    crop_id: int
    text: str | None
    similarity: float | None = None
    is_correction: bool = False
    question: Question | None = None
    missing_letters: str = ""  # the special letters, if the volunteer seems to lack the layout
    new_standing: Standing | None = None

    @property
    def has_buttons(self) -> bool:
        return self.text is None or self.question is not None


def feedback_lines(feedback: Feedback, say: Messages) -> list[str]:
    if feedback.text is None:
        lines = [say("work.marked_no_word")]
    else:
        lines = [say("work.corrected" if feedback.is_correction else "work.saved", text=feedback.text)]
    if feedback.similarity is not None:
        lines[0] += " " + say("work.match", percent=round(100 * feedback.similarity))
    if feedback.missing_letters:
        lines.append(say("work.layout_tip", letters=" ".join(feedback.missing_letters)))
    if feedback.new_standing is Standing.WARNED:
        lines.append(say("work.warned"))
    if feedback.question:  # last, beside its buttons
        lines.append(say(f"work.which_{feedback.question.topic}", text=feedback.text))
    return lines


def refusal_line(error: UnusableAnswer, say: Messages) -> str:
    return say(f"refusal.{error.refusal}", most=MAX_ANSWER_CHARACTERS)


def no_work_line(standing: Standing, say: Messages) -> str:
    return say("work.none_left" if standing.may_work else f"work.{standing}")


def farewell_line(tally: Tally, say: Messages) -> str:
    return say("work.stopped", **vars(tally))


def submit_answer(
    campaign: Campaign,
    volunteer: Volunteer,
    crop_id: int,
    typed: str | None,
    message_id: int | None = None,
    shown: Assignment | None = None,
    *,
    doubts_chatter: bool = False,
) -> Feedback | None:
    """`typed` is None for "no word", and `shown` is a crop that the volunteer is known to have had before.

    Returns None if there was nothing to store; raises UnusableAnswer.
    """
    if not volunteer.standing.may_work:
        return None
    judge = Judge(campaign)
    alphabet, model = judge.rules.alphabet, judge.model
    model_id = model.stored.id if model else None
    text = None if typed is None else usable_text(typed, alphabet)
    with quick_transaction(campaign.engine) as connection:
        if (check := _model_check(connection, judge, crop_id)) is None:
            return None
        if doubts_chatter and text and may_be_chatter(text, check.reading):
            raise UnusableAnswer(Refusal.UNCONFIRMED)
        match = None if text is None or check.reading is None else similarity(text, check.reading)
        spellings = check.spellings_behind(text) if text else {}
        sent = Answer(volunteer.id, crop_id, typed, text, message_id, model_id, check.reading, match)
        sent = replace(sent, seems_plain=bool(text and seems_plain(text, spellings, alphabet)))

        held = tasks.lock_held(connection, volunteer.id).current
        earlier = answers.to_crop(connection, volunteer.id, crop_id)
        if (admitted := admit(sent, held, shown, earlier, match_is_a_hint=check.is_proven)) is None:
            return None
        answer = admitted.answer
        answers.save(connection, answer, admitted.corrects)
        try:
            verdict = _judge_after(judge, connection, answer, check.evidence)
        except verdicts.CropGone:
            return None

        standing = _review_standing(connection, volunteer) if answer.is_control else volunteer.standing
        tip = text is not None and needs_layout_tip(volunteer.record, volunteer.tipped_at_answer, judge.rules)
        if tip:
            volunteers.change(connection, volunteer.id, tipped_at_answer=volunteer.record.sent)
    marks = typing_marks(text, alphabet) | (Mark.SEEMS_PLAIN if answer.seems_plain else 0)
    before, habits = (habits_of(volunteer.record.plus(new), judge.rules.crowd) for new in (0, marks))
    if (before.is_credible and not habits.is_credible) or not standing.may_work:
        with campaign.engine.begin() as connection:  # with no crop locked, as a worker may hold any of them
            verdicts.mark_stale(connection, volunteer.id)
    return Feedback(
        crop_id,
        text,
        match,
        is_correction=admitted.corrects is not None,
        question=question_after(answer, verdict, habits, spellings, alphabet),
        missing_letters=alphabet.special_letters if tip else "",
        new_standing=None if standing is volunteer.standing else standing,
    )


def look_ahead(campaign: Campaign, crop_id: int) -> None:
    """Have the model check a crop while its volunteer is still typing. It stores nothing."""
    judge = Judge(campaign)
    with campaign.reading() as connection:
        check = _model_check(connection, judge, crop_id)
    if check:
        check.prepare()


def skip_crop(campaign: Campaign, volunteer: Volunteer, crop_id: int) -> bool:
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        held = tasks.lock_held(connection, volunteer.id).current
        if held is None or held.crop_id != crop_id:
            return False
        tasks.close(connection, volunteer.id)
        answers.add_skip(connection, volunteer.id, crop_id)
        if not held.is_control:
            judge(connection, crop_id)
    return True


def undo_answer(campaign: Campaign, volunteer: Volunteer) -> bool:
    """Withdraw the last answer and hand its crop back. No earlier one can be undone, so a repeat does no harm."""
    if not volunteer.standing.may_work:
        return False
    judge, terms = Judge(campaign), campaign.lease_terms
    with campaign.engine.begin() as connection:
        tasks.lock_held(connection, volunteer.id)
        if (last := answers.newest(connection, volunteer.id)) is None or last.is_withdrawn:
            return False
        tasks.lock_crop(connection, last.crop_id)
        answers.withdraw(connection, last)
        _judge_after(judge, connection, last)
        tasks.hand_back(connection, volunteer.id, Assignment(last.crop_id, last.is_control), terms)
    return True


def confirm_case(campaign: Campaign, volunteer: Volunteer, crop_id: int, *, capital: bool) -> str | None:
    """Settle the first letter of the volunteer's answer, and return the text."""
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        tasks.lock_held(connection, volunteer.id)
        live = live_answer(answers.to_crop(connection, volunteer.id, crop_id))
        if (settled := with_sure_case(live, judge.rules.alphabet, capital=capital)) is None:
            return None
        if settled != live:
            answers.save(connection, settled, live)
            _judge_after(judge, connection, settled)
    return settled.text


def choose_spelling(campaign: Campaign, volunteer: Volunteer, crop_id: int, key: str) -> str | None:
    """Take the tapped spelling for the volunteer's answer, and return it. None if the answer has changed since."""
    judge = Judge(campaign)
    alphabet = judge.rules.alphabet
    with campaign.engine.begin() as connection:
        tasks.lock_held(connection, volunteer.id)
        live = live_answer(answers.to_crop(connection, volunteer.id, crop_id))
        if live is None or not live.raw_text or not volunteer.standing.may_work:
            return None
        typed = alphabet.with_small_start(clean(live.raw_text, alphabet))
        tapped = after_tap(live, key, offered_spellings(typed, likely_spellings(typed, alphabet)), alphabet)
        if tapped and tapped != live:
            answers.save(connection, tapped, live)
            _judge_after(judge, connection, tapped)
    return tapped.text if tapped else None


def give_reason(campaign: Campaign, volunteer: Volunteer, crop_id: int, reason: Reason) -> None:
    with campaign.engine.begin() as connection:
        if reason is Reason.CUT_BADLY:  # The page is locked before its crop, as by whoever edits or repairs it.
            pages.lock_page_of(connection, crop_id)
            tasks.lock_crop(connection, crop_id)
        answers.give_reason(connection, volunteer.id, crop_id, reason)


def _model_check(connection: Connection, judge: Judge, crop_id: int) -> ModelCheck | None:
    """Made before any lock is taken, as it is the slow part."""
    if (image := image_of(connection, crop_id)) is None:
        return None
    return check_of(judge.model, crop_id, image, judge.rules.alphabet)


def _judge_after(judge: Judge, connection: Connection, answer: Answer, ask_model: AskModel | None = None) -> Verdict:
    if answer.is_control:
        return judge.mark_only(connection, answer.crop_id)
    return judge(connection, answer.crop_id, ask_model)


def _review_standing(connection: Connection, volunteer: Volunteer) -> Standing:
    marks = answers.control_marks(connection, volunteer.id, RECENT_CONTROLS)
    standing = standing_after_control(volunteer.standing, marks)
    volunteers.change_standing(connection, volunteer.id, volunteer.standing, standing)
    if not standing.may_work:
        tasks.release(connection, volunteer.id)
    return standing
