"""Photos and files that people send: read for anyone, ingested for a maintainer."""

import time

from telegram import Document, Message, PhotoSize
from telegram.error import TelegramError

from jazu.bot.chat import PrivateChat
from jazu.bot.telegram_api import is_self_hosted
from jazu.errors import JazuError
from jazu.pipeline.annotating.answers import note_hint
from jazu.pipeline.learning.models import project_language
from jazu.pipeline.operating.processes import run_in_child
from jazu.pipeline.scans.transcription import transcribe
from jazu.pipeline.scans.uploads import MAX_UPLOAD_MB, add_upload

MAX_DOWNLOAD_MB = 20  # Telegram's limit for bots
MAX_PHOTO_MB = 10
PHOTOS_IN_A_WHILE, WHILE_MINUTES = 5, 10


async def received(chat: PrivateChat, message: Message) -> None:
    document = message.document
    if document and chat.is_admin:
        await _ingest(chat, document, document.file_name or "scan")
    elif message.photo and chat.is_admin:
        if not message.media_group_id:  # an album is a batch of scans, and nobody waits for its reading
            await _read(chat, message.photo[-1])
        # The offer carries the photo, as its id does not fit in a button.
        await chat.reply_with_photo(
            message.photo[-1].file_id, chat.say("admin.keep_photo_how"), [[(chat.say("admin.keep_photo"), "keep")]]
        )
    elif message.photo:
        await _read(chat, message.photo[-1])
    elif document and (document.mime_type or "").startswith("image/"):
        await _read(chat, document)
    elif not chat.more_waiting:
        await chat.reply(chat.say("bot.only_text"))


async def keep_photo(chat: PrivateChat, _: str) -> None:
    if chat.message and (sizes := getattr(chat.message, "photo", None)):
        await _ingest(chat, sizes[-1], f"photo-{chat.message.date:%Y-%m-%d}-{chat.message.message_id}.jpg")
    else:
        chat.toast = chat.say("bot.stale_button")


async def _read(chat: PrivateChat, photo: PhotoSize | Document) -> None:
    service, recent = chat.service, chat.service.photos_read_at[chat.id]
    while recent and recent[0] < time.monotonic() - 60 * WHILE_MINUTES:
        recent.popleft()
    if len(recent) >= PHOTOS_IN_A_WHILE:
        return await chat.reply(chat.say("bot.too_many_photos", most=PHOTOS_IN_A_WHILE, minutes=WHILE_MINUTES))
    if (model := await service.in_thread(lambda: service.campaign.model)) is None:
        return await chat.reply(chat.say("bot.no_model"))
    if (data := await _download(chat, photo, MAX_PHOTO_MB)) is None:
        return None
    recent.append(time.monotonic())
    try:
        async with service.photo_reader:
            language = await service.call(project_language)
            text = await run_in_child(transcribe, data, model.reader.model, language)
    except JazuError:
        return await chat.reply(chat.say("bot.unreadable_photo"))
    await service.call(note_hint, chat.volunteer, text)
    return await chat.reply(text or chat.say("bot.no_text_found"))


async def _ingest(chat: PrivateChat, sent: PhotoSize | Document, name: str) -> None:
    """A batch of files gets one reply."""
    service = chat.service
    most_mb = MAX_UPLOAD_MB if is_self_hosted(service.outbox.bot) else MAX_DOWNLOAD_MB
    if (data := await _download(chat, sent, most_mb, name)) is not None:
        upload_id = await service.call(
            add_upload, chat.maintainer, name, data, service.options.leave_out, service.options.hold_pages
        )
        _, awaited = service.awaited_uploads.setdefault(chat.id, (chat, []))
        awaited.append(upload_id)
        if not chat.more_waiting:
            await chat.reply(chat.say("admin.upload_received", name=name, files=len(awaited)))


async def _download(chat: PrivateChat, sent: PhotoSize | Document, most_mb: int, name: str = "") -> bytes | None:
    """Return None, having told the sender why, if the file is too big or cannot be had."""
    problem = chat.say("bot.file_too_big", most=most_mb)
    try:
        if (sent.file_size or 0) <= most_mb * 2**20:
            data = await chat.service.outbox.download(sent.file_id, most_mb * 2**20)
            if len(data) <= most_mb * 2**20:
                return data
    except TelegramError as error:
        is_too_big = "too big" in error.message
        problem = chat.say(
            "bot.file_too_big" if is_too_big else "bot.download_failed", most=min(most_mb, MAX_DOWNLOAD_MB)
        )
    await chat.reply(f"{name}: {problem}" if name else problem)
    return None
