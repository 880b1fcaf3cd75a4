"""All that is stored about one crop, as judging needs it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from jazu.core.model_evidence import ModelEvidence
from jazu.core.reputation import Record


@dataclass(frozen=True)
class StoredAnswer:
    id: int
    volunteer_id: int
    raw_text: str | None
    text: str | None
    day: date
    record: Record  # its volunteer's, which includes `marks`
    marks: int = 0
    similarity: float | None = None
    independent: bool = True
    case_is_sure: bool = False
    is_control: bool = False
    is_withdrawn: bool = False
    is_banned: bool = False
    seems_plain: bool = False
    is_tapped: bool = False
    person: int | None = None  # the same for the names of one browser, and for somebody who was forgotten and came back

    @property
    def counts(self) -> bool:
        return not (self.is_control or self.is_withdrawn or self.is_banned)


@dataclass(frozen=True)
class Decision:
    """A maintainer's word on a crop."""

    label: str | None  # None rejects it
    audited_label: str | None = (
        None  # the label that the crop had, if the decision counts in the audit; empty for a rejection
    )


@dataclass(frozen=True)
class StoredVerdict:
    status: str
    label: str | None
    answers: int  # that counted then
    by_older_rules: bool  # a label that an earlier release accepted, and that has not been judged since


@dataclass(frozen=True)
class CropHistory:
    page_id: int | None  # None for a crop that came ready cut
    fingerprint: str
    rule: str  # of the stored verdict
    lot: float
    answers: Sequence[StoredAnswer] = ()
    skips: int = 0
    model: ModelEvidence | None = None
    decision: Decision | None = None
    imported_label: str | None = None
    is_replaced: bool = False  # a maintainer changed its box; it keeps its history and counts nowhere
    writer: str | None = None  # of a crop with no page
    stored: StoredVerdict | None = None

    @property
    def counted_answers(self) -> list[StoredAnswer]:
        """One for each person: their first."""
        counted: dict[int, StoredAnswer] = {}
        for answer in self.answers:
            if answer.counts:
                counted.setdefault(answer.person or answer.volunteer_id, answer)
        return list(counted.values())
