"""/annotate: a volunteer's work, through the same desk as the bot's."""

from collections.abc import Sequence

from fastapi import APIRouter, HTTPException, Response

from jazu.core.answer_text import MAX_ANSWER_CHARACTERS, UnusableAnswer
from jazu.pipeline.annotating.answers import Desk, Feedback
from jazu.pipeline.annotating.feedback import feedback_lines, no_work_line, refusal_line
from jazu.pipeline.pictures import context_photo, phone_photo
from jazu.store import assignments, crops, volunteers
from jazu.store.answers import Reason
from jazu.store.volunteers import Volunteer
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
    session, name = visit.session, volunteers.display_name(visit.text("name"))
    if not name:
        return _name_page(visit, "web.name_needed", 400)
    with visit.campaign.engine.begin() as connection:
        known = volunteers.id_of_browser_name(connection, name)
        if known is None and len(session.own_volunteer_ids) < MOST_NAMES_IN_A_BROWSER:
            session.own_volunteer_ids += filter(None, [known := volunteers.add_from_browser(connection, name)])
    if known not in session.own_volunteer_ids:
        return _name_page(visit, "web.name_taken" if known else "web.too_many_names", 409)
    session.volunteer_id = known
    return visit.redirect("/annotate", save_session=True)


@router.post("/annotate/leave")
def leave(visit: Invited) -> Response:
    with visit.campaign.engine.begin() as connection:
        assignments.release(connection, visit.session.volunteer_id or 0)
    visit.session.volunteer_id = None
    return visit.redirect("/annotate", save_session=True)


@router.post("/annotate")
def act(visit: Invited) -> Response:
    if (volunteer := _volunteer(visit)) is None:
        return visit.redirect("/annotate")
    desk, say, crop_id = Desk(visit.campaign), visit.say, visit.number("crop")
    action, _, choice = visit.text("action").partition(":")
    lines, feedback = [], None
    if action == "skip":
        desk.skip(volunteer, crop_id)
    elif action == "undo":
        lines = [say("work.undone" if desk.undo(volunteer) else "work.nothing_to_undo")]
    elif action == "case":
        text = desk.confirm_case(volunteer, visit.number("last"), capital=choice == "1")
        lines = [say("work.saved", text=text)] if text else []
    elif action == "why" and choice in list(Reason):
        desk.give_reason(volunteer, visit.number("last"), Reason(choice))
        lines = [say("work.thanks")]
    else:
        try:
            feedback = desk.answer(volunteer, crop_id, None if action == "no_word" else visit.text("text"))
        except UnusableAnswer as error:
            return _work_page(visit, volunteer, [refusal_line(error, say)], refused=visit.text("text"))
        lines = feedback_lines(feedback, say) if feedback else [say("work.moved_on")]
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


def _check_may_see(visit: Visit, crop_id: int) -> None:
    with visit.campaign.engine.connect() as connection:
        if not (visit.session.is_maintainer or assignments.holds(connection, visit.session.volunteer_id or 0, crop_id)):
            raise HTTPException(403, "web.not_your_crop")


def _jpeg(data: bytes | None) -> Response:
    if not data:
        raise HTTPException(404)
    return Response(data, media_type="image/jpeg", headers={"cache-control": "private, max-age=600"})


def _volunteer(visit: Visit) -> Volunteer | None:
    return Desk(visit.campaign).volunteer(visit.session.volunteer_id or 0)


def _name_page(visit: Visit, problem: str | None = None, status: int = 200) -> Response:
    own = filter(None, map(Desk(visit.campaign).volunteer, visit.session.own_volunteer_ids))
    return visit.page(
        "name", status, own_names=[known.name for known in own], problem=problem, longest=volunteers.MAX_NAME_CHARACTERS
    )


def _work_page(
    visit: Visit,
    volunteer: Volunteer,
    lines: Sequence[str] = (),
    feedback: Feedback | None = None,
    refused: str | None = None,
) -> Response:
    desk = Desk(visit.campaign)
    current = desk.take(volunteer)
    return visit.page(
        "annotate",
        200 if refused is None else 422,
        volunteer=volunteer,
        current=current,
        upcoming=current and desk.take(volunteer, is_next=True),
        lines=lines,
        feedback=feedback,
        refused=refused,
        reasons=list(Reason),
        no_work=no_work_line(volunteer.standing, visit.say),
        letters=visit.campaign.alphabet.special_letters + "ʻʼ" * ("ʻ" in visit.campaign.alphabet.small),
        alphabet=visit.campaign.alphabet,
        longest=MAX_ANSWER_CHARACTERS,
    )
