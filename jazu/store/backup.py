"""A whole project as one zip file: a COPY of each table, and the revision that they belong to."""

import json
import os
import zipfile
import zlib
from pathlib import Path

import psycopg2
from sqlalchemy import Connection, Engine, inspect, text

from jazu.errors import BadFile, JazuError
from jazu.migrations import VERSION_TABLE, current_revision, migrate, revisions
from jazu.store.tables import metadata

_DESCRIPTION = "jazu-backup.json"
_DERIVED_TABLES = {"tallies"}  # triggers fill it again as the crops go in
_HAS_WORK = """SELECT EXISTS (SELECT FROM pages) OR EXISTS (SELECT FROM crops) OR EXISTS (SELECT FROM volunteers)
    OR EXISTS (SELECT FROM uploads) OR EXISTS (SELECT FROM models WHERE origin <> 'starter')"""


def back_up(engine: Engine, path: Path) -> None:
    """One snapshot. The file appears whole or not at all, and replaces nothing but an older backup."""
    if path.exists() and not _is_backup(path):
        raise BadFile(path, "it exists and is not a jazu backup; choose another name")
    tables = {t.name: [c.name for c in t.columns] for t in metadata.sorted_tables if t.name not in _DERIVED_TABLES}
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.touch(mode=0o600)  # it holds Telegram ids and the sign-in secrets
        with (
            engine.connect().execution_options(isolation_level="REPEATABLE READ") as connection,
            partial.open("wb") as file,
        ):
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr(_DESCRIPTION, json.dumps({"revision": current_revision(connection), "tables": tables}))
                for name, columns in tables.items():
                    with archive.open(f"{name}.copy", "w", force_zip64=True) as member:
                        _copy(connection, name, columns, "TO STDOUT", member)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    finally:
        if partial.exists():
            partial.unlink()


def restore(engine: Engine, path: Path, *, replace: bool) -> None:
    """One transaction: a damaged backup leaves the project as it was."""
    try:
        with zipfile.ZipFile(path) as archive, engine.begin() as connection:
            description = json.loads(archive.read(_DESCRIPTION))
            if description["revision"] not in revisions():
                raise BadFile(path, "this backup was made by a newer jazu; upgrade jazu to restore it")
            if not replace and connection.scalar(text(_HAS_WORK)):
                raise JazuError(
                    "This project already holds data. Restore into a new one, or give --replace to lose it."
                )
            metadata.drop_all(connection)
            connection.execute(text(f"DROP TABLE {VERSION_TABLE}; DROP FUNCTION tally_crop, tally_crops"))
            migrate(connection, description["revision"])
            for name, columns in description["tables"].items():
                if name not in inspect(connection).get_table_names():
                    raise KeyError(name)
                with archive.open(f"{name}.copy") as member:
                    _copy(connection, name, columns, "FROM STDIN", member)
                if "id" in columns:
                    restart = (
                        f"SELECT setval(pg_get_serial_sequence(:name, 'id'), max(id)) FROM {_quoted(connection, name)}"
                    )
                    connection.execute(text(restart), {"name": name})
            migrate(connection)
            connection.execute(text("ANALYZE"))
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, psycopg2.Error):
        raise BadFile(path, "this is not a jazu backup, or it is damaged") from None


def _is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _DESCRIPTION in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def _quoted(connection: Connection, name: str) -> str:
    return connection.dialect.identifier_preparer.quote_identifier(name)


def _copy(connection: Connection, table: str, columns: list[str], direction: str, file: object) -> None:
    listed = ", ".join(_quoted(connection, column) for column in columns)
    connection.connection.cursor().copy_expert(
        f"COPY {_quoted(connection, table)} ({listed}) {direction} (FORMAT binary)", file
    )
