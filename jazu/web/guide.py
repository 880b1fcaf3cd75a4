"""/start, the first visit step by step, and /invitation, the links that let volunteers in."""

import io
from dataclasses import dataclass
from urllib.parse import urlsplit

import segno
from fastapi import APIRouter, HTTPException, Response

from jazu.core.choices import Step, next_guide_step, steps_done
from jazu.pipeline.access import Access
from jazu.pipeline.setup import campaign_facts, connected_bot, finish_step
from jazu.web.pages import editor_values, list_values
from jazu.web.settings import settings_values
from jazu.web.visit import MaintainerVisit, Visit

router = APIRouter()


@dataclass(frozen=True)
class Invitation:
    way: str  # telegram or browser
    link: str

    @property
    def is_local(self) -> bool:
        """No phone can open it."""
        host = urlsplit(self.link).hostname or ""
        return host in ("localhost", "::1") or host.startswith("127.")


def invitations(visit: Visit) -> list[Invitation]:
    key, bot = Access(visit.campaign).invitation_key, connected_bot(visit.campaign)
    in_telegram = [Invitation("telegram", f"https://t.me/{bot}?start={key}")] if bot else []
    return [*in_telegram, Invitation("browser", f"{visit.address}/join?key={key}")]


@router.get("/invitation")
def poster(visit: MaintainerVisit) -> Response:
    poster_say = visit.choices.messages(visit.choices.language, visit.say.language)
    return visit.page("invitation", invitations=invitations(visit), poster_say=poster_say)


@router.get("/invitation/{way}.svg")
def qr_code(visit: MaintainerVisit, way: str) -> Response:
    if (link := next((one.link for one in invitations(visit) if one.way == way), None)) is None:
        raise HTTPException(404)
    picture = io.BytesIO()
    segno.make(link, error="m", micro=False).save(picture, kind="svg", light="white", omitsize=True)
    return Response(picture.getvalue(), media_type="image/svg+xml")


@router.get("/start")
def show(visit: MaintainerVisit, step: str = "") -> Response:
    facts = campaign_facts(visit.campaign)
    if step not in list(Step):  # The address names the step, so that a reload stays on it.
        upcoming = next_guide_step(visit.choices, facts)
        return visit.redirect(f"/start?step={upcoming}" if upcoming else "/")
    shown = Step(step)
    values: dict[str, object] = {"step": shown, "steps": list(Step), "done": steps_done(visit.choices, facts)}
    if shown is Step.SCANS:
        values |= list_values(visit)
    elif shown is Step.CUTS:
        values |= editor_values(visit, visit.number("page") or None) or {"page": None}
    else:
        values |= settings_values(visit) | {"invitations": invitations(visit)}
    return visit.page("guide", 200, **values)


@router.post("/start")
def go_on(visit: MaintainerVisit) -> Response:
    if visit.text("step") not in list(Step):
        raise HTTPException(400)
    finish_step(visit.campaign, visit.maintainer, Step(visit.text("step")))
    return visit.redirect("/start")
