"""`jazu backup`, `restore`, `upgrade-postgres` and `doctor`."""

from pathlib import Path
from typing import Annotated

import typer

from jazu.cli.project import DATABASE_FOLDER, ProjectFlag, open_existing, open_project, settings_for
from jazu.core.actors import COMMAND_LINE
from jazu.errors import JazuError
from jazu.messages import Message


def backup(file: Annotated[Path, typer.Argument(help="The zip file to write.")], project: ProjectFlag = None) -> None:
    """Save the whole project, images and models too, while it runs."""
    from jazu.pipeline.operating.backups import back_up, note_backup

    with open_existing(project, Message("project.for_backup")) as campaign:
        back_up(campaign, file)
        note_backup(campaign, file)
    print(f"Saved the project to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file from `jazu backup`.")],
    replace: Annotated[bool, typer.Option("--replace", help="Erase what the project holds now.")] = False,
    project: ProjectFlag = None,
) -> None:
    """Load a backup into an empty project."""
    from jazu.pipeline.operating.backups import restore_backup

    with open_project(project) as campaign:
        restore_backup(campaign, COMMAND_LINE, file, replace=replace)
    print(f"Restored the project from {file}.")


def upgrade_postgres(
    to: Annotated[int | None, typer.Option(metavar="MAJOR", help="By default, the newest on this machine.")] = None,
    project: ProjectFlag = None,
) -> None:
    """Move the project's embedded database to a newer PostgreSQL."""
    from jazu.pipeline.operating import postgres_upgrade

    if (settings := settings_for(project)).database_url:
        raise JazuError(Message("postgres.not_embedded"))
    with open_existing(project, "upgrade-postgres"):
        pass  # an earlier release's database is backed up and migrated first
    move = postgres_upgrade.upgrade_postgres(
        COMMAND_LINE, settings.project / DATABASE_FOLDER, settings.postgres_bin, to
    )
    if move.old_data is None:
        print(f"The project is on PostgreSQL {move.old_major} already.")
    else:
        print(f"Moved from PostgreSQL {move.old_major} to {move.new_major}. Once all is well, delete {move.old_data}.")


def doctor(project: ProjectFlag = None) -> None:
    """Check the settings, the database, the running parts, the backups, the disk, the model and the bot."""
    from jazu.cli.doctor import run_checks

    healthy = True
    for passed, subject, finding in run_checks(settings_for(project)):
        healthy &= passed
        print(f"{'ok' if passed else 'PROBLEM':8}{subject}: {finding}", flush=True)
    raise typer.Exit(0 if healthy else 1)
