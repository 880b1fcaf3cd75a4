"""What a volunteer does with a crop, on Telegram or in a browser. Each act is stored with the verdict that follows.

Locks are always taken in this order: one volunteer, one crop, then records by volunteer id.
"""

from sqlalchemy import Connection

from jazu.core.answer_text import usable_text
from jazu.core.answers import Reason, SentAnswer, admit, case_choices, live_answer, with_sure_case
from jazu.core.assignments import Assignment
from jazu.core.control_words import RECENT_CONTROLS, standing_after_control
from jazu.core.layout_tip import needs_layout_tip
from jazu.core.standing import Standing
from jazu.core.volunteer import Volunteer
from jazu.pipeline.annotating.feedback import Feedback
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging import Judge
from jazu.pipeline.learning.model_check import ModelCheck
from jazu.store import answers, assignments, volunteers
from jazu.store.queries.crops import image_of
from jazu.text.distance import similarity


def submit_answer(
    campaign: Campaign,
    volunteer: Volunteer,
    crop_id: int,
    typed: str | None,
    message_id: int | None = None,
    shown: Assignment | None = None,
) -> Feedback | None:
    """`typed` is None for "no word", and `shown` is a crop that the volunteer is known to have had before.

    Returns None if there was nothing to store; raises UnusableAnswer.
    """
    if not volunteer.standing.may_work:
        return None
    judge, model = Judge(campaign), campaign.model
    alphabet, model_id = judge.rules.alphabet, model.stored.id if model else None
    text = None if typed is None else usable_text(typed, alphabet)
    with campaign.engine.begin() as connection:
        if (image := image_of(connection, crop_id)) is None:
            return None
        check = ModelCheck(model, image, alphabet)  # before any lock is taken, as it is the slow part
        match = None if text is None or check.reading is None else similarity(text, check.reading)
        sent = SentAnswer(volunteer.id, crop_id, typed, text, message_id, model_id, check.reading, match)

        held = assignments.lock_held(connection, volunteer.id).current
        if (admitted := admit(sent, held, shown, answers.to_crop(connection, volunteer.id, crop_id))) is None:
            return None
        answer = admitted.answer
        if admitted.ends_assignment:
            assignments.close(connection, volunteer.id)
        _save(connection, answer, admitted.corrects)
        verdict = judge(connection, crop_id, None if answer.is_control else check.evidence)

        standing = _review_standing(connection, volunteer) if answer.is_control else volunteer.standing
        tip = text is not None and needs_layout_tip(volunteer.record, volunteer.tipped_at_answer, judge.rules)
        if tip:
            volunteers.change(connection, volunteer.id, tipped_at_answer=volunteer.record.sent)
    return Feedback(
        crop_id,
        text,
        match,
        is_correction=admitted.corrects is not None,
        case_choices=case_choices(answer, verdict, alphabet),
        missing_letters=alphabet.special_letters if tip else "",
        new_standing=None if standing is volunteer.standing else standing,
    )


def skip_crop(campaign: Campaign, volunteer: Volunteer, crop_id: int) -> bool:
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        held = assignments.lock_held(connection, volunteer.id).current
        if held is None or held.crop_id != crop_id:
            return False
        assignments.close(connection, volunteer.id)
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
        assignments.lock_held(connection, volunteer.id)
        if (last := answers.newest(connection, volunteer.id)) is None or last.is_withdrawn:
            return False
        assignments.lock_crop(connection, last.crop_id)
        answers.withdraw(connection, last)
        judge(connection, last.crop_id)
        assignments.hand_back(connection, volunteer.id, Assignment(last.crop_id, last.is_control), terms)
    return True


def confirm_case(campaign: Campaign, volunteer: Volunteer, crop_id: int, *, capital: bool) -> str | None:
    """Settle the first letter of the volunteer's answer, and return the text."""
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        assignments.lock_held(connection, volunteer.id)
        live = live_answer(answers.to_crop(connection, volunteer.id, crop_id))
        if (settled := with_sure_case(live, judge.rules.alphabet, capital=capital)) is None:
            return None
        if settled != live:
            _save(connection, settled, live)
            judge(connection, crop_id)
    return settled.text


def give_reason(campaign: Campaign, volunteer: Volunteer, crop_id: int, reason: Reason) -> None:
    with campaign.engine.begin() as connection:
        answers.give_reason(connection, volunteer.id, crop_id, reason)


def _save(connection: Connection, answer: SentAnswer, corrects: SentAnswer | None) -> None:
    assignments.lock_crop(connection, answer.crop_id)
    if corrects:
        answers.withdraw(connection, corrects)
    answers.add(connection, answer)


def _review_standing(connection: Connection, volunteer: Volunteer) -> Standing:
    marks = answers.control_marks(connection, volunteer.id, RECENT_CONTROLS)
    standing = standing_after_control(volunteer.standing, marks)
    volunteers.change_standing(connection, volunteer.id, volunteer.standing, standing)
    if not standing.may_work:
        assignments.release(connection, volunteer.id)
    return standing
