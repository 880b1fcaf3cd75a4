"""/annotate: a volunteer's work, through the same functions as the bot's."""

import hmac
from collections.abc import Sequence
from functools import partial
from itertools import product

from fastapi import APIRouter, HTTPException, Response

from jazu.core.actors import NotAllowed
from jazu.core.tasks.answer_text import MAX_ANSWER_CHARACTERS, Refusal, UnusableAnswer
from jazu.core.tasks.answers import Reason
from jazu.core.tasks.task import Item
from jazu.core.volunteers.volunteer import MAX_NAME_CHARACTERS, Volunteer, display_name
from jazu.pipeline.access import Access, same_secret
from jazu.pipeline.annotating.accounts import join_from_browser, take_over_browser, volunteer_by_id
from jazu.pipeline.annotating.answers import (
    Feedback,
    choose_spelling,
    confirm_case,
    farewell_line,
    feedback_lines,
    give_reason,
    no_work_line,
    skip_crop,
    submit_answer,
    undo_answer,
)
from jazu.pipeline.annotating.examples import example_jpeg, rule_examples
from jazu.pipeline.annotating.tasks import has_work_for, release_tasks, stop_for_today, take_task
from jazu.pipeline.pictures import context_photo, phone_photo
from jazu.store.pages import crops
from jazu.store.volunteers import volunteers
from jazu.web.visit import Id, InvitedVisit, Visit

MOST_NAMES_IN_A_BROWSER = 40

router = APIRouter()


@router.get("/annotate")
def annotate(visit: InvitedVisit) -> Response:
    volunteer = _volunteer(visit)
    return _work_page(visit, volunteer) if volunteer else _name_page(visit)


@router.post("/annotate/name")
def give_name(visit: InvitedVisit) -> Response:
    """A name belongs to the browser that first gave it, so nobody can answer as somebody else."""
    session, name = visit.session, display_name(visit.text("name"))
    if not name:
        return _name_page(visit, "web.name_needed", 400)
    if barred := _barred_name(visit):
        session.volunteer_id = barred
        return visit.redirect("/annotate", save_session=True)
    has_room = len(session.own_volunteer_ids) < MOST_NAMES_IN_A_BROWSER
    known, is_new = join_from_browser(visit.campaign, name, may_add=has_room)
    if known and is_new:
        session.own_volunteer_ids.append(known)
        with visit.campaign.read() as connection:
            session.joining_times[str(known)] = volunteers.joining_times(connection, [known])[known]
    if known not in session.own_volunteer_ids:
        return _name_page(visit, "web.name_taken" if known else "web.too_many_names", 409)
    session.volunteer_id = known
    take_over_browser(visit.campaign, session.own_volunteer_ids)
    return visit.redirect("/annotate", save_session=True)


@router.post("/annotate/leave")
def leave(visit: InvitedVisit) -> Response:
    if volunteer := volunteer_by_id(visit.campaign, visit.session.volunteer_id or 0):
        release_tasks(visit.campaign, volunteer)
    visit.session.volunteer_id = None
    return visit.redirect("/annotate", save_session=True)


@router.get("/annotate/waiting")
def has_work(visit: InvitedVisit) -> Response:
    """An idle tab asks this, and so takes no crop that nobody may be looking at."""
    volunteer = _volunteer(visit)
    is_wanted = volunteer and has_work_for(visit.campaign, volunteer)
    return Response(status_code=200 if is_wanted else 204)


@router.post("/annotate")
def act(visit: InvitedVisit) -> Response:
    """A browser sends an action again until it hears back, so each is safe to repeat."""
    if (volunteer := _volunteer(visit)) is None:
        return visit.redirect("/annotate")
    if visit.text("action") == "stop":
        farewell = farewell_line(stop_for_today(visit.campaign, volunteer), visit.say)
        return visit.page("message", message=farewell, to="/annotate")
    try:
        lines, feedback = _carry_out(visit, volunteer)
    except UnusableAnswer as error:
        return _work_page(visit, volunteer, [visit.say.text(error.message)], refusal=error.refusal)
    except NotAllowed:
        lines, feedback = [visit.say("work.moved_on")], None
    return _work_page(visit, _volunteer(visit) or volunteer, lines, feedback)


def _carry_out(visit: Visit, volunteer: Volunteer) -> tuple[list[str], Feedback | None]:
    campaign, say, crop_id, last_id = visit.campaign, visit.say, visit.number("crop"), visit.number("last")
    action, _, choice = visit.text("action").partition(":")
    if action == "skip":
        skip_crop(campaign, volunteer, crop_id)
        return [], None
    if action == "undo":
        return [say("work.undone" if undo_answer(campaign, volunteer) else "work.nothing_to_undo")], None
    if action in ("case", "spelling"):
        if action == "case":
            text = confirm_case(campaign, volunteer, last_id, capital=choice == "1")
        else:
            text = choose_spelling(campaign, volunteer, last_id, choice)
        return [say("work.saved", text=text)] if text else [], None
    if action == "why" and choice in list(Reason):
        give_reason(campaign, volunteer, last_id, Reason(choice))
        return [say("work.thanks")], None
    typed, shown = None if action == "no_word" else visit.text("text"), _shown(visit, volunteer, crop_id)
    doubts = [] if action == "written" else [Refusal.UNCONFIRMED]
    if feedback := submit_answer(campaign, volunteer, crop_id, typed, None, shown, doubts=doubts):
        return feedback_lines(feedback, say), feedback
    return [say("work.already_saved" if shown else "work.moved_on")], None


@router.get("/crops/{crop_id}/photo")
def photo(visit: InvitedVisit, crop_id: Id) -> Response:
    _check_may_see(visit, crop_id)
    with visit.campaign.read() as connection:
        image = crops.image_of(connection, crop_id)
    return _jpeg(phone_photo(image.pixels()) if image else None)


@router.get("/crops/{crop_id}/context")
def context(visit: InvitedVisit, crop_id: Id) -> Response:
    _check_may_see(visit, crop_id)
    # Showing an imported crop alone keeps it from standing out as a control word.
    return _jpeg(picture) if (picture := context_photo(visit.campaign, crop_id)) else photo(visit, crop_id)


def _ticket(session_key: str, volunteer: Volunteer, shown: Item) -> str:
    """With it, an answer counts however late it arrives. It does not show whether the crop is a control word."""
    facts = "ticket", volunteer.id, shown.crop_id, shown.is_control
    return hmac.new(session_key.encode(), repr(facts).encode(), "sha256").hexdigest()[:24]


def _shown(visit: Visit, volunteer: Volunteer, crop_id: int) -> Item | None:
    """An answer may have waited in the browser while the links were replaced."""
    access = Access(visit.campaign)
    for key, is_control in product([access.session_key, *access.retired_session_keys], (False, True)):
        if same_secret(visit.text("ticket"), _ticket(key, volunteer, Item(crop_id, is_control))):
            return Item(crop_id, is_control)
    return None


def _check_may_see(visit: Visit, crop_id: int) -> None:
    with visit.campaign.read() as connection:
        if not (
            visit.session.is_maintainer or volunteers.may_see(connection, visit.session.volunteer_id or 0, crop_id)
        ):
            raise HTTPException(403, "web.not_your_crop")


def _jpeg(data: bytes | None) -> Response:
    if not data:
        raise HTTPException(404)
    return Response(data, media_type="image/jpeg", headers={"cache-control": "private, max-age=600"})


def _volunteer(visit: Visit) -> Volunteer | None:
    chosen = visit.session.volunteer_id
    if chosen and len(visit.session.own_volunteer_ids) > 1:
        chosen = _barred_name(visit) or chosen
    return volunteer_by_id(visit.campaign, chosen or 0)


def _barred_name(visit: Visit) -> int | None:
    """A ban or a pause stays with the browser, under any name."""
    if not visit.session.own_volunteer_ids:
        return None
    with visit.campaign.read() as connection:
        return volunteers.first_barred(connection, visit.session.own_volunteer_ids)


def _name_page(visit: Visit, problem: str | None = None, status: int = 200) -> Response:
    own = filter(None, (volunteer_by_id(visit.campaign, own_id) for own_id in visit.session.own_volunteer_ids))
    names, examples = [known.name for known in own], rule_examples(visit.campaign.alphabet)
    return visit.page("name", status, own_names=names, problem=problem, longest=MAX_NAME_CHARACTERS, examples=examples)


def _work_page(
    visit: Visit,
    volunteer: Volunteer,
    lines: Sequence[str] = (),
    feedback: Feedback | None = None,
    refusal: Refusal | None = None,
) -> Response:
    current = take_task(visit.campaign, volunteer)
    upcoming = current and take_task(visit.campaign, volunteer, ahead=1)
    return visit.page(
        "annotate",
        422 if refusal else 200,
        volunteer=volunteer,
        current=current and current.items[0],
        upcoming=upcoming and upcoming.items[0],
        lines=lines,
        feedback=feedback,
        refusal=refusal,
        typed=visit.text("text") if refusal else "",
        ticket=partial(_ticket, Access(visit.campaign).session_key, volunteer),
        reasons=list(Reason),
        no_work=no_work_line(volunteer.standing, visit.say),
        alphabet=visit.campaign.alphabet,
        longest=MAX_ANSWER_CHARACTERS,
    )


@router.get("/rules")
def show_rules(visit: InvitedVisit) -> Response:
    return visit.page("rules", examples=rule_examples(visit.campaign.alphabet))


@router.get("/rules/{topic}.jpg")
def example_picture(visit: InvitedVisit, topic: str) -> Response:
    if (example := next((one for one in rule_examples(visit.campaign.alphabet) if one.topic == topic), None)) is None:
        raise HTTPException(404)
    return Response(example_jpeg(example), media_type="image/jpeg")
