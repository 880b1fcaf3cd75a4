"""Who makes a change, and whether they may."""

from collections.abc import Container
from dataclasses import dataclass
from enum import Enum, auto

from jazu.core.volunteers.volunteer import Volunteer
from jazu.errors import JazuError
from jazu.messages import Message


@dataclass(frozen=True)
class Maintainer:
    """Somebody who acts as a maintainer. One who came through Telegram is one only while the campaign lists them."""

    name: str  # what their decisions record
    telegram_id: int | None = None

    @classmethod
    def on_telegram(cls, volunteer: Volunteer) -> "Maintainer":
        """Their decisions record jazu's id and not Telegram's, which /forget_me must be able to erase."""
        return cls(f"volunteer {volunteer.id}", volunteer.telegram_id)


class Nameless(Enum):
    JAZU = auto()  # its own work, which nobody has just asked for
    VISITOR = auto()  # somebody who has not joined yet


Actor = Volunteer | Maintainer | Nameless
JAZU, VISITOR = Nameless.JAZU, Nameless.VISITOR
COMMAND_LINE = Maintainer("command line")
LINK_HOLDER = Maintainer("maintainers' link")


class Action(Enum):
    JOIN = auto()
    OWN_ACCOUNT = auto()  # a name, a language, handing a task back, being forgotten
    WORK = auto()  # taking a task, and all that bears on its crops
    DECIDE = auto()
    BAN = auto()
    SET_UP = auto()  # the campaign's choices, policy, links and maintainers
    ADD_SCANS = auto()
    EDIT_PAGES = auto()
    IMPORT = auto()
    SPLIT = auto()  # fixing which crop is in which split
    CHANGE_MODELS = auto()
    BACK_UP = auto()
    RESTORE = auto()
    UPKEEP = auto()  # whatever follows from the tables, and the records of running parts


_OF_JAZU = {Action.UPKEEP, Action.ADD_SCANS, Action.SPLIT, Action.CHANGE_MODELS, Action.BACK_UP}
_OF_MAINTAINERS = set(Action) - {Action.JOIN, Action.OWN_ACCOUNT, Action.WORK, Action.UPKEEP}


class NotAllowed(JazuError):
    def __init__(self, actor: Actor, action: Action) -> None:
        if isinstance(actor, Volunteer) and action is Action.WORK:
            super().__init__(Message(f"work.{actor.standing}"))
        else:
            super().__init__(Message("bot.only_maintainers"))


def may(actor: Actor, action: Action, maintainers: Container[int] = ()) -> bool:
    """`maintainers` holds the Telegram ids that the campaign lists."""
    match actor:
        case Volunteer():
            return action is Action.OWN_ACCOUNT or (action is Action.WORK and actor.standing.may_work)
        case Maintainer():
            return action in _OF_MAINTAINERS and (actor.telegram_id is None or actor.telegram_id in maintainers)
        case Nameless.JAZU:
            return action in _OF_JAZU
        case Nameless.VISITOR:
            return action is Action.JOIN
