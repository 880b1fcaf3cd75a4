"""`jazu bot` without one of its aids to speed: python -m benchmarks.scale.plain_bot prepared|aiohttp"""

import sys

from sqlalchemy import Engine, event
from telegram.request import HTTPXRequest

from jazu.bot import telegram_api
from jazu.cli.app import main
from jazu.store.postgres.prepared import IS_POOLED

if sys.argv[1] == "prepared":
    event.listen(Engine, "engine_connect", lambda connection: connection.info.update({IS_POOLED: True}))
else:
    telegram_api.Transport = lambda _, seconds: HTTPXRequest(
        telegram_api.CALLS_AT_ONCE + 5, read_timeout=seconds, write_timeout=seconds, pool_timeout=seconds
    )
sys.argv[1] = "bot"
main()
