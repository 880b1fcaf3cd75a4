"""Opens the project that the settings name. Importing this module costs nothing until then."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import warn
from jazu.core.actors import COMMAND_LINE
from jazu.errors import DatabaseAway, JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from sqlalchemy import URL, Engine

    from jazu.cli.settings import Settings
    from jazu.pipeline.campaign import BackupPlan, Campaign, Fixed

ProjectFlag = Annotated[Path | None, typer.Option(metavar="DIR", help="The project folder; ./jazu-data by default.")]
DATABASE_FOLDER = "postgres"


def project_exists(project: Path | None = None) -> bool:
    folder = (project or Path(os.environ.get("JAZU_PROJECT") or "jazu-data")).expanduser()
    if any((folder / DATABASE_FOLDER).glob("data*")) or os.environ.get("JAZU_DATABASE_URL"):
        return True
    return folder.exists() and settings_for(project).database_url is not None


def settings_for(project: Path | None, **flags: object) -> "Settings":
    from jazu.cli.settings import load_settings

    return load_settings(project=project, **flags)


@contextmanager
def database_url(settings: "Settings") -> Iterator["URL"]:
    """The embedded server runs for as long as any command is inside this."""
    from sqlalchemy.exc import DBAPIError, OperationalError

    from jazu.store.postgres.database import explain, parse_url
    from jazu.store.postgres.embedded import embedded_postgres

    try:
        if settings.database_url:
            yield parse_url(settings.database_url.get_secret_value())
        else:
            with embedded_postgres(settings.project / DATABASE_FOLDER, settings.postgres_bin) as url:
                yield url
    except DBAPIError as error:
        raise (DatabaseAway if isinstance(error, OperationalError) else JazuError)(explain(error)) from None


@contextmanager
def open_campaign(settings: "Settings", *, sets_alphabet: bool = False) -> Iterator["Campaign"]:
    """Only a command that adds crops or serves volunteers stores the alphabet of the settings in the project."""
    from jazu.pipeline.campaign import BackupPlan, Campaign
    from jazu.store.postgres.database import open_database
    from jazu.text.alphabets import load_alphabet

    alphabet = load_alphabet(settings.alphabet) if settings.alphabet else None
    with ExitStack() as stack:
        folder = (settings.backup_dir or settings.project / "backups").expanduser().absolute()
        plan = BackupPlan(folder, settings.backups_kept) if settings.backups_kept else None
        engine = open_database(stack.enter_context(database_url(settings)), partial(_back_up_first, plan))
        stack.callback(engine.dispose)
        campaign = Campaign(engine, timedelta(minutes=settings.lease_minutes), fixed=_fixed_by(settings), backups=plan)
        if alphabet and sets_alphabet:
            from jazu.pipeline.setup import set_alphabet

            set_alphabet(campaign, COMMAND_LINE, alphabet)
        yield campaign


def _back_up_first(plan: "BackupPlan | None", engine: "Engine", revision: str) -> None:
    from jazu.pipeline.operating.backups import back_up_before_migrating

    if plan:
        warn("This project is from an earlier jazu. It is backed up first, and then upgraded.")
        warn(f"The backup is in {back_up_before_migrating(plan, engine, revision)}.")


def _fixed_by(settings: "Settings") -> dict[str, "Fixed"]:
    """The settings that the console could otherwise change. Of the token, only that there is one."""
    from jazu.cli.settings import source_of
    from jazu.pipeline.campaign import Fixed

    values = {name: getattr(settings, name) for name in ("alphabet", "admins", "invite_only", "training_minutes")}
    values["telegram_bot_token"] = True
    return {name: Fixed(value, source_of(name)) for name, value in values.items() if name in settings.model_fields_set}


@contextmanager
def open_project(project: Path | None = None, *, sets_alphabet: bool = False) -> Iterator["Campaign"]:
    """Create and migrate the database where needed."""
    with open_campaign(settings_for(project), sets_alphabet=sets_alphabet) as campaign:
        yield campaign


def require_project(project: Path | None, needed_for: str) -> None:
    """Opening a project would create it, which these commands have no reason to do."""
    if not project_exists(project):
        raise JazuError(Message("project.needed", folder=_folder(project), work=needed_for))


@contextmanager
def open_existing(project: Path | None, needed_for: str) -> Iterator["Campaign"]:
    require_project(project, needed_for)
    with open_project(project) as campaign:
        yield campaign


@contextmanager
def open_to_look(project: Path | None) -> Iterator["Campaign"]:
    """Where there is no project, an empty one that leaves nothing behind."""
    settings = settings_for(project)
    with ExitStack() as stack:
        if not project_exists(project):
            warn(
                f"Warning: there is no project in {_folder(project)}. If yours is elsewhere, name its "
                f"folder with --project."
            )
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="jazu-empty-")))
            scratch.chmod(0o711)  # under root, the server runs as another user
            settings = settings.model_copy(update={"project": scratch})
        yield stack.enter_context(open_campaign(settings))


def _folder(project: Path | None) -> str:
    return str(project or os.environ.get("JAZU_PROJECT") or "./jazu-data")
