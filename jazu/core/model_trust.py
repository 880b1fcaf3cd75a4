"""When does a model have a say?"""

from dataclasses import dataclass

LABELS_TO_PROVE = 200
MAX_PROVEN_CER = 0.10


@dataclass(frozen=True)
class Proof:
    """A model's character error rate on project labels that it did not train on."""

    labels: int
    cer: float

    @property
    def holds(self) -> bool:
        return self.labels >= LABELS_TO_PROVE and self.cer <= MAX_PROVEN_CER
