"""Writes a file so that a crash leaves its old content or its new, never a part."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from jazu.errors import BadFile
from jazu.messages import Message


def write_atomically(path: Path, content: bytes) -> None:
    with _draft_of(path) as draft:
        draft.write_bytes(content)
        draft.replace(path)


def check_writable(path: Path) -> None:
    with _draft_of(path) as draft:
        draft.touch()


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    if path.is_dir():
        raise BadFile(path, Message("saving.folder"))
    draft = Path(f"{path}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
    except OSError as error:
        raise BadFile(path, Message("saving.failed", cause=BadFile.from_os_error(path, error).cause)) from error
    finally:
        with suppress(OSError):
            draft.unlink()
