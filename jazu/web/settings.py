"""/settings and /wording: the campaign's choices, its maintainers, its bot and its messages."""

from collections.abc import Callable
from urllib.parse import urlencode

from anyio import from_thread
from fastapi import APIRouter, HTTPException, Response

from jazu.core.choices import MAX_NAME_CHARACTERS, MAX_RULES_CHARACTERS, MAX_TRAINING_MINUTES
from jazu.core.consensus.rules import Policy
from jazu.errors import JazuError
from jazu.messages import LANGUAGES, Message, catalogue
from jazu.pipeline import setup
from jazu.pipeline.access import Access
from jazu.pipeline.campaign import Fixed, with_fixed
from jazu.pipeline.judging.moderating import set_policy
from jazu.pipeline.scans.editing import forget_form_regions
from jazu.pipeline.setup import (
    add_maintainer,
    alphabet_named,
    choose,
    connected_bot,
    longest_wording,
    remove_maintainer,
    reword,
    set_alphabet,
)
from jazu.store.pages import pages
from jazu.store.volunteers import volunteers
from jazu.text.alphabets import ALPHABETS
from jazu.text.comparing import normalise
from jazu.web.visit import MaintainerVisit, SessionCookie, Visit

router = APIRouter()
MESSAGES_LISTED = 25


def settings_values(visit: Visit) -> dict[str, object]:
    campaign, fixed = visit.campaign, _fixed(visit)
    in_force, rules, bot = with_fixed(visit.choices, fixed), campaign.rules, connected_bot(campaign)
    with campaign.read() as connection:
        maintainers = {number: volunteers.by_telegram_id(connection, number) for number in in_force.admins}
        form_regions = pages.form_regions(connection)
    return {
        "in_force": in_force,
        "fixed": fixed,
        "alphabets": ALPHABETS,
        "rules": rules,
        "policies": list(Policy),
        "maintainers": maintainers,
        "form_regions": form_regions,
        "bot": bot,
        "maintainer_link": bot and f"https://t.me/{bot}?start={Access(campaign).new_maintainer_key}",
        "limits": {"name": MAX_NAME_CHARACTERS, "rules": MAX_RULES_CHARACTERS, "minutes": MAX_TRAINING_MINUTES},
    }


@router.get("/settings")
def show(visit: MaintainerVisit, saved: str = "") -> Response:
    # Whoever came from Telegram could keep this link after being removed there.
    key = None if visit.maintainer.telegram_id else Access(visit.campaign).maintainer_key
    sign_in = key and f"{visit.address}/signin?key={key}"
    return visit.page("settings", 200, **settings_values(visit), sign_in=sign_in, saved=saved)


@router.post("/settings")
def save(visit: MaintainerVisit) -> Response:
    section = visit.text("section")
    if section not in _SECTIONS:
        raise HTTPException(400)
    _SECTIONS[section](visit)
    if section == "campaign" and visit.text("step"):
        return visit.redirect("/start", save_session=True)
    return visit.back(f"/settings?saved={section}#{section}")


def _campaign(visit: Visit) -> None:
    if not (name := normalise(visit.text("name"))):
        raise JazuError(Message("web.name_needed"))
    alphabet = None
    if _gives(visit, "alphabet"):
        alphabet = alphabet_named(visit.text("alphabet"), visit.text("letters"))
    language = visit.text("language") if visit.text("language") in LANGUAGES else visit.choices.language
    choose(visit.campaign, visit.maintainer, name=name, language=language)
    if alphabet:
        set_alphabet(visit.campaign, visit.maintainer, alphabet)
    if visit.text("step"):
        visit.session.language = language


def _volunteers(visit: Visit) -> None:
    access = {"invite_only": visit.text("invite_only") == "yes"} if _gives(visit, "invite_only") else {}
    choose(visit.campaign, visit.maintainer, own_rules=visit.text("own_rules").replace("\r\n", "\n").strip(), **access)
    if visit.text("policy") in set(Policy) - {visit.campaign.rules.policy}:
        set_policy(visit.campaign, visit.maintainer, Policy(visit.text("policy")))


def _training(visit: Visit) -> None:
    _check_not_fixed(visit, "training_minutes")
    try:
        minutes = float(visit.text("training_minutes").replace(",", "."))
    except ValueError:
        minutes = -1
    choose(visit.campaign, visit.maintainer, training_minutes=minutes)


def _maintainers(visit: Visit) -> None:
    _check_not_fixed(visit, "admins")
    if visit.text("remove"):
        remove_maintainer(visit.campaign, visit.maintainer, visit.number("remove"))
    else:
        add_maintainer(visit.campaign, visit.maintainer, visit.number("telegram_id"))


def _telegram(visit: Visit) -> None:
    _check_not_fixed(visit, "telegram_bot_token")
    if visit.text("action") == "disconnect":
        return setup.disconnect_bot(visit.campaign, visit.maintainer)
    token = setup.token_in(visit.text("token"))
    if visit.options.check_token is None:
        raise HTTPException(400)
    setup.connect_bot(visit.campaign, visit.maintainer, token, from_thread.run(visit.options.check_token, token))


def _links(visit: Visit) -> None:
    """This browser stays signed in."""
    access = Access(visit.campaign)
    access.renew(visit.maintainer)
    visit.cookie = SessionCookie(access.session_key)


def _gives(visit: Visit, name: str) -> bool:
    """A browser does not send a field that is disabled."""
    if name in visit.form:
        _check_not_fixed(visit, name)
    return name in visit.form


def _fixed(visit: Visit) -> dict[str, Fixed]:
    with visit.campaign.read() as connection:
        return visit.campaign.fixed_anywhere(connection)


def _check_not_fixed(visit: Visit, name: str) -> None:
    if fixed := _fixed(visit).get(name):
        raise JazuError(Message("settings.fixed", source=fixed.source))


_SECTIONS: dict[str, Callable[[Visit], None]] = {
    "campaign": _campaign,
    "volunteers": _volunteers,
    "training": _training,
    "maintainers": _maintainers,
    "telegram": _telegram,
    "links": _links,
    "regions": lambda visit: forget_form_regions(visit.campaign, visit.maintainer),
}


@router.get("/wording")
def show_wording(visit: MaintainerVisit, of: str = "", q: str = "") -> Response:
    language, offset = of if of in LANGUAGES else visit.say.language, visit.number("from")
    say, english, originals = visit.choices.messages(language), catalogue("en"), catalogue(language)
    found = [key for key in originals if q.casefold() in f"{key} {say.template(key)} {english.get(key, '')}".casefold()]
    found.sort(key=lambda key: (language, key) not in say.wordings)
    rows = [
        (key, say.template(key), originals[key], english.get(key), longest_wording(originals[key]))
        for key in found[offset : offset + MESSAGES_LISTED]
    ]
    return visit.page("wording", rows=rows, language=language, search=q, paging=(offset, MESSAGES_LISTED, len(found)))


@router.post("/wording")
def save_wording(visit: MaintainerVisit) -> Response:
    language, key = visit.text("of"), visit.text("key")
    reword(
        visit.campaign, visit.maintainer, language, key, "" if visit.text("action") == "restore" else visit.text("text")
    )
    return visit.redirect(f"/wording?{urlencode({'of': language, 'q': visit.text('q')})}")
