"""Moves a project's embedded database to a newer PostgreSQL, by way of a backup."""

import shutil
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from jazu.core.actors import Action, Actor
from jazu.errors import JazuError
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.operating.backups import back_up, restore_backup
from jazu.pipeline.setup import pasted_token
from jazu.store.postgres.database import open_database
from jazu.store.postgres.embedded import ARRIVING, embedded_postgres, major_of, sole_use_of
from jazu.store.postgres.programs import known_builds
from jazu.store.settings import store_token


@dataclass(frozen=True)
class Move:
    old_major: int
    new_major: int
    old_data: Path | None  # None if there was nothing to do


def upgrade_postgres(actor: Actor, folder: Path, programs: Path | None, major: int | None) -> Move:
    """The old database stays in use unless the new one is whole."""
    builds, old_major = known_builds(programs), major_of(folder) or 0
    major = major or (builds[0].major if programs else max((build.major for build in builds), default=old_major))
    if major == old_major:
        return Move(old_major, major, None)
    if major < old_major:
        raise JazuError(Message("postgres.newer", old=old_major, new=major))
    if (build := next((build for build in builds if build.major == major), None)) is None:
        raise JazuError(Message("postgres.no_such_version", major=major))
    if (old_data := folder / f"data.{old_major}").exists():
        raise JazuError(Message("postgres.in_the_way", path=old_data))
    workshop = folder / "moving"
    with sole_use_of(folder, programs) as old_server:
        try:
            shutil.rmtree(workshop, ignore_errors=True)
            with ExitStack() as stack:
                old = Campaign(open_database(stack.enter_context(old_server())))
                stack.callback(old.engine.dispose)
                back_up(old, workshop / "all.zip")
                new = Campaign(open_database(stack.enter_context(embedded_postgres(workshop, build.folder))))
                stack.callback(new.engine.dispose)
                restore_backup(new, actor, workshop / "all.zip", replace=False)
                with new.write(actor, Action.RESTORE) as connection:
                    store_token(connection, pasted_token(old))
            shutil.rmtree(folder / ARRIVING, ignore_errors=True)
            (workshop / "data").rename(folder / ARRIVING)
            (workshop / "programs.txt").replace(folder / "programs.txt")
            (folder / "data").rename(old_data)
            (folder / ARRIVING).rename(folder / "data")
        finally:
            shutil.rmtree(workshop, ignore_errors=True)
    return Move(old_major, major, old_data)
