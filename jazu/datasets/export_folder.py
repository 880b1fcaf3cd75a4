"""An export's folder: it appears whole or not at all, with checksums, and replaces only an untouched export."""

import csv
import fcntl
import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from jazu.errors import BadFile
from jazu.messages import Message

MANIFEST = "manifest.json"
CHECKSUMS = "SHA256SUMS"
_LEFT_BY_FILE_BROWSERS = {".DS_Store", "Thumbs.db", "desktop.ini"}

as_json = json.JSONEncoder(ensure_ascii=False).encode


class ExportFolder:
    def __init__(self, path: Path, checksums: TextIO) -> None:
        self._path = path
        self._prefix = f"{path}/"
        self._checksums = checksums

    def make_folders(self, *names: str) -> None:
        for name in names:
            (self._path / name).mkdir(parents=True, exist_ok=True)

    def write(self, name: str, data: bytes, *, also_as: str | None = None) -> None:
        with open(self._prefix + name, "wb") as file:  # noqa: PTH123  (a Path for each of millions of files is slow)
            file.write(data)
        checksum = hashlib.sha256(data).hexdigest()
        self._checksums.write(f"{checksum}  {name}\n")
        if also_as:
            try:
                os.link(self._prefix + name, self._prefix + also_as)
            except OSError:  # Not every file system has hard links.
                return self.write(also_as, data)
            self._checksums.write(f"{checksum}  {also_as}\n")

    @contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """For a file that is written bit by bit."""
        yield self._path / name
        self._checksums.write(f"{_checksum(self._path / name)}  {name}\n")

    @contextmanager
    def text(self, name: str) -> Iterator[TextIO]:
        with self.file(name) as path, path.open("w", encoding="utf-8", newline="") as file:
            yield file

    @contextmanager
    def table(
        self, name: str, header: Iterable[str], *, for_spreadsheets: bool = False
    ) -> Iterator[Callable[[Iterable[object]], object]]:
        with self.text(name) as file:
            file.write("\ufeff" * for_spreadsheets)  # without the mark, Excel garbles UTF-8
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header)
            yield writer.writerow


@contextmanager
def export_folder(out: Path, description: Mapping[str, object]) -> Iterator[ExportFolder]:
    """`description` goes into the manifest as it is when the block ends."""
    target = out.resolve()
    staging = target.with_name(f".{target.name}.jazu-partial")
    try:
        _check_replaceable(out)
        with _locked(staging, out):
            fresh = staging / "new"
            fresh.mkdir()
            with (fresh / CHECKSUMS).open("w", encoding="utf-8", newline="") as checksums:
                yield ExportFolder(fresh, checksums)
            manifest = {"written_by": "jazu", **description, "checksums": {CHECKSUMS: _checksum(fresh / CHECKSUMS)}}
            (fresh / MANIFEST).write_text(json.dumps(manifest, ensure_ascii=False, indent=2) + "\n", encoding="utf-8")
            _check_replaceable(out)
            _swap(fresh, target, staging / "old")
    except OSError as error:
        raise BadFile.from_os_error(out, error) from error


@contextmanager
def _locked(staging: Path, out: Path) -> Iterator[None]:
    staging.mkdir(parents=True, exist_ok=True)
    with (staging / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BadFile(out, Message("bad_export.in_use")) from None
        try:
            for leftover in ("new", "old"):  # of an export that was killed
                shutil.rmtree(staging / leftover, ignore_errors=True)
            yield
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _swap(fresh: Path, target: Path, aside: Path) -> None:
    if target.exists():
        target.rename(aside)
    try:
        fresh.rename(target)
    finally:
        if aside.exists() and not target.exists():
            aside.rename(target)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _check_replaceable(out: Path) -> None:
    if not out.exists():
        return
    if not out.is_dir():
        raise BadFile(out, Message("bad_export.is_a_file"))
    if out.resolve() == Path.cwd():
        raise BadFile(out, Message("bad_export.current_folder"))
    present = _count_files(out)
    if not present:
        return
    try:
        is_ours = json.loads((out / MANIFEST).read_bytes())["written_by"] == "jazu" and (out / CHECKSUMS).exists()
    except (OSError, ValueError, KeyError, TypeError):
        is_ours = False
    if not is_ours:
        raise BadFile(out, Message("bad_export.not_ours"))
    written_at = (out / MANIFEST).stat().st_mtime_ns
    with (out / CHECKSUMS).open(encoding="utf-8", errors="replace") as listed:
        for line in listed:
            checksum, _, name = line.rstrip("\n").partition("  ")
            if (path := out / name).is_file():
                present -= 1
                if path.stat().st_mtime_ns >= written_at and _checksum(path) != checksum:
                    raise BadFile(out, Message("bad_export.changed", name=name))
    if present > len((MANIFEST, CHECKSUMS)):
        raise BadFile(out, Message("bad_export.added"))


def _count_files(folder: Path | str) -> int:
    with os.scandir(folder) as entries:
        return sum(
            _count_files(entry.path)
            if entry.is_dir(follow_symlinks=False)
            else entry.name not in _LEFT_BY_FILE_BROWSERS
            for entry in entries
        )
