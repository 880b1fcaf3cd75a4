"""Builds the bot, the console and the worker from the settings."""

import asyncio
import socket
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from jazu.bot.notices import watch_for_troubles
from jazu.cli.commands.ingest import ingest_paths
from jazu.cli.demo import Demo
from jazu.cli.output import Problems, warn
from jazu.cli.project import open_campaign
from jazu.cli.servers import Part, address_of, listen, run_parts, serve_http, start_logging
from jazu.cli.settings import Settings
from jazu.core.actors import COMMAND_LINE
from jazu.errors import DatabaseAway, JazuError
from jazu.messages import Message
from jazu.pipeline.access import Access
from jazu.pipeline.campaign import REFRESH_SECONDS, Campaign
from jazu.pipeline.judging.model_check import warm_up
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.learning.training_state import (
    TrainingState,
    can_train,
    install_training,
    is_training_unavailable,
)
from jazu.pipeline.operating.jobs import JOBS
from jazu.pipeline.operating.parts import Heartbeat, keep_alive
from jazu.pipeline.setup import announce_fixed, pasted_token, set_keep_all
from jazu.recognizer.train_extra import missing_requirements
from jazu.segmentation import Region
from jazu.store.postgres.database import parse_url

START_PAUSES_SECONDS = (0.2, 1, 2, 4, 8, 15, 30, 60)
INSTALLING = (
    "Installing training (TensorFlow, about 2 GB on disk) in the background, so that the model learns from your "
    "pages. To do without, turn it off under Settings or set JAZU_TRAINING_MINUTES=0."
)


@dataclass(frozen=True)
class Services:
    bot: bool = False
    web: bool = False
    queues: Sequence[str] | None = None  # None for no worker, and empty for one that does all that it can
    scans: Sequence[Path] = ()
    installs_training: bool = False
    waits_for_token: bool = True
    demo: Demo | None = None
    last_crash: str | None = None


def serve(settings: Settings, services: Services) -> None:
    """A database that is lost during the start is waited for, unless its address may simply be wrong."""
    is_known_to_work = services.last_crash or not settings.database_url
    for pause in START_PAUSES_SECONDS if is_known_to_work else ():
        try:
            return _serve(settings, services)
        except DatabaseAway as error:
            warn(f"{error} Trying again.")
            time.sleep(pause)
    _serve(settings, services)


def _serve(settings: Settings, services: Services) -> None:
    bot, web, demo, last_crash = services.bot, services.web, services.demo, services.last_crash
    password = parse_url(settings.database_url.get_secret_value()).password if settings.database_url else None
    start_logging([settings.token, settings.token.partition(":")[2], password or ""])
    queues = None if services.queues is None else _check_queues(services.queues)
    missing = missing_requirements() if services.installs_training else []
    if missing and queues and "train" in queues:
        queues.remove("train")
    regions = [Region.parse(text) for text in settings.leave_out]
    problems = Problems()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        console = stack.enter_context(listen(settings.web_host, settings.web_port, "JAZU_WEB_PORT")) if web else None
        webhook = None
        if bot and settings.webhook_url:
            webhook = stack.enter_context(listen(settings.webhook_host, settings.webhook_port, "JAZU_WEBHOOK_PORT"))
        campaign = stack.enter_context(open_campaign(settings, sets_alphabet=True))
        has_token = bool(settings.token or pasted_token(campaign))
        if bot and not (has_token or services.waits_for_token):
            raise JazuError(Message("telegram.token_needed", how=Message("telegram.how_to_get_a_token")))
        if services.scans:
            warn(ingest_paths(campaign, settings, services.scans, problems))
        ensure_starter(campaign)
        with suppress(DBAPIError):  # on a full disk, it still starts
            announce_fixed(campaign, ["bot"] * bot + ["trainer"] * bool(missing or "train" in (queues or ())))
        if bot or web:
            set_keep_all(campaign, COMMAND_LINE, settings.keep_all)
            warm_up(campaign.model, campaign.alphabet)
        url = (
            settings.web_url or (address_of(console) if console else f"http://{settings.web_host}:{settings.web_port}")
        ).rstrip("/")
        parts = [watch_for_troubles(campaign, settings.token, settings.telegram_api_url)]
        stack.callback(lambda: [part.close() for part in parts])  # a failed start leaves them unstarted
        if bot:
            parts += _bot_parts(campaign, settings, url, regions, webhook, must_start=not last_crash)
        if queues is not None:
            parts += _worker_parts(campaign, queues)
            warn(f"The worker takes these jobs: {', '.join(queues)}.")
        if console:
            serving = _console(campaign, settings, url, regions, console, demo)
            parts.append(keep_alive(campaign, Heartbeat("console", last_crash), serving))
        if demo and console:
            parts.append(demo.until_left(console.getsockname()[1]))
        if missing:
            parts.append(_install_and_train(campaign, missing))
        if is_training_unavailable():
            warn(f"Training is {TrainingState('unavailable')}.")
        if bot and not has_token:
            print(f"The Telegram bot is off. To turn it on, {Message('telegram.how_to_get_a_token')}.")
        print("Press Ctrl-C to stop.", flush=True)
        run_parts(parts)
    problems.exit_if_any()


async def _install_and_train(campaign: Campaign, requirements: list[str]) -> None:
    from jazu.pipeline.operating.worker import Worker

    while not await asyncio.to_thread(_wants_training, campaign):
        await asyncio.sleep(REFRESH_SECONDS)
    print(INSTALLING, flush=True)
    try:
        await install_training(campaign, requirements)
    except JazuError as error:
        warn(f"Training could not be installed: {error}. The campaign runs on; the next start tries again.")
        await asyncio.Event().wait()  # a part that ended would stop the others
    warn("Training is installed. The model now learns from this project's crops in the background.")
    await keep_alive(campaign, Heartbeat("trainer"), Worker(campaign, ["train"], tidies=False).run)


def _worker_parts(campaign: Campaign, queues: Sequence[str]) -> list[Part]:
    from jazu.pipeline.operating.worker import Worker

    others = [queue for queue in queues if queue != "train"]
    workers = {"worker": Worker(campaign, others)} if others or not queues else {}
    if "train" in queues:
        workers["trainer"] = Worker(campaign, ["train"], tidies=not workers)
    return [keep_alive(campaign, Heartbeat(kind), worker.run) for kind, worker in workers.items()]


def _wants_training(campaign: Campaign) -> bool:
    with suppress(DBAPIError):
        return campaign.choices.training_minutes > 0
    return False


def _check_queues(queues: Sequence[str]) -> list[str]:
    if unknown := set(queues) - set(JOBS):
        raise JazuError(Message("flags.no_such_queue", name=repr(min(unknown)), queues=", ".join(JOBS)))
    if "train" in queues and not can_train():
        warn("Warning: the train queue needs the `train` extra, so it stays idle here.")
    return [queue for queue in dict.fromkeys(queues or JOBS) if queue != "train" or can_train()]


def _bot_parts(
    campaign: Campaign,
    settings: Settings,
    url: str,
    regions: list[Region],
    webhook: socket.socket | None,
    *,
    must_start: bool,
) -> list[Part]:
    from jazu.bot.app import BotSupervisor
    from jazu.bot.chat import BotOptions

    options = BotOptions(settings.rate_limit, settings.webhook_url, url, regions, settings.hold_pages)
    keeper = BotSupervisor(campaign, settings.token, settings.telegram_api_url, options)
    receiving = (
        [keep_alive(campaign, Heartbeat("webhook"), partial(serve_http, keeper.webhook(), webhook))] if webhook else []
    )
    return [keeper.run(must_start=must_start), *receiving]


def _console(
    campaign: Campaign, settings: Settings, url: str, regions: list[Region], listener: socket.socket, demo: Demo | None
) -> Callable[[Heartbeat], Part]:
    from jazu.bot.app import check_token
    from jazu.web.app import console_app
    from jazu.web.visit import ConsoleOptions

    access = Access(campaign)
    print(f"Volunteers sign in at:  {url}/join?key={access.invitation_key}")
    print(f"Maintainers sign in at: {url}/signin?key={access.maintainer_key}")
    checking = partial(check_token, campaign, settings.telegram_api_url)
    options = ConsoleOptions(settings.web_url, regions, settings.hold_pages, checking)
    if demo:
        options = replace(options, leave_demo=demo.leave, on_refused_key=demo.note_key)
    return partial(serve_http, console_app(campaign, options), listener)
