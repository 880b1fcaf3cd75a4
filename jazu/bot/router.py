"""Finds out who sent an update, and which handler it is for."""

import re
from collections.abc import Awaitable, Callable

from telegram import CallbackQuery, ChatMember, Message, Update, User

from jazu.bot import admin_commands, answers, files, profile, scores, tasks
from jazu.bot.chat import Chat, PrivateChat, Service, first_button_data
from jazu.core.actors import NotAllowed
from jazu.core.volunteers.volunteer import Volunteer
from jazu.pipeline.access import Access
from jazu.pipeline.annotating.accounts import follow_profile, join_from_telegram
from jazu.pipeline.annotating.tasks import release_tasks
from jazu.pipeline.setup import become_maintainer
from jazu.store.volunteers import volunteers

Handler = Callable[[PrivateChat, str], Awaitable[None]]

GROUP_COMMANDS: dict[str, Callable[[Chat, str], Awaitable[None]]] = {
    "all_annotations": scores.show_leaderboard,
    "progress": scores.show_progress,
    "get_graph": scores.show_histogram,
}
COMMANDS: dict[str, Handler] = {
    "getimage": answers.get_image,
    "undo": answers.undo,
    "stop": answers.stop,
    "my_annotations": scores.own_record,
    **GROUP_COMMANDS,
    "language": profile.language,
    "name": profile.name,
    "notify": profile.notify,
    "forget_me": profile.ask_to_forget,
    "help": profile.show_help,
    "start": profile.start,
}
ADMIN_COMMANDS: dict[str, Handler] = {
    "status": admin_commands.status,
    "review": admin_commands.next_disputed,
    "ban": admin_commands.ban,
    "unban": admin_commands.unban,
    "export": admin_commands.send_export,
    "console": admin_commands.console_link,
    "invite": admin_commands.invitation_link,
}
BUTTONS: dict[str, Handler] = {
    "skip": answers.skip,
    "pass": answers.skip,
    "written": answers.written,
    "stop": answers.stop,
    "no_word": answers.no_word,
    "context": answers.context,
    "case": answers.case,
    "spelling": answers.spelling,
    "why": answers.why,
    "begin": answers.get_image,
    "practise": tasks.practise,
    "top": scores.turn_leaderboard,
    "language": profile.language,
    "notify": profile.notify,
    "forget": profile.forget,
}
ADMIN_BUTTONS: dict[str, Handler] = {
    "review": admin_commands.next_disputed,
    "decide": admin_commands.decide,
    "keep": files.keep_photo,
}
# In a group, any other command is taken for another bot's unless it names this one.
OWN_NAMES = {*GROUP_COMMANDS, "getimage", "my_annotations"}
_COMMAND = re.compile(r"/([A-Za-z]\w*)(?:@(\w+))?(?:\s+(.*))?", re.DOTALL)


async def route(service: Service, update: Update, *, more_waiting: bool) -> None:
    user, press = update.effective_user, update.callback_query
    if update.my_chat_member:
        if update.my_chat_member.new_chat_member.status == ChatMember.BANNED:
            await free_crop(service, update)
        return
    message = update.effective_message
    if user is None:
        return
    chat_id = (update.effective_chat or user).id
    choices = await service.choices()
    chat = Chat(service, chat_id, choices.messages(user.language_code), message)
    command, argument = _command(service, message) if message and not press else (None, "")
    if chat_id != user.id:
        await _in_group(chat, press, None if update.edited_message else command, argument)
    elif volunteer := await _admit(service, user, argument if command == "start" else ""):
        choices = await service.choices()  # the sender may have just become a maintainer
        say = choices.messages(volunteer.language)
        chat = PrivateChat(
            service, chat_id, say, message, volunteer=volunteer, choices=choices, more_waiting=more_waiting
        )
        try:
            if press:
                await _pressed(chat, press.data or "")
            elif message:
                await _sent(chat, message, command, argument, is_edit=update.edited_message is not None)
        except NotAllowed as error:
            chat.toast = say.text(error.message)
            if not press:
                await chat.reply(chat.toast)
    elif not more_waiting:
        await chat.reply(chat.say("bot.invitation_needed"))
    if press:
        await service.outbox.acknowledge(press.id, chat.toast)


async def free_crop(service: Service, update: Update) -> None:
    """For a volunteer who has blocked the bot."""
    if update.effective_chat and (
        volunteer := await service.query(volunteers.by_telegram_id, update.effective_chat.id)
    ):
        await service.call(release_tasks, volunteer)


def _command(service: Service, message: Message) -> tuple[str | None, str]:
    found = _COMMAND.fullmatch((message.text or "").strip())
    if found is None:
        return None, ""
    if found[2]:
        is_for_this_bot = found[2].lower() == service.outbox.bot.username.lower()
    else:
        is_for_this_bot = message.chat_id > 0 or found[1].lower() in OWN_NAMES
    return found[1].lower() if is_for_this_bot else "", found[3] or ""


async def _admit(service: Service, user: User, invitation: str) -> Volunteer | None:
    if invitation:
        await service.call(become_maintainer, user.id, invitation)
    if volunteer := await service.call(follow_profile, user.id, user.first_name, user.language_code):
        return volunteer
    choices = await service.choices()
    is_open = not choices.invite_only or user.id in choices.admins
    if is_open or await service.in_thread(Access(service.campaign).admits_volunteer, invitation):
        await service.call(join_from_telegram, user.id, user.first_name)
    return await service.call(follow_profile, user.id, user.first_name, user.language_code)


async def _in_group(chat: Chat, press: CallbackQuery | None, command: str | None, argument: str) -> None:
    """Chatter in a group is never an answer."""
    if press and (press.data or "").startswith("top:"):
        await scores.turn_leaderboard(chat, (press.data or "").removeprefix("top:"))
    elif command in GROUP_COMMANDS:
        await GROUP_COMMANDS[command](chat, argument)
    elif command in COMMANDS or command in ADMIN_COMMANDS:
        await chat.reply(chat.say("bot.only_in_private", bot=chat.service.outbox.bot.username))


async def _pressed(chat: PrivateChat, data: str) -> None:
    name, _, argument = data.partition(":")
    if handler := BUTTONS.get(name) or (ADMIN_BUTTONS.get(name) if chat.is_admin else None):
        await handler(chat, argument)
    else:
        chat.toast = chat.say("bot.only_maintainers" if name in ADMIN_BUTTONS else "bot.stale_button")


async def _sent(chat: PrivateChat, message: Message, command: str | None, argument: str, *, is_edit: bool) -> None:
    about = first_button_data(message.reply_to_message)
    if is_edit and (command is not None or message.text is None):
        return  # running a command or reading a photo again would surprise
    if command is not None:
        if handler := COMMANDS.get(command) or (ADMIN_COMMANDS.get(command) if chat.is_admin else None):
            await handler(chat, argument)
        elif not chat.more_waiting:
            await chat.reply(chat.say("bot.only_maintainers" if command in ADMIN_COMMANDS else "bot.unknown_command"))
    elif message.text is None:
        await files.received(chat, message)
    elif about[0] == "review" and chat.is_admin:
        await admin_commands.label(chat, about[-1], message.text, is_edit=is_edit)
    else:
        await answers.typed(chat, message, is_edit=is_edit)
