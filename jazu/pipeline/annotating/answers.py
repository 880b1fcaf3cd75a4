"""What a volunteer does, whether on Telegram or in a browser: take a crop, then answer or skip it."""

import random
from dataclasses import dataclass

from sqlalchemy import Connection

from jazu.core.answer_text import usable_text
from jazu.core.reputation import habits_of
from jazu.core.standing import Standing, control_share, needs_layout_tip
from jazu.core.verdicts import Rules
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.learning.model_check import ModelCheck
from jazu.store import answers, assignments, crops, volunteers
from jazu.store.answers import NewAnswer, Reason
from jazu.store.assignments import Assignment
from jazu.store.volunteers import Volunteer
from jazu.text.distance import similarity

SPECIAL_LETTERS_THAT_ARE_COMMON = 5  # in an alphabet; Kazakh has nine, old Russian four


@dataclass(frozen=True)
class Feedback:
    """Says nothing of other people's answers, of the reading itself, or of whether the crop was a control word."""

    crop_id: int
    text: str | None
    similarity: float | None = None
    is_correction: bool = False
    case_choices: tuple[str, ...] = ()  # the answer with a small and a capital first letter, if that is in doubt
    missing_letters: str = ""  # the special letters, if the volunteer seems to lack the layout
    new_standing: Standing | None = None


class Desk:
    def __init__(self, campaign: Campaign, chance: random.Random | None = None) -> None:
        self.campaign = campaign
        self._engine = campaign.engine
        self._chance = chance or random.Random()

    def volunteer(self, volunteer_id: int) -> Volunteer | None:
        with self._engine.connect() as connection:
            return volunteers.by_id(connection, volunteer_id)

    def take(self, volunteer: Volunteer, *, is_next: bool = False) -> Assignment | None:
        if not volunteer.standing.may_work:
            return None
        wants_control = self._chance.random() < control_share(habits_of(volunteer.record), volunteer.standing)
        control_lot = self._chance.random() if wants_control else None
        return assignments.take(self._engine, volunteer.id, self.campaign.terms, control_lot, is_next=is_next)

    def answer(
        self,
        volunteer: Volunteer,
        crop_id: int,
        typed: str | None,
        message_id: int | None = None,
        shown: Assignment | None = None,
    ) -> Feedback | None:
        """`typed` is None for "no word". Returns None if there was nothing to store; raises UnusableAnswer."""
        if not volunteer.standing.may_work:
            return None
        judge, model = self.campaign.judge, self.campaign.model
        alphabet = judge.rules.alphabet
        text = None if typed is None else usable_text(typed, alphabet)
        with self._engine.begin() as connection:
            if (image := crops.image_of(connection, crop_id)) is None:
                return None
            check = ModelCheck(model, image, alphabet)
            match = None if text is None or check.reading is None else similarity(text, check.reading)
            model_id = model.stored.id if model else None
            new = NewAnswer(volunteer.id, crop_id, typed, text, message_id, model_id, check.reading, match)
            if (stored := answers.record_answer(connection, new, judge, check.evidence, shown)) is None:
                return None
            standing = volunteers.review_controls(connection, volunteer) if stored.is_control else volunteer.standing
            if not standing.may_work:
                assignments.release(connection, volunteer.id)
            layout_tip = text is not None and self._tip_layout(connection, volunteer, judge.rules)
        ask_case = stored.verdict.case_is_unclear and not stored.is_control and text == stored.verdict.text
        new_standing = None if standing is volunteer.standing else standing
        choices = (alphabet.with_small_start(text), text) if text and ask_case else ()
        missing_letters = alphabet.special_letters if layout_tip else ""
        return Feedback(crop_id, text, match, stored.is_correction, choices, missing_letters, new_standing)

    def skip(self, volunteer: Volunteer, crop_id: int) -> bool:
        judge = self.campaign.judge
        with self._engine.begin() as connection:
            return answers.record_skip(connection, volunteer.id, crop_id, judge)

    def undo(self, volunteer: Volunteer) -> bool:
        judge, terms = self.campaign.judge, self.campaign.terms
        with self._engine.begin() as connection:
            return volunteer.standing.may_work and answers.undo_last_answer(connection, volunteer.id, judge, terms)

    def confirm_case(self, volunteer: Volunteer, crop_id: int, *, capital: bool) -> str | None:
        judge = self.campaign.judge
        with self._engine.begin() as connection:
            return answers.confirm_case(connection, volunteer.id, crop_id, capital, judge)

    def give_reason(self, volunteer: Volunteer, crop_id: int, reason: Reason) -> None:
        with self._engine.begin() as connection:
            answers.give_reason(connection, volunteer.id, crop_id, reason)

    def _tip_layout(self, connection: Connection, volunteer: Volunteer, rules: Rules) -> bool:
        common = len(rules.alphabet.special_letters) >= SPECIAL_LETTERS_THAT_ARE_COMMON
        habits = habits_of(volunteer.record, rules.special_share)
        if due := needs_layout_tip(habits, volunteer.tipped_at_answer, special_letters_are_common=common):
            volunteers.change(connection, volunteer.id, tipped_at_answer=volunteer.record.sent)
        return due
