"""Is a model being trained, and if not, why? Also installs the `train` extra beside a running campaign."""

import asyncio
import importlib
import os
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from jazu.core.actors import JAZU, Action
from jazu.errors import JazuError
from jazu.messages import Message, from_stored, to_stored
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.learning.schedule import REPORT_SECONDS, Activity, current_activity, next_training, reporting
from jazu.recognizer import train_extra
from jazu.recognizer.train_extra import missing_requirements
from jazu.store.consensus import progress
from jazu.store.settings import setting, store_setting

PIP = (sys.executable, "-m", "pip", "install", "--quiet", "--no-input", "--disable-pip-version-check")
NICENESS = 19
MOST_CAUSE_CHARACTERS = 300
_FAILURE = "training install failure"


def can_train() -> bool:
    return all(find_spec(name) for name in ("tensorflow", "tf2onnx"))


def is_training_unavailable() -> bool:
    """It is not installed, and pip could not install it on this computer."""
    return not (can_train() or train_extra.is_installable())


def install_failure(connection: Connection) -> str | None:
    return (stored := setting(connection, _FAILURE)) and from_stored(stored)


async def install_training(campaign: Campaign, requirements: list[str]) -> None:
    """If it fails, the cause is raised, and kept for the console."""
    await asyncio.to_thread(_record, campaign, None)
    try:
        with reporting(campaign, Activity("installing")) as report:
            installing = asyncio.create_task(_run_pip(requirements))
            try:
                while not installing.done():
                    await asyncio.to_thread(report, 0.0)
                    await asyncio.wait([installing], timeout=REPORT_SECONDS)
            finally:
                installing.cancel()
                await installing
    except JazuError as error:
        await asyncio.to_thread(_record, campaign, error.message)
        raise
    importlib.invalidate_caches()


async def _run_pip(requirements: list[str]) -> None:
    try:
        with tempfile.TemporaryDirectory(prefix="jazu-install-") as folder:
            # Replacing a package that this process has half imported would break the campaign.
            pins = Path(folder, "installed.txt")
            names = {found.metadata["Name"] for found in metadata.distributions() if "Name" in found.metadata}
            pins.write_text("".join(f"{name}=={metadata.version(name)}\n" for name in names), "utf-8")
            pipe = asyncio.subprocess.PIPE
            # In a process group of its own, so that Ctrl-C reaches it only through us and is no failure.
            pip = await asyncio.create_subprocess_exec(
                *PIP, "--constraint", pins, *requirements, stdin=pipe, stdout=pipe, stderr=pipe, process_group=0
            )
            try:
                with suppress(OSError):
                    os.setpriority(os.PRIO_PROCESS, pip.pid, NICENESS)
                _, errors = await pip.communicate(b"")
            finally:
                if pip.returncode is None:
                    pip.kill()
                    await pip.wait()
    except OSError as error:
        raise JazuError(str(error)) from None
    if pip.returncode:
        raise JazuError(_cause(errors.decode(errors="replace")) or Message("training.pip_ended", code=pip.returncode))


def _cause(errors: str) -> str:
    lines = [line.strip() for line in errors.splitlines() if line.strip()]
    # With no network, pip's last word is only that it found no such package.
    if any("Retrying" in line for line in lines) and any("No matching distribution" in line for line in lines):
        return Message("training.no_index")
    failures = [line.removeprefix("ERROR: ") for line in lines if line.startswith("ERROR: ")]
    return (failures[0] if failures else "".join(lines[-1:]))[:MOST_CAUSE_CHARACTERS].rstrip(".")


def _record(campaign: Campaign, failure: str | None) -> None:
    with suppress(DBAPIError), campaign.write(JAZU, Action.UPKEEP) as connection:
        store_setting(connection, _FAILURE, failure and to_stored(failure))


@dataclass(frozen=True)
class TrainingState:
    name: str  # of a message under [training] in the catalogues
    values: dict[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        return Message(f"training.{self.name}", **self.values)


def training_state(connection: Connection, minutes: float) -> TrainingState:
    """`minutes` is this machine's setting, but another machine's worker may be the one that trains."""
    activity = current_activity(connection)
    if activity and activity.stage == "installing":
        return TrainingState("installing")
    if activity:
        counts = {"labels": activity.labels, "unlabelled": activity.unlabelled}
        return TrainingState("learning", {**counts, "percent": int(100 * activity.done)})
    if minutes and (cause := install_failure(connection)) and missing_requirements():
        return TrainingState("install_failed", {"cause": cause})
    if not can_train():
        return TrainingState("unavailable" if is_training_unavailable() else "not_installed")
    if not minutes:
        return TrainingState("off")
    if (due_at := next_training(connection)).is_reached(progress.campaign_progress(connection)):
        return TrainingState("due")
    return TrainingState("waiting", {"labels": due_at.labels, "crops": due_at.crops})
