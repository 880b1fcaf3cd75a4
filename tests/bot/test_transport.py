import asyncio
import socket
import ssl
import struct
import subprocess
from contextlib import suppress
from functools import partial

import pytest
from telegram.error import NetworkError

from jazu.bot.telegram_api import make_bot
from tests.support.bot_api import TOKEN
from tests.support.commands import free_port


async def name_of_bot(url):
    bot = make_bot(TOKEN, url)
    try:
        await bot.initialize()
        return bot.username
    except NetworkError as error:
        return error.message
    finally:
        await bot.request.shutdown()


def with_server(handle, ask, **options):
    async def run():
        async with await asyncio.start_server(handle, "127.0.0.1", 0, **options) as server:
            return await ask(server.sockets[0].getsockname()[1])

    return asyncio.run(run())


async def relay(reader, writer):
    with suppress(OSError):
        while data := await reader.read(4096):
            writer.write(data)
    writer.close()


async def socks5(asked, reader, writer):
    """Leads to this machine, whatever name is asked for."""
    await reader.readexactly((await reader.readexactly(2))[1])
    writer.write(b"\5\0")
    asked.append(await reader.readexactly((await reader.readexactly(5))[4]))
    far_reader, far_writer = await asyncio.open_connection(
        "127.0.0.1", *struct.unpack(">H", await reader.readexactly(2))
    )
    writer.write(b"\5\0\0\1" + bytes(6))
    await asyncio.gather(relay(reader, far_writer), relay(far_reader, writer))


@pytest.mark.parametrize(("variable", "scheme"), [("ALL_PROXY", "socks5h"), ("http_proxy", "socks5")])
def test_a_socks_proxy_carries_the_calls_and_looks_the_name_up(api, monkeypatch, variable, scheme):
    async def ask(port):
        monkeypatch.setenv(variable, f"{scheme}://127.0.0.1:{port}")
        name = await name_of_bot(api.url.replace("127.0.0.1", "localhost"))
        await asyncio.sleep(0.05)  # for the relay to close
        return name

    asked = []
    assert (with_server(partial(socks5, asked), ask), asked) == ("jazu_test_bot", [b"localhost"])


@pytest.mark.parametrize("scheme", ["http", "socks5"])
def test_a_proxy_that_is_away_is_named_without_its_password(api, monkeypatch, scheme):
    monkeypatch.setenv("ALL_PROXY", f"{scheme}://me:hidden@127.0.0.1:{free_port()}")
    cause = asyncio.run(name_of_bot(api.url))
    assert (cause, cause.key) == ("the proxy cannot be reached", "cause.proxy_away")


def test_a_dns_failure_and_a_refused_connection_are_named(monkeypatch):
    def fail(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    assert "connection refused" in asyncio.run(name_of_bot(f"http://127.0.0.1:{free_port()}"))
    monkeypatch.setattr("socket.getaddrinfo", fail)
    assert "DNS does not know the name localhost" in asyncio.run(name_of_bot("http://localhost:1"))


def test_a_certificate_that_is_not_trusted_is_named(tmp_path):
    making = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=own -keyout key -out own"
    subprocess.run(making.split(), cwd=tmp_path, check=True, capture_output=True)
    (context := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(tmp_path / "own", tmp_path / "key")
    cause = with_server(relay, lambda port: name_of_bot(f"https://127.0.0.1:{port}"), ssl=context)
    assert cause.startswith("the certificate of 127.0.0.1 is not trusted (self")
