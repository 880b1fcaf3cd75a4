"""The dataset's accuracy, estimated from an audit of a random sample."""

import math
from dataclasses import dataclass

_Z_95 = 1.959964


@dataclass(frozen=True)
class Audit:
    checked: int
    right: int

    @property
    def accuracy(self) -> float | None:
        return self.right / self.checked if self.checked else None

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval (1927), which stays honest when no error was found."""
        if not self.checked:
            return 0.0, 1.0
        middle = self.right + _Z_95**2 / 2
        spread = _Z_95 * math.sqrt(self.right * (self.checked - self.right) / self.checked + _Z_95**2 / 4)
        total = self.checked + _Z_95**2
        return max(0.0, (middle - spread) / total), min(1.0, (middle + spread) / total)

    def __str__(self) -> str:
        if self.accuracy is None:
            return "not audited yet"
        low, high = self.interval
        return f"{self.accuracy:.1%} (95% interval {low:.1%} to {high:.1%}, from {self.checked} audited labels)"
