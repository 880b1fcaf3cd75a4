"""Whether a volunteer may work."""

from enum import StrEnum


class Standing(StrEnum):
    ACTIVE = "active"
    WARNED = "warned"
    PAUSED = "paused"
    BANNED = "banned"

    @property
    def may_work(self) -> bool:
        return self in (Standing.ACTIVE, Standing.WARNED)
