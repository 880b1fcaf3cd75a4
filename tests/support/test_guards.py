"""No test here can send a packet: each calls the check itself, or guards a mock of the socket module."""

import socket
import subprocess
import sys
import warnings
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from tests.support.startup import loopback_only
from tests.support.startup.loopback_only import ADDRESS_PLACES, LOOK_UPS, PastLoopback

CALLS = {
    "getaddrinfo": lambda module, host: module.getaddrinfo(host=host, port=443),
    "gethostbyname": lambda module, host: module.gethostbyname(host),
    "gethostbyname_ex": lambda module, host: module.gethostbyname_ex(host),
    "gethostbyaddr": lambda module, host: module.gethostbyaddr(host),
    "getnameinfo": lambda module, host: module.getnameinfo((host, 443), 0),
    "connect": lambda module, host: module.socket().connect((host, 443)),
    "connect_ex": lambda module, host: module.socket().connect_ex((host, 443)),
    "sendto": lambda module, host: module.socket().sendto(b"", 0, (host, 53)),
    "sendmsg": lambda module, host: module.socket().sendmsg([b""], [], 0, (host, 53)),
}
IS_GUARDED = "all(f.__code__.co_name == 'guarded' for f in (socket.getaddrinfo, socket.socket.connect))"


@pytest.fixture
def noted(tmp_path, monkeypatch):
    """Takes the offences that these tests commit on purpose."""
    monkeypatch.setenv(loopback_only.OFFENCES_VARIABLE, str(path := tmp_path / "offences.txt"))
    path.touch()
    return path


@pytest.mark.parametrize("name", CALLS)
def test_a_far_host_never_gets_to_the_layer_below(name, noted):
    below = Mock()
    module = SimpleNamespace(
        **dict.fromkeys(LOOK_UPS, below), socket=type("Mock", (), dict.fromkeys(ADDRESS_PLACES, below))
    )
    loopback_only.guard(module)
    with pytest.raises(PastLoopback):
        CALLS[name](module, "far.invalid")
    assert not below.called
    assert "far.invalid" in noted.read_text()
    assert CALLS[name](module, "127.0.0.1") is below.return_value


def test_only_this_machine_is_local():
    local = ["127.0.0.1", "127.8.0.1", "::1", "::ffff:127.0.0.1", "LocalHost", b"localhost", "0.0.0.0", "", None]
    far = ["192.0.2.1", "2001:db8::1", "::ffff:192.0.2.1", "localhost.invalid", "127.0.0.1.invalid", b"far.invalid"]
    assert [host for host in local + far if loopback_only.is_local(host)] == local


def test_this_process_is_guarded():
    assert eval(IS_GUARDED, {"socket": socket})
    with pytest.raises(DeprecationWarning):
        warnings.warn("old", DeprecationWarning, stacklevel=1)


def test_a_child_is_guarded_and_notes_its_warnings(noted):
    script = f"""import os, socket, warnings
print({IS_GUARDED})
warnings.warn("old", DeprecationWarning)
warnings.warn("the attribute `retry_after` will be a timedelta")
open(os.devnull)"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout == b"True\n"
    assert [line.split(": ")[2] for line in noted.read_text().splitlines()] == ["DeprecationWarning", "ResourceWarning"]


def test_a_test_fails_even_if_the_refusal_is_caught(tmp_path, pytestconfig):
    (tmp_path / "test_caught.py").write_text(
        """import contextlib
from tests.support.startup import loopback_only

def test_caught():
    with contextlib.suppress(Exception):
        loopback_only.check("far.invalid")

def test_innocent():
    pass
"""
    )
    command = [sys.executable, "-m", "pytest", "--disable-plugin-autoload", "-p", "tests.support.guards", tmp_path]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True, check=False)
    assert "2 passed, 1 error" in done.stdout
    assert "tried to reach 'far.invalid'" in done.stdout
