"""Saving a whole project to one zip file, on request, each day and before a migration, and restoring it."""

import errno
import io
import json
import os
import shutil
import socket
import sys
import time
import zipfile
import zlib
from datetime import UTC, datetime
from pathlib import Path
from secrets import token_hex
from typing import Any

import psycopg2
from sqlalchemy import Engine

from jazu.core.actors import JAZU, Action, Actor
from jazu.errors import BadFile, JazuError
from jazu.messages import Message
from jazu.pipeline.campaign import BackupPlan, Campaign
from jazu.store.health import LAST_BACKUP, LastBackup
from jazu.store.postgres import backup
from jazu.store.settings import setting, setting_or_first, store_setting
from jazu.text.file_encoding import printable

ROOM_TO_LEAVE_MB = 200  # a backup must not be what fills the database's disk
_DAMAGE = (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError)
_LOOK_AT_ROOM_BYTES = 16 * 2**20

DAY_SECONDS = 24 * 3600
KEPT_FROM_UPGRADES = 3
FEWEST_KEPT_FOR_ROOM = 1
_MADE_AT = "daily backup made at"


class NoRoom(BadFile):
    pass


class _SparingFile(io.FileIO):
    _unchecked = 0

    def write(self, data: Any) -> int:
        if (unchecked := self._unchecked + len(data)) >= _LOOK_AT_ROOM_BYTES:
            unchecked = 0
            if shutil.disk_usage(str(self.name)).free < ROOM_TO_LEAVE_MB * 2**20:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        self._unchecked = unchecked
        return super().write(data)


def back_up(campaign: Campaign, path: Path) -> None:
    """One snapshot, which is read back. The file appears whole or not at all, and replaces only an older backup."""
    if path.exists() and not backup.is_backup(path):
        raise BadFile(path, Message("backup.other_file"))
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.touch(mode=0o600)  # it holds Telegram ids and the sign-in secrets
        _write(campaign, partial)
        with zipfile.ZipFile(partial) as archive:
            backup.check_tables(archive)
        partial.replace(path)
    except OSError as error:
        raise (NoRoom if error.errno == errno.ENOSPC else BadFile).from_os_error(path, error) from error
    except _DAMAGE:
        raise BadFile(path, Message("cause.bad_disk")) from None
    except psycopg2.Error as error:
        raise BadFile(path, Message("backup.broke_off", cause=str(error).strip().partition("\n")[0])) from None
    finally:
        if partial.exists():
            partial.unlink()


def note_backup(campaign: Campaign, path: Path) -> None:
    made = LastBackup(time.time(), f"{socket.gethostname()}:{printable(path.absolute())}", path.stat().st_size / 2**20)
    with campaign.write(JAZU, Action.BACK_UP) as connection:
        store_setting(connection, LAST_BACKUP, json.dumps(vars(made)))


def _write(campaign: Campaign, path: Path) -> None:
    with (
        campaign.read(snapshot=True) as snapshot,
        io.BufferedWriter(_SparingFile(path, "w"), 2**20) as file,
    ):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            backup.write_tables(snapshot, archive)
        file.flush()
        os.fsync(file.fileno())
        if sys.platform == "linux":  # so that it is read back from the disk, and not from memory
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def restore_backup(campaign: Campaign, actor: Actor, path: Path, *, replace: bool) -> None:
    """One transaction: a damaged backup leaves the project as it was."""
    try:
        with zipfile.ZipFile(path) as archive, campaign.write(actor, Action.RESTORE) as connection:
            if not backup.has_known_revision(archive):
                raise BadFile(path, Message("backup.newer"))
            if not replace and backup.holds_work(connection):
                raise JazuError(Message("backup.project_in_use"))
            backup.replace_tables(connection, archive)
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    except (*_DAMAGE, psycopg2.Error):
        raise BadFile(path, Message("backup.damaged")) from None


def is_backup_due(campaign: Campaign) -> bool:
    if campaign.backups is None:
        return False
    with campaign.read() as connection:
        is_old = abs(time.time() - float(setting(connection, _MADE_AT) or 0)) >= DAY_SECONDS
        return is_old and backup.holds_work(connection)


def ask_for_backup(campaign: Campaign, actor: Actor) -> None:
    with campaign.write(actor, Action.BACK_UP) as connection:
        store_setting(connection, _MADE_AT, None)


def make_daily_backup(campaign: Campaign) -> str | None:
    """Return a sentence for the log. Old ones go only after the new one is whole, unless there is no room for it."""
    if campaign.backups is None or not is_backup_due(campaign):
        return None
    folder, start, began = campaign.backups.folder, _name_start(campaign, "daily"), time.time()
    for leftover in folder.glob(f".{start}*.partial"):  # of a backup that was killed
        leftover.unlink(missing_ok=True)
    path = _new_path(folder, start)
    while True:
        try:
            back_up(campaign, path)
            break
        except NoRoom:
            if (older := len(_made(folder, start))) <= FEWEST_KEPT_FOR_ROOM:
                raise
            _keep_newest(folder, start, older - 1)
    _keep_newest(folder, start, campaign.backups.kept)
    note_backup(campaign, path)
    with campaign.write(JAZU, Action.BACK_UP) as connection:
        store_setting(connection, _MADE_AT, str(began))
    return f"The daily backup is in {path}."


def back_up_before_migrating(plan: BackupPlan, engine: Engine, revision: str) -> Path:
    campaign = Campaign(engine)
    start = _name_start(campaign, "before-upgrade")
    try:
        back_up(campaign, path := _new_path(plan.folder, start, f"-from-{revision}"))
    except BadFile as error:
        raise JazuError(Message("backup.before_upgrade", cause=error.message)) from None
    _keep_newest(plan.folder, start, KEPT_FROM_UPGRADES)
    note_backup(campaign, path)
    return path


def _name_start(campaign: Campaign, kind: str) -> str:
    """Projects that share a folder must not rotate each other's backups away."""
    with campaign.write(JAZU, Action.BACK_UP) as connection:
        return f"jazu-{setting_or_first(connection, 'backup mark', token_hex(3))}-{kind}-"


def _new_path(folder: Path, start: str, end: str = "") -> Path:
    return folder / f"{start}{datetime.now(UTC):%Y-%m-%d-%H%M%S}{end}.zip"


def _made(folder: Path, start: str) -> list[Path]:
    return sorted(folder.glob(f"{start}*.zip"), key=lambda path: (path.stat().st_mtime, path.name))


def _keep_newest(folder: Path, start: str, count: int) -> None:
    for path in _made(folder, start)[:-count]:
        path.unlink(missing_ok=True)
