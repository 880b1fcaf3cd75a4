"""Setting a campaign up: its choices, its wording, its bot, and the guide through them."""

import json
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from jazu.core.actors import JAZU, LINK_HOLDER, VISITOR, Action, Actor
from jazu.core.choices import (
    MAX_NAME_CHARACTERS,
    MAX_RULES_CHARACTERS,
    MAX_TRAINING_MINUTES,
    MOST_MAINTAINERS,
    CampaignFacts,
    Choices,
    Step,
)
from jazu.errors import JazuError
from jazu.messages import LANGUAGES, Message, catalogue, has_stray_brace, placeholders_in
from jazu.pipeline.access import NEW_MAINTAINER
from jazu.pipeline.campaign import KEEP_ALL, Campaign
from jazu.pipeline.scans.documents import release_pages
from jazu.store.consensus import progress
from jazu.store.settings import (
    BOT_NAME,
    FIXED,
    bot_name,
    lock_choices,
    renew_secret,
    store_choices,
    store_setting,
    store_token,
    store_wording,
    stored_token,
)
from jazu.text.alphabets import ALPHABETS, MAX_LETTERS, Alphabet, alphabet_in
from jazu.text.secrets import TOKEN_PATTERN

# A part that runs in a process of its own tells the console of the settings that it obeys.
SETTINGS_OF_PARTS = {"bot": ("telegram_bot_token", "admins", "invite_only"), "trainer": ("training_minutes",)}
# A wording may be twice as long as the original, and this much more. That keeps it within Telegram's limits.
EXTRA_CHARACTERS = 100


def choose(campaign: Campaign, actor: Actor, **values: Any) -> None:
    _change_choices(campaign, actor, lambda old: replace(old, **values))


def add_maintainer(campaign: Campaign, actor: Actor, telegram_id: int) -> None:
    if not 0 < telegram_id < 2**63:
        raise JazuError(Message("settings.bad_id"))
    _change_choices(campaign, actor, lambda old: replace(old, admins=sorted({*old.admins, telegram_id})))


def become_maintainer(campaign: Campaign, telegram_id: int, key: str) -> None:
    """By the link on the Settings page, which works once."""
    if "admins" in campaign.fixed or not (key.isascii() and key.isprintable()):
        return
    with campaign.write(VISITOR, Action.JOIN) as connection:
        is_invited = renew_secret(connection, NEW_MAINTAINER, only_from=key)
    if is_invited:
        add_maintainer(campaign, LINK_HOLDER, telegram_id)


def remove_maintainer(campaign: Campaign, actor: Actor, telegram_id: int) -> None:
    with campaign.write(actor, Action.SET_UP) as connection:
        drop_maintainer(connection, telegram_id)
    campaign.refresh()


def drop_maintainer(connection: Connection, telegram_id: int) -> None:
    if telegram_id in (old := lock_choices(connection)).admins:
        store_choices(connection, old, replace(old, admins=[other for other in old.admins if other != telegram_id]))
        renew_secret(connection, NEW_MAINTAINER)  # They may have seen the link that would bring them back.


def set_alphabet(campaign: Campaign, actor: Actor, alphabet: Alphabet) -> None:
    with campaign.write(actor, Action.SET_UP) as connection:
        store_setting(connection, "alphabet", alphabet.small)
    campaign.refresh()


def set_keep_all(campaign: Campaign, actor: Actor, keep_all: bool) -> None:
    """For the workers that cut uploads."""
    with campaign.write(actor, Action.SET_UP) as connection:
        store_setting(connection, KEEP_ALL, str(keep_all).lower())


def alphabet_named(name: str, own_letters: str) -> Alphabet:
    """A built-in one, or else that of the letters."""
    alphabet = ALPHABETS.get(name) or alphabet_in(own_letters)
    if not 0 < len(alphabet.small) <= MAX_LETTERS:
        raise JazuError(Message("settings.bad_letters", most=MAX_LETTERS))
    return alphabet


def announce_fixed(campaign: Campaign, parts: Collection[str]) -> None:
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        for part in parts:
            own = {name: campaign.fixed[name] for name in SETTINGS_OF_PARTS[part] if name in campaign.fixed}
            store_setting(connection, FIXED + part, json.dumps(own))


def _change_choices(campaign: Campaign, actor: Actor, change: Callable[[Choices], Choices]) -> None:
    with campaign.write(actor, Action.SET_UP) as connection:
        old = lock_choices(connection)
        store_choices(connection, old, _checked(change(old)))
    campaign.refresh()


def _checked(choices: Choices) -> Choices:
    if len(choices.name) > MAX_NAME_CHARACTERS:
        raise JazuError(Message("settings.long_name", most=MAX_NAME_CHARACTERS))
    if len(choices.own_rules) > MAX_RULES_CHARACTERS:
        raise JazuError(Message("settings.long_rules", most=MAX_RULES_CHARACTERS))
    if not 0 <= choices.training_minutes <= MAX_TRAINING_MINUTES:
        raise JazuError(Message("settings.bad_minutes", most=MAX_TRAINING_MINUTES))
    if len(choices.admins) > MOST_MAINTAINERS:
        raise JazuError(Message("settings.many_maintainers", most=MOST_MAINTAINERS))
    return choices


def longest_wording(original: str) -> int:
    return 2 * len(original) + EXTRA_CHARACTERS


def reword(campaign: Campaign, actor: Actor, language: str, key: str, own_text: str) -> None:
    """An empty text brings the original back."""
    if language not in LANGUAGES or (original := catalogue(language).get(key)) is None:
        raise JazuError(Message("web.bad_request"))
    own_text, names = own_text.replace("\r\n", "\n").strip(), placeholders_in(original)
    if len(own_text) > longest_wording(original):
        raise JazuError(Message("wording.too_long", most=longest_wording(original)))
    if own_text and (has_stray_brace(own_text) or placeholders_in(own_text) != names):
        raise JazuError(Message("wording.bad_values", names=" ".join(f"{{{name}}}" for name in sorted(names)) or "—"))
    with campaign.write(actor, Action.SET_UP) as connection:
        lock_choices(connection)
        store_wording(connection, language, key, None if own_text == original else own_text)
    campaign.refresh()


def token_in(pasted: str) -> str:
    """People paste the whole of BotFather's message as often as the token alone."""
    if len(found := set(re.findall(TOKEN_PATTERN, pasted))) != 1:
        raise JazuError(Message("telegram.no_token"))
    return found.pop()


def pasted_token(campaign: Campaign) -> str | None:
    with campaign.read() as connection:
        return stored_token(connection)


def connect_bot(campaign: Campaign, actor: Actor, token: str, username: str) -> None:
    with campaign.write(actor, Action.SET_UP) as connection:
        store_token(connection, token)
        store_setting(connection, BOT_NAME, username)


def disconnect_bot(campaign: Campaign, actor: Actor) -> None:
    with campaign.write(actor, Action.SET_UP) as connection:
        store_token(connection, None)
        store_setting(connection, BOT_NAME, None)


def campaign_facts(campaign: Campaign) -> CampaignFacts:
    has_bot = connected_bot(campaign) is not None
    with campaign.read() as connection:
        counts, held = progress.campaign_progress(connection), progress.held_pages(connection)
        audited = progress.audit(connection).checked
    by_status = counts.pending, counts.accepted, counts.review
    return CampaignFacts(counts.pages, held, counts.crops, counts.answers, *by_status, audited, has_bot)


def connected_bot(campaign: Campaign) -> str | None:
    """Its name on Telegram."""
    with campaign.read() as connection:
        is_fixed = "telegram_bot_token" in campaign.fixed_anywhere(connection)
        return bot_name(connection) if is_fixed or stored_token(connection) else None


def finish_step(campaign: Campaign, actor: Actor, step: Step) -> None:
    """The scans of the first visit are held until their cuts have been looked at."""
    if step is Step.CUTS:
        release_pages(campaign, actor)
    _change_choices(campaign, actor, lambda old: replace(old, steps_done=sorted({*old.steps_done, step.value})))
