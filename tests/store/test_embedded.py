import os
import signal

import httpx

from tests.support.commands import Jazu


def test_a_running_jazu_brings_its_killed_database_back(tmp_path):
    jazu = Jazu(tmp_path / "project")
    pid_file = jazu.project / "postgres/data/postmaster.pid"
    with jazu.start("web") as running:
        link = running.wait_for(r"http://[\d.:]+")[0]
        running.wait_for("Ctrl-C")
        os.kill(killed := int(pid_file.read_text().split()[0]), signal.SIGKILL)
        running.wait_for("started again")
        assert int(pid_file.read_text().split()[0]) != killed
        assert httpx.get(f"{link}/healthz", trust_env=False).text == "ok"
    assert not pid_file.exists()
