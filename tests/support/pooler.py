"""A real PgBouncer in front of a test's server."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from jazu.store.postgres.programs import choose_account
from tests.support.commands import wait_until

PORT = 6432  # only names its socket file


@contextmanager
def pgbouncer(url, mode):
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    assert program, "there is no pgbouncer on PATH"
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        folder = Path(name)
        (folder / "users").write_text("".join(f'"{user}" ""\n' for user in (url.username, "plain")))
        (folder / "ini").write_text(
            f"[databases]\n* = host={url.query['host']} port={url.query['port']}\n[pgbouncer]\npool_mode = {mode}\n"
            f"unix_socket_dir = {folder}\nlisten_port = {PORT}\nauth_type = trust\nauth_file = {folder}/users\n"
            "default_pool_size = 40\nmax_client_conn = 400\nserver_round_robin = 1\n"
        )
        account = choose_account(Path(url.query["host"]), Path(program))
        account.own(folder)
        with account.start([program, "--quiet", f"{folder}/ini"], stdout=subprocess.DEVNULL) as running:
            try:
                wait_until((folder / f".s.PGSQL.{PORT}").exists, 20)
                yield url.set(query={"host": name, "port": str(PORT)})
            finally:
                running.kill()
