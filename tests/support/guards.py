"""A pytest plugin that fails a test if it, or a process that it starts, reaches past loopback or warns."""

import os
import socket
from pathlib import Path

import pytest

from tests.support.startup import loopback_only


def pytest_configure():
    loopback_only.guard(socket)
    # A proxy on loopback would carry a request onwards.
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]


@pytest.fixture(scope="session", autouse=True)
def offences(tmp_path_factory, pytestconfig):
    """The file in which the guards of all processes write. Children inherit them through the environment."""
    path = tmp_path_factory.mktemp("guards") / "offences.txt"
    path.touch()
    ignored = [rule.split(":")[1] for rule in pytestconfig.getini("filterwarnings") if rule.startswith("ignore:")]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(loopback_only.OFFENCES_VARIABLE, str(path))
        patch.setenv("TEST_IGNORED_WARNINGS", "\n".join(ignored))
        patch.setenv("PYTHONPATH", str(Path(loopback_only.__file__).parent), prepend=os.pathsep)
        yield path


@pytest.fixture(autouse=True)
def _no_offences(offences):
    yield
    if found := offences.read_text("utf-8"):
        offences.write_text("")
        pytest.fail(found, pytrace=False)
