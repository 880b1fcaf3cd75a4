"""Runs the real `jazu` command."""

import json
import multiprocessing
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support.bot_api import TOKEN

PATIENCE_SECONDS = 180
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.support.warm_start"])


def wait_until(condition, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def address(engine):
    return engine.url.render_as_string(hide_password=False)


class Jazu:
    module = "jazu"

    def __init__(self, project, api=None, has_token=True, **settings):
        self.project = Path(project)
        settings = {
            "project": project,
            "web_port": 0,
            "training_minutes": 0,
            "rate_limit": 0,
            "backups_kept": 0,
        } | settings
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("JAZU_", "TELEGRAM_"))
        }
        self.environment |= {f"JAZU_{name.upper()}": str(value) for name, value in settings.items()}
        if api:
            self.environment |= {"TELEGRAM_BOT_TOKEN": TOKEN if has_token else "", "TELEGRAM_API_URL": api.url}

    def run(self, *arguments, fails=False):
        with tempfile.NamedTemporaryFile() as output, tempfile.NamedTemporaryFile() as errors:
            code = self.launch(arguments, self.environment, output, errors).wait()
            done = subprocess.CompletedProcess(
                arguments, code, *(Path(f.name).read_text("utf-8") for f in (output, errors))
            )
        assert "Traceback" not in done.stderr, done.stderr
        assert bool(done.returncode) == fails, done.stderr
        return done

    def status(self):
        return json.loads(self.run("status", "--json").stdout)

    def start(self, *arguments, **variables):
        return Running(lambda log: self.launch(arguments, self.environment | variables, log, log))

    def launch(self, arguments, environment, output, errors):
        command, folder = [sys.executable, "-m", self.module, *map(str, arguments)], self.project.parent
        return subprocess.Popen(
            command, env=environment, cwd=folder, stdout=output, stderr=errors, start_new_session=True
        )


class WarmJazu(Jazu):
    """Spares the seconds of importing, by forking. `run` and `demo` start themselves anew, so they gain nothing."""

    def launch(self, arguments, environment, output, errors):
        if arguments[0] in ("run", "demo"):
            return super().launch(arguments, environment, output, errors)
        return _Forked(list(map(str, arguments)), environment, self.project.parent, output.name, errors.name)


class _Forked:
    """What the tests use of `subprocess.Popen`."""

    def __init__(self, *arguments):
        self._process = _FORKS.Process(target=_run_forked, args=arguments)
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, seconds=None):
        self._process.join(seconds)
        assert self.poll() is not None, "it did not end in time"
        return self.poll()


def _run_forked(*arguments):
    from tests.support.warm_start import run_jazu

    run_jazu(*arguments)


class Running:
    def __init__(self, launch):
        self._log = tempfile.NamedTemporaryFile("a+b")  # noqa: SIM115  (closed with the process)
        self.process = launch(self._log)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.interrupt()
        finally:
            self.kill()
            self._log.close()

    @property
    def output(self):
        return os.pread(self._log.fileno(), 2**24, 0).decode(errors="replace")

    def wait_for(self, pattern):
        wait_until(lambda: re.search(pattern, self.output) or self.process.poll() is not None)
        found = re.search(pattern, self.output)
        assert found, self.output
        return found

    def interrupt(self):
        """Ctrl-C, which a terminal sends to the whole process group. Return the exit code."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(PATIENCE_SECONDS)

    def kill(self):
        self.process.kill()
        self.process.wait()
