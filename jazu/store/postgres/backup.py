"""A whole project as one zip file: a COPY of each table, and the revision that they belong to."""

import json
import zipfile
from pathlib import Path

from sqlalchemy import Connection, MetaData, inspect, text

from jazu.migrations import VERSION_TABLE, current_revision, migrate, revisions
from jazu.store.settings import store_token, stored_token
from jazu.store.tables import metadata
from jazu.store.tasks.tasks import forget_what_was_shown

_DESCRIPTION = "jazu-backup.json"
# Triggers fill the first again as the crops go in.
_NOT_SAVED = {"tallies", "bot_token", "parts", "alerts", "send_turns"}
_OF_EARLIER_RELEASES = {"assignments"}
# So that no old button, ticket or open form names a crop that is added after a restore.
CROP_IDS_SKIPPED = 1_000_000
_LAST_CROP_ID = "SELECT nextval(pg_get_serial_sequence('crops', 'id')) - 1"
_COPY_START, _COPY_END = b"PGCOPY\n\xff\r\n\0", b"\xff\xff"
_HAS_WORK = """SELECT EXISTS (SELECT FROM pages) OR EXISTS (SELECT FROM crops) OR EXISTS (SELECT FROM volunteers)
    OR EXISTS (SELECT FROM uploads) OR EXISTS (SELECT FROM models WHERE origin <> 'starter')"""


def write_tables(connection: Connection, archive: zipfile.ZipFile) -> None:
    """As they are in the database, which may be an earlier release's."""
    present = MetaData()
    present.reflect(connection, only=lambda name, _: name in {*metadata.tables, *_OF_EARLIER_RELEASES} - _NOT_SAVED)
    tables = {table.name: [column.name for column in table.columns] for table in present.sorted_tables}
    archive.writestr(_DESCRIPTION, json.dumps({"revision": current_revision(connection), "tables": tables}))
    for name, columns in tables.items():
        # Compressing images and models would take most of the time, and gain little.
        archive.compression = zipfile.ZIP_STORED if {"jpeg", "data"} & set(columns) else zipfile.ZIP_DEFLATED
        with archive.open(f"{name}.copy", "w", force_zip64=True) as member:
            _copy(connection, name, columns, "TO STDOUT", member)


def check_tables(archive: zipfile.ZipFile) -> None:
    """Read every byte, which also checks its CRC. Raises what a damaged zip does, or ValueError."""
    for name in json.loads(archive.read(_DESCRIPTION))["tables"]:
        with archive.open(f"{name}.copy") as member:
            start, end = member.read(len(_COPY_START)), b""
            while piece := member.read(2**20):
                end = (end + piece[-2:])[-2:]
        if (start, end) != (_COPY_START, _COPY_END):
            raise ValueError(name)


def replace_tables(connection: Connection, archive: zipfile.ZipFile) -> None:
    """The tables are loaded as they were at the backup's revision, and then migrated."""
    description = json.loads(archive.read(_DESCRIPTION))
    token, last_crop_id = stored_token(connection), connection.scalar(text(_LAST_CROP_ID))
    metadata.drop_all(connection)
    connection.execute(text(f"DROP TABLE {VERSION_TABLE}; DROP FUNCTION tally_crop, tally_crops"))
    migrate(connection, description["revision"])
    if "settings" in description["tables"]:
        connection.execute(text("DELETE FROM settings"))  # the secrets that a migration has just made
    for name, columns in description["tables"].items():
        if name not in inspect(connection).get_table_names():
            raise KeyError(name)
        with archive.open(f"{name}.copy") as member:
            _copy(connection, name, columns, "FROM STDIN", member)
        if "id" in columns:
            restart = f"SELECT setval(pg_get_serial_sequence(:name, 'id'), max(id)) FROM {_quoted(connection, name)}"
            connection.execute(text(restart), {"name": name})
    migrate(connection)
    store_token(connection, token)
    # Phones and browsers still show what was sent after the backup was made.
    forget_what_was_shown(connection)
    skipping = "SELECT setval(pg_get_serial_sequence('crops', 'id'), greatest(max(id), :last) + :gap) FROM crops"
    connection.execute(text(skipping), {"last": last_crop_id, "gap": CROP_IDS_SKIPPED})
    connection.execute(text("ANALYZE"))


def holds_work(connection: Connection) -> bool:
    return bool(connection.scalar(text(_HAS_WORK)))


def has_known_revision(archive: zipfile.ZipFile) -> bool:
    return json.loads(archive.read(_DESCRIPTION))["revision"] in revisions()


def is_backup(path: Path) -> bool:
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
