"""The checks of `jazu doctor`. Each yields (passed, subject, finding)."""

import asyncio
import shutil
from collections.abc import Iterator

from sqlalchemy import text
from telegram.error import InvalidToken, TelegramError

from jazu.bot.telegram_api import make_bot
from jazu.cli.project import open_to_look
from jazu.cli.settings import Settings
from jazu.errors import JazuError
from jazu.messages import Message, messages_for
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.operating.health import part_line
from jazu.pipeline.operating.parts import describe
from jazu.pipeline.operating.worker import try_queues
from jazu.pipeline.setup import pasted_token
from jazu.pipeline.status import campaign_status, describe_model
from jazu.segmentation import Region
from jazu.store import health
from jazu.store.volunteers import inbox
from jazu.text.secrets import without_secrets

LEAST_FREE_GB = 1
LATE_BACKUP_HOURS = 48
MOST_WAITING_UPDATES = 1000

Finding = tuple[bool, str, str]


def run_checks(settings: Settings) -> Iterator[Finding]:
    token, maintainers = settings.token, settings.admins
    try:
        yield True, "left-out regions", str(len([Region.parse(region) for region in settings.leave_out]))
        with open_to_look(settings.project) as campaign:
            token, maintainers = token or pasted_token(campaign) or "", campaign.choices.admins
            yield from _check_project(campaign, settings)
    except JazuError as error:
        yield False, "project", str(error)
    if not settings.database_url and settings.project.exists():
        free_gb = shutil.disk_usage(settings.project).free / 2**30
        yield free_gb >= LEAST_FREE_GB, "disk", f"{free_gb:.1f} GB free"
    yield asyncio.run(_check_bot(settings, token, len(maintainers)))


def _check_project(campaign: Campaign, settings: Settings) -> Iterator[Finding]:
    with campaign.read() as connection:
        version, waiting = connection.scalar(text("SHOW server_version")), inbox.waiting_count(connection)
    yield True, "database", f"{'external' if settings.database_url else 'embedded'} PostgreSQL {version}, migrated"
    yield from _check_running(campaign)
    yield waiting <= MOST_WAITING_UPDATES, "Telegram updates waiting", str(waiting)
    yield True, "alphabet", campaign.alphabet.small
    yield True, "model", describe_model(campaign.model.stored) if campaign.model else "the starter, from the first run"
    status = campaign_status(campaign)
    yield True, "training", str(status.training)
    yield from ((False, f"{queue} job", cause) for queue, cause in status.failed_jobs.items())


def _check_running(campaign: Campaign) -> Iterator[Finding]:
    with campaign.read() as connection:
        parts, backup = health.part_states(connection), health.last_backup(connection)
    for part in parts:
        name, _, state = part_line(part, messages_for("en")).partition(": ")
        yield not part.is_dead, name.lower(), state
    try:
        yield True, "job queues", asyncio.run(try_queues(campaign))
    except Exception as error:
        yield False, "job queues", without_secrets(describe(error))
    if backup:
        is_late = bool(campaign.backups and parts) and backup.hours_old > LATE_BACKUP_HOURS
        yield not is_late, "backup", f"{backup.hours_old:.0f} hours old, {backup.place}"
    else:
        yield True, "backup", "none yet; a worker makes one each day" if campaign.backups else "off"


async def _check_bot(settings: Settings, token: str, maintainers: int) -> Finding:
    if not token:
        return True, "bot", f"off; to turn it on, {Message('telegram.how_to_get_a_token')}"
    try:
        async with make_bot(token, settings.telegram_api_url) as bot:
            webhook = await bot.get_webhook_info()
            name = f"@{bot.username}"
    except InvalidToken:
        return False, "bot", Message("telegram.wrong_token" if settings.token else "cause.token_refused")
    except TelegramError as error:
        return False, "bot", without_secrets(Message("telegram.away", cause=error.message))
    except JazuError as error:
        return False, "bot", str(error)
    if webhook.url and not settings.webhook_url:
        return False, "bot", f"{name} has a webhook, so it cannot be polled, but JAZU_WEBHOOK_URL is not set."
    if webhook.url and webhook.pending_update_count and webhook.last_error_message:
        return False, "bot", Message("telegram.undelivered", cause=webhook.last_error_message)
    return True, "bot", f"{name}, {maintainers} maintainers"
