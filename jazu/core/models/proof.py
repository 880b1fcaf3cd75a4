"""What a model has shown on this project's labels, and when it must show that again."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import islice

from jazu.core.consensus.labels import Label

FIRST_TRUST = 0.75  # what the shipped model earns on hands that it never saw
LABELS_TO_PROVE = 30
MAX_PROVEN_CER = 0.10
MOST_PROOF_LABELS = 500
LABELS_BEFORE_NEW_PROOF = 10
GROWTH_BEFORE_NEW_PROOF = 0.2  # of the accepted labels


@dataclass(frozen=True)
class Proof:
    """How a model does on labels that this project's people settled, and that it did not learn from."""

    labels: int
    cer: float
    trust: float = FIRST_TRUST  # the power to which its likelihoods are raised

    @property
    def holds(self) -> bool:
        """A proven model may stand in for the second volunteer."""
        return self.labels >= LABELS_TO_PROVE and self.cer <= MAX_PROVEN_CER


def labels_to_prove_on(newest_first: Iterable[Label], learnt_from: Container[str]) -> list[Label]:
    by_people = (label for label in newest_first if not (label.model_decided or label.is_imported))
    return list(islice((label for label in by_people if label.fingerprint not in learnt_from), MOST_PROOF_LABELS))


def is_proof_due(accepted_then: int, accepted_now: int) -> bool:
    return accepted_now >= accepted_then + max(LABELS_BEFORE_NEW_PROOF, GROWTH_BEFORE_NEW_PROOF * accepted_then)
