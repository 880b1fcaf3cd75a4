"""Maintainers' commands. The router lets nobody else reach them."""

import asyncio
import tempfile
import zlib
from pathlib import Path

from telegram.constants import MessageLimit

from jazu.bot.chat import PrivateChat, as_id, fit
from jazu.core.actors import NotAllowed
from jazu.core.consensus.review import Explanation, proposal
from jazu.core.tasks.answer_text import UnusableAnswer
from jazu.datasets.formats import DEFAULT_FORMAT, EXPORTERS
from jazu.errors import JazuError
from jazu.pipeline.access import SHORT_LINK_MINUTES, Access
from jazu.pipeline.annotating.tasks import release_tasks
from jazu.pipeline.judging import moderating
from jazu.pipeline.pictures import context_photo, phone_photo
from jazu.pipeline.publishing.export import ExportOptions, export_as_zip
from jazu.pipeline.status import campaign_status
from jazu.store.consensus import progress, review
from jazu.store.pages import crops
from jazu.text.cleaning import clean

MAX_DOCUMENT_MB = 50  # Telegram's limit for bots
MOST_LABELS_TO_SEND = 30_000  # more never fit


async def status(chat: PrivateChat, _: str) -> None:
    found, say = await chat.service.call(campaign_status), chat.say
    accuracy = say("overview.no_audit") if found.audit.accuracy is None else f"{found.audit.accuracy:.1%}"
    lines = [
        say("admin.status", **vars(found.progress), accuracy=accuracy, policy=say(f"policy.{found.policy}")),
        f"{say('models.training')} {say(f'training.{found.training.name}', **found.training.values)}",
        *(f"{say(f'job.{queue}')}: {say.text(cause)}" for queue, cause in found.failed_jobs.items()),
    ]
    await chat.reply("\n".join(lines))


async def next_disputed(chat: PrivateChat, after: str = "") -> None:
    service, say = chat.service, chat.say
    waiting = await service.query(review.disputed, 1, as_id(after)) or await service.query(review.disputed, 1)
    crop = await service.query(review.explain, waiting[0]) if waiting else None
    if crop is None or (image := await service.query(crops.image_of, crop.crop_id)) is None:
        return await chat.reply(say("admin.nothing_to_review"))
    await service.call(release_tasks, chat.volunteer)  # or a label typed now could land on their own crop
    said = [f"{a.name} (#{a.volunteer_id}): {a.text or say('work.no_word')}" for a in crop.answers if a.counts]
    reading = [say("admin.model_read", text=crop.reading)] if crop.reading else []
    buttons = [
        [(say("admin.later"), f"review:{crop.crop_id}"), (say("admin.reject"), f"decide:{crop.crop_id}:")],
        *([(f"✓ {text}", f"decide:{crop.crop_id}:{key}")] for key, text in _choices(crop).items()),
    ]
    photo = await service.call(context_photo, crop.crop_id) or phone_photo(image.pixels())
    await chat.reply_with_photo(photo, "\n".join([*said, *reading, say("admin.review_how")]), buttons)


def _choices(crop: Explanation) -> dict[str, str]:
    """By a short key, as a button can carry only 64 bytes."""
    texts = [proposal(crop), *(answer.text for answer in crop.answers if answer.counts), crop.reading]
    return {f"{zlib.crc32(text.encode()):x}": text for text in texts if text}


async def decide(chat: PrivateChat, argument: str) -> None:
    crop_id, _, key = argument.partition(":")
    crop = await chat.service.query(review.explain, as_id(crop_id))
    if crop is None or crop.status != "review" or (key and key not in _choices(crop)):
        chat.toast = chat.say("bot.stale_button")
    else:
        await label(chat, crop_id, _choices(crop).get(key))


async def label(chat: PrivateChat, crop_id: str, text: str | None, *, is_edit: bool = False) -> None:
    if is_edit and text:  # Telegram may report a reaction as an edit, which must not bring an old decision back
        cleaned = clean(text, await chat.service.alphabet())
        if {text, cleaned} & await chat.service.query(review.labels_ever_decided, as_id(crop_id)):
            return None
    try:
        await chat.service.call(moderating.decide, chat.maintainer, as_id(crop_id), text)
    except UnusableAnswer as error:
        return await chat.reply(chat.say.text(error.message))
    await next_disputed(chat, crop_id)


async def ban(chat: PrivateChat, number: str, banned: bool = True) -> None:
    try:
        volunteer = await asyncio.to_thread(
            moderating.set_banned, chat.service.campaign, chat.maintainer, as_id(number.lstrip("#")), banned
        )
    except NotAllowed:
        raise
    except JazuError:
        return await chat.reply(chat.say("admin.which_volunteer"))
    await chat.reply(chat.say("admin.banned" if banned else "admin.unbanned", name=volunteer.name, id=volunteer.id))


async def unban(chat: PrivateChat, number: str) -> None:
    await ban(chat, number, banned=False)


async def send_export(chat: PrivateChat, format_name: str) -> None:
    service, options = chat.service, ExportOptions(format_name.lower() or DEFAULT_FORMAT)
    if options.format not in EXPORTERS:
        return await chat.reply(chat.say("admin.which_format", formats=", ".join(EXPORTERS)))

    def pack() -> tuple[bytes | None, str]:
        with tempfile.TemporaryDirectory(prefix="jazu-export-") as folder:
            packed, report = export_as_zip(service.campaign, chat.maintainer, Path(folder), options, chat.say)
            fits = packed.stat().st_size <= MAX_DOCUMENT_MB * 10**6
            return packed.read_bytes() if fits else None, "\n".join(
                [chat.say("admin.exported", labels=report.counts.total()), *map(chat.say.text, report.warnings)]
            )

    may_fit = (await service.query(progress.campaign_progress)).accepted <= MOST_LABELS_TO_SEND
    data, caption = await asyncio.to_thread(pack) if may_fit else (None, "")
    if data is None:
        return await chat.reply(chat.say("admin.export_too_big", most=MAX_DOCUMENT_MB))
    name, caption = f"jazu-{options.format}.zip", fit(caption, MessageLimit.CAPTION_LENGTH)
    await service.outbox.send(
        chat.id, lambda bot: bot.send_document(chat.id, data, caption, filename=name, message_thread_id=chat.topic)
    )


async def console_link(chat: PrivateChat, _: str) -> None:
    key = await chat.service.in_thread(Access(chat.service.campaign).short_lived_key, chat.maintainer)
    link = f"{chat.service.options.console_url}/signin?key={key}"
    await chat.reply(chat.say("admin.console", link=link, minutes=SHORT_LINK_MINUTES))


async def invitation_link(chat: PrivateChat, _: str) -> None:
    key = await chat.service.in_thread(lambda: Access(chat.service.campaign).invitation_key)
    await chat.reply(chat.say("admin.invitation", link=f"https://t.me/{chat.service.outbox.bot.username}?start={key}"))
