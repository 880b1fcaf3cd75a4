"""The words in which verdicts are given, and the settings that they follow. `verdicts` applies them."""

from dataclasses import dataclass, field
from enum import StrEnum

from jazu.core.volunteers.crowd import Crowd
from jazu.text.alphabets import Alphabet

VOLUNTEERS_TO_AGREE = 2


class Status(StrEnum):
    PENDING = "pending"
    ACCEPTED = "accepted"
    REVIEW = "review"
    REJECTED = "rejected"


class Policy(StrEnum):
    DOUBLE = "double"
    ASSISTED = "assisted"


class Rule(StrEnum):
    """Why a crop has its status."""

    WAITING = "waiting"
    AGREEMENT = "agreement"
    AGREEMENT_AND_MODEL = "agreement_and_model"
    ONE_VOLUNTEER_AND_MODEL = "one_reader_and_model"
    NO_WORD = "no_word"
    ALL_DIFFER = "all_differ"
    STILL_IN_DOUBT = "still_in_doubt"
    SKIPPED = "skipped"
    NOBODY_LEFT = "nobody_left"
    MAINTAINER = "maintainer"
    IMPORTED = "imported"
    SPLIT = "split"


@dataclass(frozen=True)
class Rules:
    alphabet: Alphabet
    policy: Policy = Policy.DOUBLE
    crowd: Crowd = field(default_factory=Crowd)
