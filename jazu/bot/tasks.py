"""Shows a volunteer their task, or a word to practise on: one photo, whose caption has the feedback on the last."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sqlalchemy import Connection
from sqlalchemy.exc import InterfaceError, OperationalError
from telegram.error import BadRequest

from jazu.bot.chat import Buttons, PrivateChat, Service
from jazu.core.tasks.task import Item
from jazu.core.volunteers.volunteer import Standing, Volunteer
from jazu.pipeline.annotating.accounts import set_practice_left
from jazu.pipeline.annotating.answers import look_ahead, no_work_line
from jazu.pipeline.annotating.chats import mark_shown
from jazu.pipeline.annotating.examples import practice_photo
from jazu.pipeline.annotating.tasks import release_tasks, take_task
from jazu.pipeline.pictures import phone_photo
from jazu.store.pages import crops
from jazu.store.volunteers import chats
from jazu.text.cleaning import clean

RETRY_SECONDS = 0.5


class FollowUp(NamedTuple):
    """Buttons about the crop that was just answered."""

    crop_id: int
    buttons: Buttons


async def send_task(
    chat: PrivateChat, lines: Sequence[str] = (), follow_up: FollowUp | None = None, standing: Standing | None = None
) -> None:
    """Send the open crop again, or the next one. `standing` is given if the last answer has changed it."""
    service, volunteer, say = chat.service, chat.volunteer, chat.say
    standing = standing or volunteer.standing
    found = await service.in_thread(_take, service, volunteer) if standing.may_work else None
    if found is None:
        offer = [(say("bot.notify_me"), "notify")] if standing.may_work and not volunteer.wants_notice else []
        buttons = [*(follow_up.buttons if follow_up else ()), offer]
        return await chat.reply("\n".join([*lines, no_work_line(standing, say)]), buttons)
    if follow_up:  # Under the next picture, its buttons would seem to be about that. So it quotes its own.
        own_picture = await service.query(chats.photo_of, volunteer.id, follow_up.crop_id)
        await chat.reply("\n".join(lines), follow_up.buttons, quoting=own_picture)
        lines = ()

    item, photo = found
    actions = [(say(f"work.{action}"), f"{action}:{item.crop_id}") for action in ("skip", "no_word", "context")]
    caption, buttons, sent = "\n".join([*lines, say("work.type_the_word")]), [actions], None
    if isinstance(photo, str):
        with suppress(BadRequest):  # Telegram no longer knows the id
            sent = await chat.reply_with_photo(photo, caption, buttons)
    new_file_id = None
    if sent is None:
        photo = photo if isinstance(photo, bytes) else await service.query(_draw, item.crop_id)
        sent = await chat.reply_with_photo(photo, caption, buttons)
        new_file_id = sent.photo[-1].file_id if sent.photo else None
    while True:  # Giving up would have the whole update handled again, and the photo sent at every try.
        with suppress(OperationalError, InterfaceError):
            await service.call(mark_shown, volunteer.id, item, sent.message_id, new_file_id)
            return service.call_if_idle(look_ahead, item.crop_id)
        await asyncio.sleep(RETRY_SECONDS)


def _take(service: Service, volunteer: Volunteer) -> tuple[Item, bytes | str] | None:
    if (task := take_task(service.campaign, volunteer)) is None:
        return None
    (item,) = task.items
    with service.campaign.read() as connection:
        return item, chats.file_id(connection, item.crop_id) or _draw(connection, item.crop_id)


def _draw(connection: Connection, crop_id: int) -> bytes:
    if (image := crops.image_of(connection, crop_id)) is None:
        raise LookupError(f"crop {crop_id} has no image")
    return phone_photo(image.pixels())


async def practise(chat: PrivateChat, _: str) -> None:
    await chat.service.call(release_tasks, chat.volunteer)  # or a practice answer could land on it
    words = (await chat.service.alphabet()).practice_words
    await _show(chat, words, [])


async def check_practice(chat: PrivateChat, typed: str) -> None:
    alphabet = await chat.service.alphabet()
    word, *left = alphabet.practice_words[-chat.volunteer.practice_left :] or ("",)
    verdict = chat.say("bot.practice_right" if clean(typed, alphabet) == word else "bot.practice_wrong", word=word)
    await _show(chat, tuple(left), [verdict])


async def stop_practice(chat: PrivateChat) -> None:
    if chat.volunteer.practice_left:
        await chat.service.call(set_practice_left, chat.volunteer, 0)


async def _show(chat: PrivateChat, words_left: tuple[str, ...], lines: list[str]) -> None:
    await chat.service.call(set_practice_left, chat.volunteer, len(words_left))
    if not words_left:
        return await send_task(chat, [*lines, chat.say("bot.practice_over")])
    photo = await asyncio.to_thread(practice_photo, words_left[0])
    await chat.reply_with_photo(
        photo, "\n".join([*lines, chat.say("bot.practice_word")]), [[(chat.say("bot.begin"), "begin")]]
    )
