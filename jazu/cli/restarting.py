"""Starts `jazu run` again if its process is killed or crashes, as the kernel does to one when memory runs out."""

import os
import signal
import subprocess
import sys
import threading
import time
from typing import NoReturn

from jazu.cli.output import warn
from jazu.messages import Message

FIRST_DELAY_SECONDS, LONGEST_DELAY_SECONDS = 1.0, 60.0
_LIFELINE, _LAST_SIGNAL = "JAZU_PARENT_LIFELINE", "JAZU_LAST_FATAL_SIGNAL"
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def restart_after_crashes() -> str | None:
    """The first call runs the command in a child, and never returns. The child's returns how the last one died."""
    if (lifeline := os.environ.pop(_LIFELINE, None)) is None:
        _run_until_stopped([sys.executable, *sys.orig_argv[1:]])

    def end_with_parent() -> None:
        os.read(int(lifeline), 1)
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    return (number := os.environ.pop(_LAST_SIGNAL, None)) and Message("cause.signal", number=number)


def _run_until_stopped(command: list[str]) -> NoReturn:
    lifeline, _open_while_we_live = os.pipe()
    environment, delay = os.environ | {_LIFELINE: str(lifeline)}, FIRST_DELAY_SECONDS
    child: subprocess.Popen[bytes] | None = None
    stops: list[int] = []

    def stop(number: int, _: object) -> None:
        """`make` and the terminal may each pass the signal on. The child gets it once."""
        stops.append(number)
        if child is None or child.returncode is not None:
            sys.exit(0)
        if len(stops) == 1:
            child.send_signal(signal.SIGTERM)

    for number in _STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, stop)
    while True:
        started = time.monotonic()
        child = subprocess.Popen(command, env=environment, pass_fds=[lifeline], start_new_session=True)
        code = child.wait()
        if stops or code >= 0:
            sys.exit(max(code, 0))
        delay = FIRST_DELAY_SECONDS if time.monotonic() - started > LONGEST_DELAY_SECONDS else delay
        environment[_LAST_SIGNAL] = str(-code)
        warn(f"jazu has died, and starts again in {delay:.0f} s. {Message('cause.signal', number=-code)}")
        time.sleep(delay)
        delay = min(2 * delay, LONGEST_DELAY_SECONDS)
