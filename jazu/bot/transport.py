"""HTTP for python-telegram-bot through aiohttp. With httpx, its own client, HTTP took most of the event loop."""

import ssl
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import aiohttp
import certifi
from telegram.error import NetworkError, TimedOut
from telegram.request import BaseRequest, RequestData

UPLOAD_SECONDS_PER_MB = 5


class Transport(BaseRequest):
    def __init__(self, root: str, timeout_seconds: float) -> None:
        server = urlsplit(root)
        self._proxy = None if proxy_bypass(server.netloc) else getproxies().get(server.scheme)
        self._timeout_seconds = timeout_seconds
        self._session: aiohttp.ClientSession | None = None

    @property
    def read_timeout(self) -> float:
        return self._timeout_seconds

    async def initialize(self) -> None:
        if self._session is None:
            authorities = ssl.create_default_context()
            authorities.load_verify_locations(certifi.where())  # some systems give Python none
            self._session = aiohttp.ClientSession(connector=aiohttp.TCPConnector(ssl=authorities))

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
                method, url, data=form if request_data else None, timeout=limits, proxy=self._proxy
            ) as response:
                return response.status, await response.read()
        except TimeoutError:
            raise TimedOut from None
        except aiohttp.ClientError as error:
            raise NetworkError(type(error).__name__) from None  # its message may hold the address, with the token
