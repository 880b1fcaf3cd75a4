"""Saving a whole project to one zip file, and restoring it."""

import os
import zipfile
import zlib
from pathlib import Path

import psycopg2

from jazu.errors import BadFile, JazuError
from jazu.pipeline.campaign import Campaign
from jazu.store import backup


def back_up(campaign: Campaign, path: Path) -> None:
    """One snapshot. The file appears whole or not at all, and replaces nothing but an older backup."""
    if path.exists() and not backup.is_backup(path):
        raise BadFile(path, "it exists and is not a jazu backup; choose another name")
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.touch(mode=0o600)  # it holds Telegram ids and the sign-in secrets
        with (
            campaign.engine.connect().execution_options(isolation_level="REPEATABLE READ") as snapshot,
            partial.open("wb") as file,
        ):
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                backup.write_tables(snapshot, archive)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    finally:
        if partial.exists():
            partial.unlink()


def restore_backup(campaign: Campaign, path: Path, *, replace: bool) -> None:
    """One transaction: a damaged backup leaves the project as it was."""
    try:
        with zipfile.ZipFile(path) as archive, campaign.engine.begin() as connection:
            if not backup.has_known_revision(archive):
                raise BadFile(path, "this backup was made by a newer jazu; upgrade jazu to restore it")
            if not replace and backup.holds_work(connection):
                raise JazuError(
                    "This project already holds data. Restore into a new one, or give --replace to lose it."
                )
            backup.replace_tables(connection, archive)
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, psycopg2.Error):
        raise BadFile(path, "this is not a jazu backup, or it is damaged") from None
