"""The two kinds of link, and the session's own settings."""

import re

from fastapi import APIRouter, HTTPException, Response

from jazu.pipeline.access import Access
from jazu.text.languages import LANGUAGES
from jazu.web.visit import Anybody, Invited, Maintainer

router = APIRouter()


@router.get("/signin")
def sign_in(visit: Anybody, key: str = "") -> Response:
    if not Access(visit.campaign).admits_maintainer(key):
        raise HTTPException(403, "web.bad_link")
    visit.session.is_maintainer = True
    return visit.redirect("/", save_session=True)


@router.get("/join")
def join(visit: Anybody, key: str = "") -> Response:
    if not Access(visit.campaign).admits_volunteer(key):
        raise HTTPException(403, "web.bad_link")
    return visit.redirect("/annotate", save_session=True)


@router.post("/signout")
def sign_out(visit: Maintainer) -> Response:
    """The browser keeps its volunteers' names, which nothing else could give back."""
    visit.session.is_maintainer = False
    return visit.redirect("/annotate", save_session=True)


@router.post("/language")
def choose_language(visit: Invited) -> Response:
    if visit.text("language") in LANGUAGES:
        visit.session.language = visit.text("language")
    back = re.fullmatch(r"/(review|volunteers|export|pages(/\d+)?)?", visit.text("back"))
    return visit.redirect(back[0] if back else "/annotate", save_session=True)
