"""What is wrong just now, and which of it maintainers have yet to hear."""

import time
from dataclasses import dataclass

from sqlalchemy import Connection

from jazu.core.actors import JAZU, Action, Actor
from jazu.messages import Messages, from_stored, to_stored, with_values
from jazu.pipeline.campaign import Campaign
from jazu.store import health
from jazu.store.health import PartState, part_states
from jazu.store.settings import setting, settings_under, store_setting
from jazu.store.volunteers.volunteers import by_telegram_id
from jazu.text.secrets import without_secrets

_DISK_FULL = "53100"  # PostgreSQL's code
FIRST_PAUSE_SECONDS = 2


def is_disk_full(error: BaseException) -> bool:
    cause = getattr(error, "orig", error)
    return getattr(cause, "pgcode", None) == _DISK_FULL or "No space left on device" in str(cause)


def record_outcome(campaign: Campaign, queue: str, problem: str | None) -> None:
    failure = problem and f"{time.time():.0f} {to_stored(with_values(problem, without_secrets))}"
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        store_setting(connection, f"failure {queue}", failure)
        store_setting(connection, f"failures {queue}", problem and str(_failures_in_a_row(connection, queue) + 1))


def is_pausing(connection: Connection, queue: str, longest_seconds: float) -> bool:
    """The pause doubles with each failure."""
    if (failure := setting(connection, f"failure {queue}")) is None:
        return False
    pause = FIRST_PAUSE_SECONDS * 2 ** min(_failures_in_a_row(connection, queue), 30)
    return time.time() - float(failure.split()[0]) < min(pause, longest_seconds)


def failed_jobs(connection: Connection) -> dict[str, str]:
    """The cause for each queue whose last job failed."""
    return {
        queue: from_stored(failure.partition(" ")[2])
        for queue, failure in settings_under(connection, "failure ").items()
    }


def _failures_in_a_row(connection: Connection, queue: str) -> int:
    return int(setting(connection, f"failures {queue}") or 0)


@dataclass(frozen=True)
class Trouble:
    subject: str
    part: PartState | None = None
    cause: str = ""  # of a failed job, whose queue is the subject

    def line(self, say: Messages) -> str:
        return part_line(self.part, say) if self.part else f"{say(f'job.{self.subject}')}: {say.text(self.cause)}"


def part_line(part: PartState, say: Messages, *, with_host: bool = True) -> str:
    state = "silent" if part.is_silent else "down" if part.is_down else "alive"
    name = say(f"part.{part.kind}") + f" ({part.host})" * with_host
    last_error = say("health.last_error", error=part.error) if part.error else ""
    return f"{name}: {say(f'health.{state}')} {last_error}".strip()


def claim_alerts(campaign: Campaign) -> tuple[list[Trouble], dict[int, str | None]]:
    """The new troubles, and the maintainers to tell with their languages. Several processes may ask."""
    maintainers = campaign.choices.admins
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        health.forget_silent_parts(connection, only_replaced=True)
        troubles = {queue: Trouble(queue, cause=cause) for queue, cause in failed_jobs(connection).items()}
        for part in part_states(connection):
            if part.is_dead or part.has_just_failed:
                subject = "train" if part.kind == "trainer" else part.kind
                troubles[subject] = Trouble(subject, part)
        new = health.claim_alerts(connection, list(troubles)) if maintainers and troubles else set()
        known = {number: by_telegram_id(connection, number) for number in maintainers if new}
    languages = {number: one.language if one else None for number, one in known.items()}
    return [troubles[subject] for subject in sorted(new)], languages


def give_back_alerts(campaign: Campaign, troubles: list[Trouble]) -> None:
    """They could not be sent."""
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        health.give_back_alerts(connection, [trouble.subject for trouble in troubles])


def dismiss_silent_parts(campaign: Campaign, actor: Actor) -> None:
    with campaign.write(actor, Action.SET_UP) as connection:
        health.forget_silent_parts(connection, only_replaced=False)


def drop_old_rows(campaign: Campaign) -> None:
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        health.drop_old_rows(connection)


def fold_tallies(campaign: Campaign) -> None:
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        health.fold_tallies(connection)
