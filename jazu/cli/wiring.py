"""Builds the bot, the console and the worker from the settings."""

import asyncio
import socket
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from jazu.cli.ingest import ingest_paths
from jazu.cli.logs import start_logging
from jazu.cli.output import Problems, warn
from jazu.cli.project import open_campaign
from jazu.cli.servers import Part, address_of, listen, run_parts, serve_http
from jazu.cli.settings import Settings
from jazu.errors import JazuError
from jazu.pipeline.access import Access
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.jobs.queues import JOBS
from jazu.pipeline.learning.installing import can_train, install_training, missing_requirements
from jazu.pipeline.learning.model_check import warm_up
from jazu.pipeline.learning.models import ensure_starter
from jazu.segmentation import Region
from jazu.store.database import parse_url

HOW_TO_GET_A_TOKEN = "send /newbot to @BotFather on Telegram, and set TELEGRAM_BOT_TOKEN to the token that it gives"
INSTALLING = (
    "Installing training (TensorFlow, about 2 GB on disk) in the background, so that the model learns from your "
    "pages. To do without, set JAZU_TRAINING_MINUTES=0."
)


def serve(
    settings: Settings,
    *,
    bot: bool = False,
    web: bool = False,
    queues: Sequence[str] | None = None,
    scans: Sequence[Path] = (),
    installs_training: bool = False,
) -> None:
    """`queues` is None for no worker, and empty for one that does all that it can."""
    token = settings.telegram_bot_token.get_secret_value().strip() if settings.telegram_bot_token else ""
    password = parse_url(settings.database_url.get_secret_value()).password if settings.database_url else None
    start_logging([token, token.partition(":")[2], password or ""])
    if bot and not web and not token:
        raise JazuError(f"The bot needs a token: {HOW_TO_GET_A_TOKEN}.")
    queues = None if queues is None else _check_queues(queues, settings)
    missing = missing_requirements() if installs_training and settings.training_minutes else []
    if missing and queues and "train" in queues:
        queues.remove("train")
    regions = [Region.parse(text) for text in settings.leave_out]
    problems = Problems()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        console = stack.enter_context(listen(settings.web_host, settings.web_port, "JAZU_WEB_PORT")) if web else None
        webhook = None
        if bot and token and settings.webhook_url:
            webhook = stack.enter_context(listen(settings.webhook_host, settings.webhook_port, "JAZU_WEBHOOK_PORT"))
        campaign = stack.enter_context(open_campaign(settings, sets_alphabet=True))
        if scans:
            warn(ingest_paths(campaign, settings, scans, problems))
        ensure_starter(campaign)
        if bot or web:
            campaign.set_keep_all(settings.keep_all)
            warm_up(campaign.model, campaign.alphabet)
        url = (
            settings.web_url or (address_of(console) if console else f"http://{settings.web_host}:{settings.web_port}")
        ).rstrip("/")
        parts = _bot_parts(campaign, settings, token, url, regions, webhook) if bot and token else []
        if queues is not None:
            from jazu.pipeline.jobs.worker import Worker

            parts.append(Worker(campaign, queues, settings.training_minutes).run())
            warn(f"The worker takes these jobs: {', '.join(queues)}.")
        if console:
            parts.append(_console_part(campaign, settings, url, regions, console))
        if missing:
            print(INSTALLING)
            parts.append(_install_and_train(campaign, settings, missing))
        if bot and not token:
            print(f"The Telegram bot is off. To turn it on, {HOW_TO_GET_A_TOKEN}.")
        print("Press Ctrl-C to stop.", flush=True)
        run_parts(parts)
    problems.exit_if_any()


async def _install_and_train(campaign: Campaign, settings: Settings, requirements: list[str]) -> None:
    from jazu.pipeline.jobs.worker import Worker

    try:
        await install_training(campaign, requirements)
    except JazuError as error:
        warn(f"Training could not be installed: {error}. The campaign runs on; the next start tries again.")
        await asyncio.Event().wait()  # a part that ended would stop the others
    warn("Training is installed. The model now learns from this project's crops in the background.")
    await Worker(campaign, ["train"], settings.training_minutes).run()


def _check_queues(queues: Sequence[str], settings: Settings) -> list[str]:
    if unknown := set(queues) - set(JOBS):
        raise JazuError(f"There is no queue named {min(unknown)!r}; choose from {', '.join(JOBS)}.")
    trains = can_train() and settings.training_minutes > 0
    if "train" in queues and not trains:
        raise JazuError("The train queue needs the `train` extra, and JAZU_TRAINING_MINUTES above 0.")
    return list(dict.fromkeys(queues)) or [queue for queue in JOBS if trains or queue != "train"]


def _bot_parts(
    campaign: Campaign, settings: Settings, token: str, url: str, regions: list[Region], webhook: socket.socket | None
) -> list[Part]:
    from jazu.bot.app import TelegramBot
    from jazu.bot.chat import BotOptions

    options = BotOptions(
        admins=frozenset(settings.admins),
        invite_only=settings.invite_only,
        rate_limit=settings.rate_limit,
        webhook_url=settings.webhook_url,
        console_url=url,
        leave_out=regions,
        hold_pages=settings.hold_pages,
        training_minutes=settings.training_minutes,
    )
    bot = TelegramBot(campaign, token, settings.telegram_api_url, options)
    return [bot.run(), *([serve_http(bot.webhook(), webhook)] if webhook else [])]


def _console_part(
    campaign: Campaign, settings: Settings, url: str, regions: list[Region], listener: socket.socket
) -> Part:
    from jazu.web.app import console_app
    from jazu.web.visit import ConsoleOptions

    access = Access(campaign)
    print(f"Volunteers sign in at:  {url}/join?key={access.invitation_key}")
    print(f"Maintainers sign in at: {url}/signin?key={access.maintainer_key}")
    options = ConsoleOptions(settings.web_url, regions, settings.hold_pages, settings.training_minutes)
    return serve_http(console_app(campaign, options), listener)
