"""Errors that a user can act on. They are shown as one sentence, without a traceback.

jazu's own are raised with a `Message`, so that the bot and the console can translate them.
"""

import errno
from pathlib import Path
from typing import Self

from jazu.messages import Message

_OS_CAUSES = {
    errno.ENOSPC: "cause.no_room",
    errno.ENOENT: "error.no_such_file",
    errno.EACCES: "error.permission_denied",
    errno.EISDIR: "error.is_a_directory",
}


class JazuError(Exception):
    @property
    def message(self) -> str:
        """To be translated by `Messages.text`."""
        return self.args[0] if self.args and isinstance(self.args[0], Message) else str(self)


class BadFile(JazuError):
    """A file that cannot be used, with the cause."""

    def __init__(self, path: Path | str, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    @classmethod
    def from_os_error(cls, path: Path | str, error: OSError) -> Self:
        key = _OS_CAUSES.get(error.errno or 0)
        return cls(path, Message(key) if key else (error.strerror or str(error)).lower())

    @property
    def message(self) -> str:
        return Message("error.in_file", path=self.path, cause=self.cause)

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class NothingToLearn(JazuError):
    """There are no crops to train on, or none that a model can make anything of."""


class DatabaseAway(JazuError):
    pass
