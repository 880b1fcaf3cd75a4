"""`jazu backup`, `restore` and `doctor`."""

from pathlib import Path
from typing import Annotated

import typer

from jazu.cli.project import ProjectFlag, open_project, settings_for


def backup(file: Annotated[Path, typer.Argument(help="The zip file to write.")], project: ProjectFlag = None) -> None:
    """Save the whole project, images and models too, while it runs."""
    from jazu.pipeline.backups import back_up

    with open_project(project) as campaign:
        back_up(campaign, file)
    print(f"Saved the project to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file from `jazu backup`.")],
    replace: Annotated[bool, typer.Option("--replace", help="Erase what the project holds now.")] = False,
    project: ProjectFlag = None,
) -> None:
    """Load a backup into an empty project."""
    from jazu.pipeline.backups import restore_backup

    with open_project(project) as campaign:
        restore_backup(campaign, file, replace=replace)
    print(f"Restored the project from {file}.")


def doctor(project: ProjectFlag = None) -> None:
    """Check the settings, the database, the disk, the model and the bot."""
    from jazu.cli.doctor import run_checks

    healthy = True
    for passed, subject, finding in run_checks(settings_for(project)):
        healthy &= passed
        print(f"{'ok' if passed else 'PROBLEM':8}{subject}: {finding}", flush=True)
    raise typer.Exit(0 if healthy else 1)
