"""/annotate: a volunteer's work, through the same functions as the bot's."""

from collections.abc import Sequence
from functools import partial

from fastapi import APIRouter, HTTPException, Response

from jazu.core.tasks.answer_text import MAX_ANSWER_CHARACTERS, Refusal, UnusableAnswer
from jazu.core.tasks.answers import Reason
from jazu.core.tasks.task import Assignment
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
    refusal_line,
    skip_crop,
    submit_answer,
    undo_answer,
)
from jazu.pipeline.annotating.examples import example_jpeg, rule_examples
from jazu.pipeline.annotating.tasks import has_work_for, release_crops, stop_for_today, take_crop
from jazu.pipeline.pictures import context_photo, phone_photo
from jazu.store.pages import crops
from jazu.store.volunteers import volunteers
from jazu.web.visit import Id, Invited, Visit

MOST_NAMES_IN_A_BROWSER = 40

router = APIRouter()


@router.get("/annotate")
def annotate(visit: Invited) -> Response:
    volunteer = _volunteer(visit)
    return _work_page(visit, volunteer) if volunteer else _name_page(visit)


@router.post("/annotate/name")
def give_name(visit: Invited) -> Response:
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
        with visit.campaign.engine.connect() as connection:
            session.joining_times[str(known)] = volunteers.joining_times(connection, [known])[known]
    if known not in session.own_volunteer_ids:
        return _name_page(visit, "web.name_taken" if known else "web.too_many_names", 409)
    session.volunteer_id = known
    take_over_browser(visit.campaign, session.own_volunteer_ids)
    return visit.redirect("/annotate", save_session=True)


@router.post("/annotate/leave")
def leave(visit: Invited) -> Response:
    release_crops(visit.campaign, visit.session.volunteer_id or 0)
    visit.session.volunteer_id = None
    return visit.redirect("/annotate", save_session=True)


@router.get("/annotate/waiting")
def has_work(visit: Invited) -> Response:
    """An idle tab asks this, and so takes no crop that nobody may be looking at."""
    volunteer = _volunteer(visit)
    is_wanted = volunteer and volunteer.standing.may_work and has_work_for(visit.campaign, volunteer.id)
    return Response(status_code=200 if is_wanted else 204)


@router.post("/annotate")
def act(visit: Invited) -> Response:
    """A browser sends an action again until it hears back, so each is safe to repeat."""
    if (volunteer := _volunteer(visit)) is None:
        return visit.redirect("/annotate")
    campaign, say, crop_id = visit.campaign, visit.say, visit.number("crop")
    action, _, choice = visit.text("action").partition(":")
    lines, feedback = [], None
    if action == "stop":
        return visit.page("message", message=farewell_line(stop_for_today(campaign, volunteer.id), say), to="/annotate")
    if action == "skip":
        skip_crop(campaign, volunteer, crop_id)
    elif action == "undo":
        lines = [say("work.undone" if undo_answer(campaign, volunteer) else "work.nothing_to_undo")]
    elif action == "case":
        text = confirm_case(campaign, volunteer, visit.number("last"), capital=choice == "1")
        lines = [say("work.saved", text=text)] if text else []
    elif action == "spelling":
        text = choose_spelling(campaign, volunteer, visit.number("last"), choice)
        lines = [say("work.saved", text=text)] if text else []
    elif action == "why" and choice in list(Reason):
        give_reason(campaign, volunteer, visit.number("last"), Reason(choice))
        lines = [say("work.thanks")]
    else:
        typed, shown = None if action == "no_word" else visit.text("text"), _shown(visit, volunteer, crop_id)
        try:
            feedback = submit_answer(
                campaign, volunteer, crop_id, typed, None, shown, doubts_chatter=action != "written"
            )
        except UnusableAnswer as error:
            return _work_page(visit, volunteer, [refusal_line(error, say)], refusal=error.refusal)
        nothing_new = "work.already_saved" if shown and volunteer.standing.may_work else "work.moved_on"
        lines = feedback_lines(feedback, say) if feedback else [say(nothing_new)]
    return _work_page(visit, _volunteer(visit) or volunteer, lines, feedback)


@router.get("/crops/{crop_id}/photo")
def photo(visit: Invited, crop_id: Id) -> Response:
    _check_may_see(visit, crop_id)
    with visit.campaign.engine.connect() as connection:
        image = crops.image_of(connection, crop_id)
    return _jpeg(phone_photo(image.pixels()) if image else None)


@router.get("/crops/{crop_id}/context")
def context(visit: Invited, crop_id: Id) -> Response:
    _check_may_see(visit, crop_id)
    # Showing an imported crop alone keeps it from standing out as a control word.
    return _jpeg(picture) if (picture := context_photo(visit.campaign, crop_id)) else photo(visit, crop_id)


def _ticket(visit: Visit, volunteer: Volunteer, shown: Assignment) -> str:
    """With it, an answer counts however late it arrives. It does not show whether the crop is a control word."""
    return Access(visit.campaign).ticket(volunteer.id, shown.crop_id, shown.is_control)


def _shown(visit: Visit, volunteer: Volunteer, crop_id: int) -> Assignment | None:
    either = (Assignment(crop_id, is_control) for is_control in (False, True))
    return next((one for one in either if same_secret(visit.text("ticket"), _ticket(visit, volunteer, one))), None)


def _check_may_see(visit: Visit, crop_id: int) -> None:
    with visit.campaign.engine.connect() as connection:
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
    with visit.campaign.engine.connect() as connection:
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
    current = take_crop(visit.campaign, volunteer)
    return visit.page(
        "annotate",
        422 if refusal else 200,
        volunteer=volunteer,
        current=current,
        upcoming=current and take_crop(visit.campaign, volunteer, is_next=True),
        lines=lines,
        feedback=feedback,
        refusal=refusal,
        typed=visit.text("text") if refusal else "",
        ticket=partial(_ticket, visit, volunteer),
        reasons=list(Reason),
        no_work=no_work_line(volunteer.standing, visit.say),
        alphabet=visit.campaign.alphabet,
        longest=MAX_ANSWER_CHARACTERS,
    )


@router.get("/rules")
def show_rules(visit: Invited) -> Response:
    return visit.page("rules", examples=rule_examples(visit.campaign.alphabet))


@router.get("/rules/{topic}.jpg")
def example_picture(visit: Invited, topic: str) -> Response:
    if (example := next((one for one in rule_examples(visit.campaign.alphabet) if one.topic == topic), None)) is None:
        raise HTTPException(404)
    return Response(example_jpeg(example), media_type="image/jpeg")
