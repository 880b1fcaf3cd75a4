import logging
import os
import subprocess
import sys

import pytest

from jazu.cli.servers import Sparing
from tests.support.commands import address


@pytest.mark.parametrize("command", ["export out", "backup all.zip", "ban 1", "explain 1", "release"])
def test_a_command_that_needs_a_project_says_that_there_is_none(cli, monkeypatch, tmp_path, command):
    monkeypatch.delenv("JAZU_DATABASE_URL")
    code, _, errors = cli(*command.split())
    assert (code, "no project" in errors, "--project" in errors, list(tmp_path.iterdir())) == (1, True, True, [])


@pytest.mark.parametrize(("command", "empty"), [("status", '"crops": 0'), ("stats", '"audited": 0')])
def test_looking_with_no_project_warns_and_leaves_none_behind(cli, monkeypatch, tmp_path, command, empty):
    monkeypatch.delenv("JAZU_DATABASE_URL")
    code, output, errors = cli(command, "--json")
    assert (code, empty in output, "--project" in errors, list(tmp_path.glob("*/"))) == (0, True, True, [])


def test_a_warning_is_not_logged_over_and_over():
    sparing, record = Sparing(), logging.makeLogRecord({"levelno": logging.WARNING, "msg": "Telegram is away."})
    assert [sparing.filter(record) for _ in range(3)] == [True, False, False]


def test_status_loads_no_library_for_images_or_models(campaign, tmp_path):
    script = "import atexit, sys; from jazu.cli.app import main; atexit.register(lambda: print(*sys.modules)); main()"
    environment = os.environ | {"JAZU_DATABASE_URL": address(campaign.engine)}
    said = subprocess.check_output([sys.executable, "-c", script, "status"], cwd=tmp_path, env=environment, text=True)
    assert {"accepted", "sqlalchemy", "numpy", "cv2", "onnxruntime", "alembic"} & {*said.split()} == {
        "accepted",
        "sqlalchemy",
    }
