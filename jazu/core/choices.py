"""What the maintainers have chosen for their campaign, and what they should do next."""

from dataclasses import dataclass, field
from enum import StrEnum

from jazu.messages import DEFAULT_LANGUAGE, Messages, Wordings, known_language

MAX_NAME_CHARACTERS = 80
MAX_RULES_CHARACTERS = 1500  # so that /help fits in one Telegram message
MAX_TRAINING_MINUTES = 7 * 24 * 60
MOST_MAINTAINERS = 100
AUDIT_FROM_LABELS = 100
LABELS_TO_AUDIT = 100


@dataclass(frozen=True)
class Choices:
    """The fields are stored under their names. One that is named like a setting is fixed while that is set."""

    name: str = ""
    language: str | None = None  # for people whose own language has no catalogue
    own_rules: str = ""
    invite_only: bool = False
    admins: list[int] = field(default_factory=list)  # the maintainers' Telegram ids
    training_minutes: float = 10
    steps_done: list[str] = field(default_factory=list)  # of the guide, where nothing else shows it
    wordings: Wordings = field(default_factory=dict)

    def messages(self, *wishes: str | None) -> Messages:
        return Messages(known_language(*wishes, self.language) or DEFAULT_LANGUAGE, self.wordings)

    def rules(self, say: Messages) -> str:
        return "\n\n".join(filter(None, (say("work.rules"), self.own_rules)))


class Step(StrEnum):
    NAME = "name"
    SCANS = "scans"
    CUTS = "cuts"
    TELEGRAM = "telegram"
    INVITE = "invite"


class Chore(StrEnum):
    ADD_SCANS = "add_scans"
    RELEASE = "release"
    REVIEW = "review"
    AUDIT = "audit"
    EXPORT = "export"
    WAIT = "wait"


@dataclass(frozen=True)
class CampaignFacts:
    pages: int
    held_pages: int
    crops: int
    answers: int
    pending: int
    accepted: int
    review: int
    audited: int
    has_bot: bool


def steps_done(choices: Choices, facts: CampaignFacts) -> set[Step]:
    """A campaign that was started from the command line, and is under way, needs no guide."""
    if facts.answers and not choices.name:
        return set(Step)
    shown = {
        Step.NAME: choices.name,
        Step.SCANS: facts.crops or facts.pages,
        Step.CUTS: facts.crops and not facts.pages,
        Step.TELEGRAM: facts.has_bot,
    }
    return {step for step in Step if shown.get(step) or step in choices.steps_done}


def next_guide_step(choices: Choices, facts: CampaignFacts) -> Step | None:
    done = steps_done(choices, facts)
    return next((step for step in Step if step not in done), None)


def next_chore(facts: CampaignFacts) -> Chore:
    if facts.held_pages:
        return Chore.RELEASE
    if not facts.crops:
        return Chore.ADD_SCANS
    if facts.review:
        return Chore.REVIEW
    if facts.answers and facts.accepted >= AUDIT_FROM_LABELS and facts.audited < LABELS_TO_AUDIT:
        return Chore.AUDIT
    return Chore.WAIT if facts.pending else Chore.EXPORT
