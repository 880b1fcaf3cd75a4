"""Who runs the embedded server. PostgreSQL refuses root, and jazu adds no user and loosens no permission."""

import os
import pwd
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jazu.errors import JazuError

_UNPRIVILEGED_NAMESPACE = ("unshare", "--user", "--map-user=65534", "--map-group=65534")


@dataclass(frozen=True)
class Account:
    prefix: tuple[str, ...] = ()
    ids: tuple[int, int] | None = None  # user and group to switch to

    def start(self, command: list[str], **options: Any) -> "subprocess.Popen[bytes]":
        if self.ids:
            options |= {"user": self.ids[0], "group": self.ids[1], "extra_groups": []}
        # In a session of its own, Ctrl-C reaches jazu alone, which stops the server last.
        return subprocess.Popen(
            [*self.prefix, *command], stdin=subprocess.DEVNULL, cwd="/", start_new_session=True, **options
        )

    def can_run(self, command: list[str]) -> bool:
        return self.start(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).wait() == 0

    def own(self, path: Path) -> None:
        if self.ids:
            os.chown(path, *self.ids)


def choose_account(data: Path, postgres: Path) -> Account:
    if os.geteuid() != 0:
        return Account()
    nobody = pwd.getpwnam("nobody")
    namespace = [Account(prefix=_UNPRIVILEGED_NAMESPACE)] if shutil.which("unshare") else []
    if not data.exists():
        candidates = [*namespace, Account(ids=(nobody.pw_uid, nobody.pw_gid))]
    elif (owner := data.stat()).st_uid:
        candidates = [Account(ids=(owner.st_uid, owner.st_gid))]
    else:
        candidates = namespace
    for account in candidates:
        if account.can_run(["test", "-x", str(postgres)]) and account.can_run(["test", "-x", str(data.parent)]):
            return account
    raise JazuError(
        f"PostgreSQL does not run as root, and no other user here can use both {data} and {postgres}. "
        "Run jazu as an ordinary user, or set JAZU_DATABASE_URL."
    )
