"""What a volunteer does with a crop, on Telegram or in a browser, and what they are told after it.

Each act is stored together with the verdict that follows.
"""

from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from sqlalchemy import Connection

from jazu.core.actors import JAZU, Action
from jazu.core.consensus.rules import Rules
from jazu.core.consensus.verdicts import Verdict
from jazu.core.tasks.answer_text import (
    Refusal,
    UnusableAnswer,
    may_be_chatter,
    may_be_sent_twice,
    usable_text,
)
from jazu.core.tasks.answers import Answer, Reason, admit, hints_in, live_answer, with_sure_case
from jazu.core.tasks.questions import (
    Question,
    after_tap,
    needs_layout_tip,
    offered_spellings,
    question_after,
)
from jazu.core.tasks.task import Item
from jazu.core.volunteers.control_words import RECENT_CONTROLS, standing_after_control
from jazu.core.volunteers.reputation import Habits, Mark, habits_of, typing_marks
from jazu.core.volunteers.volunteer import Standing, Volunteer
from jazu.messages import Messages
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import AskModel, Judge
from jazu.pipeline.judging.model_check import ModelCheck, check_of, likely_spellings
from jazu.store.consensus.verdicts import CropGone, mark_stale
from jazu.store.pages import pages
from jazu.store.pages.crops import image_of
from jazu.store.tasks import answers, queue, tasks
from jazu.store.volunteers import volunteers
from jazu.store.volunteers.leaderboards import Tally
from jazu.text.alphabets import Alphabet
from jazu.text.cleaning import clean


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
    shown: Item | None = None,
    *,
    doubts: Container[Refusal] = (),
) -> Feedback | None:
    """`typed` is None for "no word", and `shown` is a crop that the volunteer is known to have had before.

    Returns None if there was nothing to store. Raises UnusableAnswer, also for one of the `doubts`.
    """
    judge = Judge(campaign)
    text = None if typed is None else usable_text(typed, judge.rules.alphabet)
    if (check := _model_check(campaign, judge, crop_id)) is None:
        return None
    answer = check.with_findings(Answer(volunteer.id, crop_id, typed, text, message_id))
    with suppress(CropGone):
        with campaign.write(volunteer, Action.WORK) as connection:
            volunteer = volunteers.current(connection, volunteer)
            _raise_doubts(connection, answer, doubts, judge.rules.alphabet)
            item, earlier = volunteer.item_for(crop_id) or shown, answers.to_crop(connection, volunteer.id, crop_id)
            hints = answers.hints_on(connection, volunteer.id, crop_id)
            if not (item and (admitted := admit(answer, item, earlier, hints, match_is_a_hint=check.is_proven))):
                return None
            verdict = _store(connection, judge, admitted, corrected := live_answer(earlier), check.evidence)
            feedback = _feedback(connection, judge.rules, volunteer, admitted, verdict, check)
        if _has_lost_their_vote(volunteer, admitted, feedback, judge.rules):
            with campaign.write(JAZU, Action.UPKEEP) as connection:  # with no crop locked, as a worker may hold any
                mark_stale(connection, volunteer.id)
        return replace(feedback, is_correction=corrected is not None)
    return None


def look_ahead(campaign: Campaign, crop_id: int) -> None:
    """Have the model check a crop while its volunteer is still typing. It stores nothing."""
    if check := _model_check(campaign, Judge(campaign), crop_id):
        check.prepare()


def note_hint(campaign: Campaign, volunteer: Volunteer, transcript: str) -> None:
    """The bot is about to read out a photo, which may be of a word that it has shown."""
    with campaign.write(volunteer, Action.OWN_ACCOUNT) as connection:
        answers.add_hints(connection, volunteer.id, hints_in(transcript))


def skip_crop(campaign: Campaign, volunteer: Volunteer, crop_id: int) -> bool:
    judge = Judge(campaign)
    with campaign.write(volunteer, Action.WORK) as connection:
        queue.lock_crop(connection, crop_id)
        if (item := volunteers.current(connection, volunteer).item_for(crop_id)) is None:
            return False
        tasks.close_item(connection, volunteer.id, crop_id)
        answers.add_skip(connection, volunteer.id, crop_id)
        if not item.is_control:
            judge(connection, crop_id)
    return True


def undo_answer(campaign: Campaign, volunteer: Volunteer) -> bool:
    """Withdraw the last answer and hand its crop back. No earlier one can be undone, so a repeat does no harm."""
    judge, terms = Judge(campaign), campaign.lease_terms
    with campaign.write(volunteer, Action.WORK) as connection:
        if (last := answers.newest(connection, volunteer.id)) is None or last.is_withdrawn:
            return False
        queue.lock_crop(connection, last.crop_id)
        answers.withdraw(connection, last)
        judge.after_answer(connection, last)
        tasks.release(connection, volunteer.id)
        tasks.lease(connection, volunteer.id, Item(last.crop_id, last.is_control), terms, needs_room=False)
    return True


def confirm_case(campaign: Campaign, volunteer: Volunteer, crop_id: int, *, capital: bool) -> str | None:
    """Settle the first letter of the volunteer's answer, and return the text."""
    return _tap(campaign, volunteer, crop_id, partial(with_sure_case, capital=capital))


def choose_spelling(campaign: Campaign, volunteer: Volunteer, crop_id: int, key: str) -> str | None:
    """Take the tapped spelling for the volunteer's answer, and return it. None if the answer has changed since."""

    def tapped(live: Answer, alphabet: Alphabet) -> Answer | None:
        typed = alphabet.with_small_start(clean(live.raw_text or "", alphabet))
        return after_tap(live, key, offered_spellings(typed, likely_spellings(typed, alphabet)), alphabet)

    return _tap(campaign, volunteer, crop_id, tapped)


def give_reason(campaign: Campaign, volunteer: Volunteer, crop_id: int, reason: Reason) -> None:
    with campaign.write(volunteer, Action.WORK) as connection:
        if reason is Reason.CUT_BADLY:
            pages.lock_page_of(connection, crop_id)
            queue.lock_crop(connection, crop_id)
        answers.give_reason(connection, volunteer.id, crop_id, reason)


def _tap(
    campaign: Campaign, volunteer: Volunteer, crop_id: int, change: Callable[[Answer, Alphabet], Answer | None]
) -> str | None:
    judge = Judge(campaign)
    with campaign.write(volunteer, Action.WORK) as connection:
        live = live_answer(answers.to_crop(connection, volunteer.id, crop_id))
        if not (live and live.text and (changed := change(live, judge.rules.alphabet))):
            return None
        if changed != live:
            _store(connection, judge, changed, live)
    return changed.text


def _model_check(campaign: Campaign, judge: Judge, crop_id: int) -> ModelCheck | None:
    """Made before any lock is taken, as it is the slow part."""
    with campaign.read() as connection:
        image = image_of(connection, crop_id)
    return check_of(judge.model, crop_id, image, judge.rules.alphabet) if image else None


def _raise_doubts(connection: Connection, answer: Answer, doubts: Container[Refusal], alphabet: Alphabet) -> None:
    if Refusal.UNCONFIRMED in doubts and answer.text and may_be_chatter(answer.text, answer.reading):
        raise UnusableAnswer(Refusal.UNCONFIRMED)
    if Refusal.REPEATED in doubts and may_be_sent_twice(
        answer, answers.newest(connection, answer.volunteer_id), alphabet
    ):
        raise UnusableAnswer(Refusal.REPEATED)


def _store(
    connection: Connection, judge: Judge, answer: Answer, corrects: Answer | None, ask_model: AskModel | None = None
) -> Verdict:
    queue.lock_crop(connection, answer.crop_id)
    tasks.close_item(connection, answer.volunteer_id, answer.crop_id)
    answers.add(connection, answer, corrects)
    return judge.after_answer(connection, answer, ask_model)


def _feedback(
    connection: Connection, rules: Rules, volunteer: Volunteer, answer: Answer, verdict: Verdict, check: ModelCheck
) -> Feedback:
    """A warning, a pause and the tip are stored as they are given, so that each comes once."""
    standing = _review_standing(connection, volunteer) if answer.is_control else volunteer.standing
    gets_tip = answer.text is not None and needs_layout_tip(volunteer.record, volunteer.tipped_at_answer, rules)
    if gets_tip:
        volunteers.change(connection, volunteer.id, tipped_at_answer=volunteer.record.sent)
    spellings = check.spellings_behind(answer.text) if answer.text else {}
    return Feedback(
        answer.crop_id,
        answer.text,
        answer.similarity,
        question=question_after(answer, verdict, _habits_after(volunteer, answer, rules), spellings, rules.alphabet),
        missing_letters=rules.alphabet.special_letters if gets_tip else "",
        new_standing=None if standing is volunteer.standing else standing,
    )


def _review_standing(connection: Connection, volunteer: Volunteer) -> Standing:
    marks = answers.control_marks(connection, volunteer.id, RECENT_CONTROLS)
    if (standing := standing_after_control(volunteer.standing, marks)) is not volunteer.standing:
        volunteers.change(connection, volunteer.id, standing=standing)
    if not standing.may_work:
        tasks.release(connection, volunteer.id)
    return standing


def _habits_after(volunteer: Volunteer, answer: Answer, rules: Rules) -> Habits:
    marks = typing_marks(answer.text, rules.alphabet) | (Mark.SEEMS_PLAIN if answer.seems_plain else 0)
    return habits_of(volunteer.record.plus(marks), rules.crowd)


def _has_lost_their_vote(volunteer: Volunteer, answer: Answer, feedback: Feedback, rules: Rules) -> bool:
    was_credible = habits_of(volunteer.record, rules.crowd).is_credible
    return feedback.new_standing is Standing.PAUSED or (
        was_credible and not _habits_after(volunteer, answer, rules).is_credible
    )
