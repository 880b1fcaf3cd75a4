"""What the commands that serve share: HTTP servers, logging, and running parts side by side until Ctrl-C."""

import asyncio
import ipaddress
import logging
import signal
import socket
import time
from collections.abc import Coroutine, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psutil
import uvicorn
from starlette.types import ASGIApp

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.pipeline.operating.parts import Heartbeat, stop_tasks
from jazu.text.secrets import keep_secret, without_secrets

Part = Coroutine[Any, Any, None]
SHUTDOWN_SECONDS = 3
QUIET_SECONDS = 600  # before a warning is repeated
MOST_WARNINGS = 50  # different ones, in that time


def listen(host: str, port: int, setting: str) -> socket.socket:
    """Done before anything slow, so that a port in use is reported at once."""
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
        )
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0].lower()
        raise JazuError(Message("flags.cannot_listen", host=host, port=port, cause=cause, setting=setting)) from None
    # Connections inherit this. asyncio does not set it on such a socket, and each reply would then wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    """What to type into a browser; for a server open to the network, from another machine."""
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        own = (a.address for found in psutil.net_if_addrs().values() for a in found if a.family == socket.AF_INET)
        host = next((address for address in own if not address.startswith(("127.", "169.254."))), "127.0.0.1")
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


class _HttpServer(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # `run_parts` handles them


async def serve_http(app: ASGIApp, listener: socket.socket, heartbeat: Heartbeat) -> None:
    # No access log, as sign-in links carry their secret in the address.
    options: dict[str, Any] = {"log_config": None, "access_log": False, "lifespan": "off", "server_header": False}
    server = _HttpServer(uvicorn.Config(app, timeout_graceful_shutdown=SHUTDOWN_SECONDS, **options))
    serving = asyncio.create_task(server.serve([listener.dup()]))  # it closes what it is given
    heartbeat.works()
    try:
        await asyncio.shield(serving)
    finally:
        server.should_exit = True
        await serving


def run_parts(parts: list[Part]) -> None:
    """Return on Ctrl-C or SIGTERM. If one part fails, stop the others and raise its error."""

    async def run() -> None:
        tasks = [asyncio.create_task(part) for part in parts]
        stop = asyncio.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        tasks.append(asyncio.create_task(_until(stop)))
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        await stop_tasks(tasks)
        for task in ended:
            error = task.exception()
            while isinstance(error, ExceptionGroup):
                error = error.exceptions[0]
            if error:
                raise error

    with suppress(KeyboardInterrupt):
        asyncio.run(run())
    # `make` and the terminal may each pass the signal on, and the second must not cut the clean-up short.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)


async def _until(event: asyncio.Event) -> None:
    await event.wait()


class _Redacting(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


class Sparing(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self._said_at: dict[str, float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING:
            return True
        now, message = time.monotonic(), record.getMessage()
        self._said_at = {said: at for said, at in self._said_at.copy().items() if now - at < QUIET_SECONDS}
        if message in self._said_at or len(self._said_at) >= MOST_WARNINGS:
            return False
        self._said_at[message] = now
        return True


def start_logging(secrets: Iterable[str]) -> None:
    for secret in secrets:
        keep_secret(secret)
    handler = logging.StreamHandler()
    handler.setFormatter(_Redacting("%(asctime)s %(message)s", "%m-%d %H:%M:%S"))
    handler.addFilter(Sparing())
    logging.raiseExceptions = False  # the log may lie on the disk that is full
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("jazu").setLevel(logging.INFO)
    # They report each lost connection at length; jazu says so in one line.
    for name in ("procrastinate", "psycopg", "sqlalchemy.pool"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
