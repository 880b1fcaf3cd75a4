"""A volunteer's introduction and own settings."""

import asyncio

from jazu.bot.chat import PrivateChat
from jazu.messages import LANGUAGES
from jazu.pipeline.annotating.accounts import choose_language, choose_name, forget_volunteer
from jazu.pipeline.annotating.examples import examples_sheet, rule_examples
from jazu.pipeline.annotating.tasks import set_notice


async def start(chat: PrivateChat, key: str) -> None:
    lines = [chat.choices.name, chat.say("bot.start", rules=chat.choices.rules(chat.say))]
    if key and chat.is_admin:
        lines.append(chat.say("admin.welcome"))
    await chat.reply(
        "\n\n".join(filter(None, lines)), [[(chat.say("bot.begin"), "begin"), (chat.say("bot.practise"), "practise")]]
    )


async def show_help(chat: PrivateChat, _: str) -> None:
    say, alphabet = chat.say, await chat.service.alphabet()
    parts = [say("bot.help", rules=chat.choices.rules(say)), *([say("admin.help")] if chat.is_admin else [])]
    await chat.reply("\n\n".join(parts))
    examples = (f"{number}. {example.line(say)}" for number, example in enumerate(rule_examples(alphabet), start=1))
    await chat.reply_with_photo(
        await asyncio.to_thread(examples_sheet, alphabet),
        "\n".join([say("example.title"), *examples]),
        [[(say("web.go_on"), "begin")]],
    )


async def language(chat: PrivateChat, code: str) -> None:
    if (code := code.lower()) not in LANGUAGES:
        return await chat.reply(
            chat.say("bot.which_language"), [[(name, f"language:{code}") for code, name in LANGUAGES.items()]]
        )
    await chat.service.call(choose_language, chat.volunteer, code)
    await chat.reply(chat.choices.messages(code)("bot.language_set"))


async def name(chat: PrivateChat, wanted: str) -> None:
    chosen = await chat.service.call(choose_name, chat.volunteer, wanted)
    await chat.reply(chat.say("bot.name_set" if chosen else "bot.name_how", name=chosen or chat.volunteer.name))


async def notify(chat: PrivateChat, argument: str) -> None:
    """The wish is spelt out, since a switch that flips would flip back if the update were handled twice."""
    wanted = argument.lower() != "off"
    await chat.service.call(set_notice, chat.volunteer, wanted)
    await chat.reply(chat.say("bot.notify_on" if wanted else "bot.notify_off"))


async def ask_to_forget(chat: PrivateChat, _: str) -> None:
    await chat.reply(chat.say("bot.forget_question"), [[(chat.say("bot.forget_yes"), "forget")]])


async def forget(chat: PrivateChat, _: str) -> None:
    await chat.service.call(forget_volunteer, chat.volunteer)
    await chat.reply(chat.say("bot.forgotten"))
