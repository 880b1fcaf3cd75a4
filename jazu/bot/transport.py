"""HTTP for python-telegram-bot through aiohttp. Under load, its own client takes most of the event loop."""

import os
import re
import ssl
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import aiohttp
import aiohttp_socks
import certifi
from telegram.error import NetworkError, TimedOut
from telegram.request import BaseRequest, RequestData

from jazu.errors import JazuError
from jazu.messages import Message

UPLOAD_SECONDS_PER_MB = 5
_SOCKS_ERRORS = (aiohttp_socks.ProxyError, aiohttp_socks.ProxyConnectionError)


class Transport(BaseRequest):
    def __init__(self, root: str, timeout_seconds: float) -> None:
        server = urlsplit(root)
        proxy = None if proxy_bypass(server.netloc) else getproxies().get(server.scheme) or getproxies().get("all")
        self._proxy = proxy and (proxy if "://" in proxy else f"http://{proxy}")
        self._is_socks = (proxy or "").lower().startswith("socks")
        self._host = server.hostname
        self._timeout_seconds = timeout_seconds
        self._session: aiohttp.ClientSession | None = None

    @property
    def read_timeout(self) -> float:
        return self._timeout_seconds

    async def initialize(self) -> None:
        if self._session is None:
            authorities = ssl.create_default_context()
            authorities.load_verify_locations(certifi.where())  # some systems give Python none
            self._session = aiohttp.ClientSession(connector=self._connector(authorities))

    def _connector(self, authorities: ssl.SSLContext) -> aiohttp.TCPConnector:
        if not (self._proxy and self._is_socks):
            return aiohttp.TCPConnector(ssl=authorities)
        # Names are always left to the proxy, as where one is needed they may not resolve.
        address = re.sub("^socks(4a?)?[^:]*", lambda found: "socks4" if found[1] else "socks5", self._proxy, flags=re.I)
        try:
            return aiohttp_socks.ProxyConnector.from_url(address, rdns=True, ssl=authorities)
        except ValueError:
            raise JazuError(Message("telegram.bad_proxy")) from None

    async def shutdown(self) -> None:
        if self._session:
            await self._session.close()
            self._session = None

    async def do_request(
        self,
        url: str,
        method: str,
        request_data: RequestData | None = None,
        read_timeout: Any = None,
        write_timeout: Any = None,
        connect_timeout: Any = None,
        pool_timeout: Any = None,
    ) -> tuple[int, bytes]:
        if self._session is None:
            raise NetworkError("The bot is not running.")
        form, size = aiohttp.FormData(request_data.json_parameters if request_data else {}, quote_fields=False), 0
        for field, (name, content, kind) in request_data.multipart_data.items() if request_data else ():
            form.add_field(field, content, filename=name, content_type=kind)
            size += len(content) if isinstance(content, bytes) else 0
        silence = read_timeout if isinstance(read_timeout, int | float) else self._timeout_seconds
        # A download may take long, as long as it goes on.
        total = silence + UPLOAD_SECONDS_PER_MB * size / 2**20 if method == "POST" else None
        limits = aiohttp.ClientTimeout(total=total, connect=self._timeout_seconds, sock_read=total or silence)
        try:
            async with self._session.request(
                method,
                url,
                data=form if request_data else None,
                timeout=limits,
                proxy=None if self._is_socks else self._proxy,
            ) as response:
                return response.status, await response.read()
        except (TimeoutError, aiohttp_socks.ProxyTimeoutError):
            raise _with_key(TimedOut(), Message("telegram.slow", host=self._host)) from None
        except (aiohttp.ClientError, OSError, EOFError, *_SOCKS_ERRORS) as error:
            raise _with_key(NetworkError(""), self._cause(error)) from None

    def _cause(self, error: Exception) -> Message:
        """Never the error's whole message, which may hold the address with the token, or the proxy's password."""
        if isinstance(error, aiohttp.ClientHttpProxyError):
            return Message("telegram.proxy_refuses", cause=f"HTTP {error.status}")
        if isinstance(error, aiohttp_socks.ProxyError):
            return Message("telegram.proxy_refuses", cause=error)
        if isinstance(error, aiohttp.ClientProxyConnectionError | aiohttp_socks.ProxyConnectionError):
            return Message("cause.proxy_away")
        if isinstance(error, aiohttp.ClientConnectorCertificateError):
            why = getattr(error.certificate_error, "verify_message", None) or type(error).__name__
            return Message("telegram.certificate", host=self._host, cause=why)
        if isinstance(error, aiohttp.ClientSSLError):
            return Message("telegram.insecure", host=self._host, cause=type(error).__name__)
        if isinstance(error, aiohttp.ClientConnectorDNSError):
            return Message("cause.dns", host=error.host)
        why = os.strerror(error.errno).lower() if isinstance(error, OSError) and error.errno else type(error).__name__
        return Message("telegram.connection", host=self._host, cause=why)


def _with_key(error: NetworkError, message: Message) -> NetworkError:
    """The library would tidy the message into a plain string."""
    error.message = message
    return error
