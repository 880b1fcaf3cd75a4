"""Who a volunteer is, what they are called, and whether they may work."""

import unicodedata
from dataclasses import dataclass
from enum import StrEnum

from jazu.core.tasks.task import Item, Task
from jazu.core.volunteers.reputation import Record
from jazu.messages import known_language
from jazu.text.alphabets import ALPHABETS, DEFAULT_ALPHABET
from jazu.text.cleaning import clean
from jazu.text.comparing import normalise

MAX_NAME_CHARACTERS = 40


class Standing(StrEnum):
    ACTIVE = "active"
    WARNED = "warned"
    PAUSED = "paused"
    BANNED = "banned"

    @property
    def may_work(self) -> bool:
        return self in (Standing.ACTIVE, Standing.WARNED)


@dataclass(frozen=True)
class Volunteer:
    id: int
    name: str
    name_is_chosen: bool
    telegram_id: int | None
    language: str | None
    language_is_chosen: bool
    standing: Standing
    wants_notice: bool
    practice_left: int
    tipped_at_answer: int | None
    record: Record
    similarity: float | None  # the mean, to the model's readings
    tasks: tuple[Task, ...] = ()  # the one on show, and in a browser the one that is loaded ahead

    def item_for(self, crop_id: int) -> Item | None:
        """In the task on show."""
        return self.tasks[0].item_for(crop_id) if self.tasks else None


def display_name(name: str) -> str:
    """One short line without control characters, which could reorder the lines of a leaderboard."""
    visible = "".join(c for c in normalise(name) if unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    return normalise(visible)[:MAX_NAME_CHARACTERS].strip()


def name_key(name: str) -> str:
    """The same for names that differ only in case, or in letters that look alike."""
    return clean(name, ALPHABETS[DEFAULT_ALPHABET]).casefold()


def following_profile(volunteer: Volunteer, first_name: str, language_code: str | None) -> tuple[str, str | None]:
    """The name and language follow the Telegram profile, except where the volunteer has chosen their own."""
    name = volunteer.name if volunteer.name_is_chosen else display_name(first_name)
    if volunteer.language_is_chosen:
        return name, volunteer.language
    return name, known_language(language_code, volunteer.language)
