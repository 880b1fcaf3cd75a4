"""When is a model proven, so that its likelihoods count as evidence?"""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import islice

from jazu.core.label import Label
from jazu.core.verdicts import VOLUNTEERS_TO_AGREE, Rule

LABELS_TO_PROVE = 200
MAX_PROVEN_CER = 0.10
MOST_PROOF_LABELS = 1000
GROWTH_BEFORE_NEW_PROOF = 0.1  # of the accepted labels


@dataclass(frozen=True)
class Proof:
    """A model's character error rate on project labels that it did not train on."""

    labels: int
    cer: float

    @property
    def holds(self) -> bool:
        return self.labels >= LABELS_TO_PROVE and self.cer <= MAX_PROVEN_CER


def labels_to_prove_on(newest_first: Iterable[Label], trained_on: Container[str]) -> list[Label]:
    """Neither crops that the model trained on, nor labels where a model stood in for the second volunteer."""
    by_people = (label for label in newest_first if not label.by_model or label.readers >= VOLUNTEERS_TO_AGREE)
    return list(islice((label for label in by_people if label.fingerprint not in trained_on), MOST_PROOF_LABELS))


def is_proof_due(proof: Proof, accepted_then: int, accepted_now: int) -> bool:
    """As soon as there may be enough labels, and after that whenever they have grown."""
    missing = LABELS_TO_PROVE - proof.labels
    return accepted_now >= accepted_then + (missing if missing > 0 else GROWTH_BEFORE_NEW_PROOF * accepted_then)


def gives_evidence(proof: Proof, trained_on: Container[str], fingerprint: str) -> bool:
    return proof.holds and fingerprint not in trained_on


def disputes(reading: str | None, label: str | None, rule: str) -> bool:
    """Whether a proven model's reading has a label judged again: only one that was accepted without a model."""
    return rule == Rule.AGREEMENT and reading != label
