"""The two kinds of link, and the session's own settings."""

import re

from fastapi import APIRouter, HTTPException, Response

from jazu.messages import LANGUAGES
from jazu.pipeline.access import Access
from jazu.web.visit import ArrivingVisit, InvitedVisit, MaintainerVisit

router = APIRouter()


@router.get("/signin")
def sign_in(visit: ArrivingVisit, key: str = "") -> Response:
    if (maintainer := Access(visit.campaign).maintainer_with(key)) is None:
        if visit.options.on_refused_key:
            visit.options.on_refused_key(key)
        raise HTTPException(403, "web.bad_link")
    visit.session.sign_in(maintainer)
    return visit.redirect("/", save_session=True)


@router.get("/join")
def join(visit: ArrivingVisit, key: str = "") -> Response:
    if not Access(visit.campaign).admits_volunteer(key):
        raise HTTPException(403, "web.bad_link")
    return visit.redirect("/annotate", save_session=True)


@router.post("/signout")
def sign_out(visit: MaintainerVisit) -> Response:
    """The browser keeps its volunteers' names, which nothing else could give back."""
    visit.session.is_maintainer = False
    return visit.redirect("/annotate", save_session=True)


@router.post("/demo/leave")
def leave_demo(visit: MaintainerVisit) -> Response:
    if visit.options.leave_demo is None:
        raise HTTPException(404)
    return visit.page("leaving_demo", key=visit.options.leave_demo())


@router.post("/language")
def choose_language(visit: InvitedVisit) -> Response:
    if visit.text("language") in LANGUAGES:
        visit.session.language = visit.text("language")
    back = re.fullmatch(r"/(\w[\w/]*)?(\?[\w=&%+.-]*)?", visit.text("back"), re.ASCII)
    return visit.redirect(back[0] if back else "/" if visit.session.is_maintainer else "/annotate", save_session=True)
