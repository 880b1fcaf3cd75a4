"""The practice words that /start offers."""

import asyncio

from jazu.bot.chat import PrivateChat
from jazu.bot.next_crop import send_crop
from jazu.pipeline.annotating.accounts import set_practice_left
from jazu.pipeline.annotating.assignments import release_crops
from jazu.pipeline.annotating.practice import practice_photo
from jazu.text.cleaning import clean


async def practise(chat: PrivateChat, _: str) -> None:
    await chat.service.act(release_crops, chat.volunteer.id)  # or a practice answer could land on it
    words = await chat.service.do(lambda: chat.service.campaign.alphabet.practice_words)
    await _show(chat, words, [])


async def check_practice(chat: PrivateChat, typed: str) -> None:
    alphabet = await chat.service.do(lambda: chat.service.campaign.alphabet)
    word, *left = alphabet.practice_words[-chat.volunteer.practice_left :] or ("",)
    verdict = chat.say("bot.practice_right" if clean(typed, alphabet) == word else "bot.practice_wrong", word=word)
    await _show(chat, tuple(left), [verdict])


async def stop_practice(chat: PrivateChat) -> None:
    if chat.volunteer.practice_left:
        await chat.service.act(set_practice_left, chat.volunteer.id, 0)


async def _show(chat: PrivateChat, words_left: tuple[str, ...], lines: list[str]) -> None:
    await chat.service.act(set_practice_left, chat.volunteer.id, len(words_left))
    if not words_left:
        return await send_crop(chat, [*lines, chat.say("bot.practice_over")])
    photo = await asyncio.to_thread(practice_photo, words_left[0])
    await chat.reply_with_photo(
        photo, "\n".join([*lines, chat.say("bot.practice_word")]), [[(chat.say("bot.begin"), "begin")]]
    )
