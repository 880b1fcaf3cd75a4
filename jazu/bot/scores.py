"""Records, leaderboards and progress. All but the first also work in a group."""

import asyncio
from contextlib import suppress

from telegram.error import BadRequest

from jazu.bot.chat import Buttons, Chat, PrivateChat, as_id, keyboard
from jazu.datasets.reports.charts import histogram_png
from jazu.store.consensus import progress
from jazu.store.volunteers.leaderboards import Period, leaderboard


async def own_record(chat: PrivateChat, _: str) -> None:
    volunteer = chat.volunteer
    match = "—" if volunteer.similarity is None else f"{volunteer.similarity:.0%}"
    await chat.reply(chat.say("bot.record", id=volunteer.id, match=match, **volunteer.record._asdict()))


async def show_leaderboard(chat: Chat, period: str) -> None:
    await chat.reply(*await _leaderboard(chat, period.lower()))


async def turn_leaderboard(chat: Chat, argument: str) -> None:
    text, buttons = await _leaderboard(chat, argument)
    if (message := chat.message) is None:
        return await chat.reply(text, buttons)
    with suppress(BadRequest):  # Telegram refuses an edit that changes nothing
        await chat.service.outbox.send(
            chat.id,
            lambda bot: bot.edit_message_text(text, chat.id, message.message_id, reply_markup=keyboard(buttons)),
        )


async def _leaderboard(chat: Chat, argument: str) -> tuple[str, Buttons]:
    name, _, page = argument.partition(":")
    period, say = Period(name) if name in list(Period) else Period.ALL, chat.say
    own_id = chat.volunteer.id if isinstance(chat, PrivateChat) else None
    board = await chat.service.query(leaderboard, period, as_id(page), own_id)
    places = [f"{place.rank}. {place.name or say('bot.nameless')} — {place.accepted}" for place in board.places]
    title = say("bot.leaderboard", period=say(f"period.{period}"), page=board.page, pages=board.pages)
    own = ["", say("bot.own_place", rank=board.own.rank, accepted=board.own.accepted)] if board.own else []
    turns = [("◀", board.page - 1), ("▶", board.page + 1)]
    buttons = [
        [(say(f"period.{other}"), f"top:{other}:1") for other in Period if other is not period],
        [(arrow, f"top:{period}:{page}") for arrow, page in turns if 1 <= page <= board.pages],
    ]
    return "\n".join([title, *(places or [say("bot.nobody_yet")]), *own]), buttons


async def show_progress(chat: Chat, _: str) -> None:
    counts = await chat.service.query(progress.campaign_progress)
    done = (counts.accepted + counts.rejected) * 100 // max(1, counts.crops)
    await chat.reply(
        chat.say("bot.progress", percent=done, bar="▰" * (done // 10) + "▱" * (10 - done // 10), **vars(counts))
    )


async def show_histogram(chat: Chat, _: str) -> None:
    if not (counts := await chat.service.query(progress.character_counts)):
        return await chat.reply(chat.say("bot.no_labels_yet"))
    title = chat.say("bot.histogram")
    async with chat.service.chart_drawer:
        picture = await asyncio.to_thread(lambda: histogram_png(counts, chat.service.campaign.alphabet, title))
    await chat.reply_with_photo(picture, title)
