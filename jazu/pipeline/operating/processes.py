"""Child processes that leave Ctrl-C to their parent, and never outlive it."""

import asyncio
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from jazu.errors import JazuError
from jazu.messages import Message

SPAWN = multiprocessing.get_context("spawn")  # a fork would share the parent's database connections
IDLE_NICENESS = 19
_POLL_SECONDS = 0.05

Result = TypeVar("Result")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def starting_children() -> Iterator[None]:
    """Children inherit the blocked signal, so they print no traceback even on a Ctrl-C during their imports."""
    resource_tracker.ensure_running()  # its own start would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


async def run_in_child(function: Callable[..., Result], *arguments: Any, niceness: int = 10) -> Result:
    """Heavy work then holds no lock that the bot needs, gives its memory back, and can be cancelled at once."""
    ours, theirs = SPAWN.Pipe()
    child = SPAWN.Process(target=_serve, args=(theirs, niceness), daemon=True)
    with starting_children():
        child.start()
    theirs.close()
    try:
        await asyncio.to_thread(ours.send, (function, arguments))
        while not ours.poll():
            await asyncio.sleep(_POLL_SECONDS)
        problem, result = ours.recv()
    except (EOFError, OSError):
        raise JazuError(Message("cause.killed")) from None
    finally:
        child.kill()
        child.join()
        ours.close()
    if problem:
        raise JazuError(problem)
    return result


def _serve(pipe: Connection, niceness: int) -> None:
    end_with_parent()
    os.nice(niceness)
    if niceness >= IDLE_NICENESS and sys.platform == "linux":
        # Even the nicest process may finish its time slice first. One in this class gives way at once.
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    try:
        function, arguments = pipe.recv()
        pipe.send((None, function(*arguments)))
    except JazuError as error:
        pipe.send((error.message, None))
    except Exception as error:
        pipe.send((f"{type(error).__name__}: {str(error).partition(chr(10))[0]}", None))
