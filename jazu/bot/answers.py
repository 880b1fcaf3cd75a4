"""Typed answers, and the buttons under a crop."""

from collections.abc import Sequence

from telegram import Message

from jazu.bot.chat import Buttons, PrivateChat, as_id, first_button_data
from jazu.bot.tasks import FollowUp, check_practice, send_task, stop_practice
from jazu.core.tasks.answer_text import Refusal, UnusableAnswer, usable_text
from jazu.core.tasks.answers import Reason
from jazu.core.tasks.task import Item
from jazu.pipeline.annotating.answers import (
    Feedback,
    choose_spelling,
    confirm_case,
    farewell_line,
    feedback_lines,
    give_reason,
    skip_crop,
    submit_answer,
    undo_answer,
)
from jazu.pipeline.annotating.chats import mark_shown
from jazu.pipeline.annotating.tasks import stop_for_today
from jazu.pipeline.pictures import context_photo
from jazu.store.volunteers import chats
from jazu.text.comparing import normalise

CHOICES_IN_A_ROW = 2  # so that a phone shows each word whole


async def get_image(chat: PrivateChat, _: str = "") -> None:
    await stop_practice(chat)
    await send_task(chat)


async def stop(chat: PrivateChat, _: str) -> None:
    await chat.reply(
        farewell_line(await chat.service.call(stop_for_today, chat.volunteer), chat.say),
        [[(chat.say("web.go_on"), "begin")]],
    )


async def typed(chat: PrivateChat, message: Message, *, is_edit: bool) -> None:
    volunteer, text = chat.volunteer, message.text or ""
    target = await _target(chat, message, is_edit)
    if is_edit and await chat.service.query(
        chats.repeats_itself, volunteer.id, message.message_id, text, target.crop_id if target else 0
    ):
        return None  # Telegram may report a reaction as an edit
    if not volunteer.standing.may_work:
        return await send_task(chat)
    if target is None:
        if volunteer.practice_left and not is_edit:
            return await check_practice(chat, text)
        return await _nothing_to_answer(chat, message, is_edit)
    has_seen_the_picture = bool(message.reply_to_message and message.reply_to_message.photo)
    doubts = [Refusal.UNCONFIRMED] if has_seen_the_picture else [Refusal.UNCONFIRMED, Refusal.REPEATED]
    is_forwarded = bool(message.forward_origin or message.via_bot)
    await _answer(chat, target, text, message.message_id, doubts, is_forwarded=is_forwarded)


async def written(chat: PrivateChat, argument: str) -> None:
    """The volunteer confirms a text, which is the first line of the question."""
    crop, _, message_id = argument.partition(":")
    text = (getattr(chat.message, "text", None) or "").partition("\n")[0]
    target = await chat.service.query(chats.still_unanswered, chat.volunteer.id, as_id(crop), as_id(message_id))
    if target is None or not text:
        return await _stale_button(chat)
    await _answer(chat, target, text, as_id(message_id))


async def _answer(
    chat: PrivateChat,
    target: Item,
    text: str,
    message_id: int,
    doubts: Sequence[Refusal] = (),
    *,
    is_forwarded: bool = False,
) -> None:
    answer = chat.volunteer, target.crop_id, text, message_id, target
    try:
        if is_forwarded:
            usable_text(text, await chat.service.alphabet())
            raise UnusableAnswer(Refusal.UNCONFIRMED)
        feedback = await chat.service.call(submit_answer, *answer, doubts=doubts)
    except UnusableAnswer as error:
        if not error.refusal.asks_to_confirm:
            return await chat.reply(chat.say.text(error.message))
        buttons = [
            [(chat.say("work.is_written"), f"written:{target.crop_id}:{message_id}")],
            [(chat.say("work.skip"), f"pass:{target.crop_id}"), (chat.say("work.stop"), "stop")],
        ]
        return await chat.reply(f"{normalise(text)}\n\n{chat.say.text(error.message)}", buttons)
    if feedback:
        await _go_on(chat, feedback)
    else:
        await send_task(chat, [chat.say("work.already_saved")])


async def _target(chat: PrivateChat, message: Message, is_edit: bool) -> Item | None:
    """The crop that the message is about."""
    volunteer, shown_in = chat.volunteer, _shown_in(chat)
    held = volunteer.tasks[0].items[0] if volunteer.tasks else None
    if is_edit and (answer := await chat.service.query(chats.answer_in, volunteer.id, message.message_id)):
        return Item(answer.crop_id, answer.is_control)
    if quoted := message.reply_to_message:
        if shown := await chat.service.query(chats.shown_in, volunteer.id, quoted.message_id):
            return shown
        # A photo whose sending timed out is in no table, but its buttons name its crop.
        if (about := first_button_data(quoted))[0] == "skip":
            return held if held and about[1:] == [str(held.crop_id)] else None
        if quoted.photo and quoted.message_id < shown_in and about == [""]:
            return None
    # In a private chat, both sides' messages are numbered in one row.
    return held if 0 < shown_in < message.message_id else None


def _shown_in(chat: PrivateChat) -> int:
    """The message with the picture of the volunteer's task, or 0."""
    return (chat.volunteer.tasks[0].shown_in_message or 0) if chat.volunteer.tasks else 0


async def _nothing_to_answer(chat: PrivateChat, message: Message, is_edit: bool) -> None:
    if answer := await chat.service.query(chats.answer_in, chat.volunteer.id, message.message_id):
        await _go_on(chat, Feedback(answer.crop_id, answer.text, answer.similarity))  # stored just before a crash
    elif is_edit:
        await send_task(chat, [chat.say("bot.edit_of_no_answer")])
    elif not (_shown_in(chat) and chat.more_waiting):  # a burst gets one reply
        await send_task(chat, [chat.say("bot.too_early")] if chat.volunteer.tasks else [])


async def _go_on(chat: PrivateChat, feedback: Feedback) -> None:
    extra: Buttons = []
    if feedback.text is None:
        extra = [[(chat.say(f"reason.{reason}"), f"why:{feedback.crop_id}:{reason}") for reason in Reason]]
    elif question := feedback.question:
        choices = [(word, f"{question.topic}:{feedback.crop_id}:{key}") for key, word in question.choices.items()]
        extra = [choices[start : start + CHOICES_IN_A_ROW] for start in range(0, len(choices), CHOICES_IN_A_ROW)]
    await send_task(
        chat,
        feedback_lines(feedback, chat.say),
        FollowUp(feedback.crop_id, extra) if extra else None,
        feedback.new_standing,
    )


async def undo(chat: PrivateChat, _: str) -> None:
    undone = await chat.service.call(undo_answer, chat.volunteer)
    await send_task(chat, [chat.say("work.undone" if undone else "work.nothing_to_undo")])


async def skip(chat: PrivateChat, crop: str) -> None:
    if await chat.service.call(skip_crop, chat.volunteer, as_id(crop)):
        await send_task(chat)
    else:
        await _stale_button(chat)


async def no_word(chat: PrivateChat, crop: str) -> None:
    if feedback := await chat.service.call(submit_answer, chat.volunteer, as_id(crop), None):
        await _go_on(chat, feedback)
    else:
        await _stale_button(chat)


async def _stale_button(chat: PrivateChat) -> None:
    chat.toast = chat.say("bot.stale_button")
    if not _shown_in(chat):
        await send_task(chat)


async def context(chat: PrivateChat, crop: str) -> None:
    service, held = chat.service, chat.volunteer.item_for(as_id(crop))
    if held is None:
        return await _stale_button(chat)
    if photo := await service.call(context_photo, held.crop_id):
        sent = await chat.reply_with_photo(photo, chat.say("work.context_caption"))
        await service.call(mark_shown, chat.volunteer.id, held, sent.message_id)
    else:
        chat.toast = chat.say("work.no_context")


async def case(chat: PrivateChat, argument: str) -> None:
    crop, _, capital = argument.partition(":")
    text = await chat.service.call(confirm_case, chat.volunteer, as_id(crop), capital=capital == "1")
    chat.toast = chat.say("work.saved", text=text) if text else chat.say("bot.stale_button")


async def spelling(chat: PrivateChat, argument: str) -> None:
    crop, _, key = argument.partition(":")
    text = await chat.service.call(choose_spelling, chat.volunteer, as_id(crop), key)
    chat.toast = chat.say("work.saved", text=text) if text else chat.say("bot.stale_button")


async def why(chat: PrivateChat, argument: str) -> None:
    crop, _, reason = argument.partition(":")
    if reason in list(Reason):
        await chat.service.call(give_reason, chat.volunteer, as_id(crop), Reason(reason))
        chat.toast = chat.say("work.thanks")
