"""/volunteers: records, typical mistakes and bans."""

from collections import Counter, defaultdict

from fastapi import APIRouter, Response

from jazu.core.volunteers.reputation import KNOWN_HABIT, habits_of
from jazu.core.volunteers.volunteer import display_name
from jazu.pipeline.judging import moderating
from jazu.store.consensus import review
from jazu.store.volunteers import volunteers
from jazu.text.alignment import substitutions
from jazu.web.visit import Id, MaintainerVisit

VOLUNTEERS_LISTED = 30
RECENT_ANSWERS = 200
MISTAKES_SHOWN = 4

router = APIRouter()


@router.get("/volunteers")
def list_volunteers(visit: MaintainerVisit, q: str = "") -> Response:
    offset, search, crowd = visit.number("from"), display_name(q), visit.campaign.rules.crowd
    mistakes: dict[int, Counter[tuple[str, str]]] = defaultdict(Counter)
    with visit.campaign.read() as connection:
        found = volunteers.listed(connection, VOLUNTEERS_LISTED + 1, offset, search)
        for volunteer_id, answer, label in review.mistakes(connection, [v.id for v in found], RECENT_ANSWERS):
            mistakes[volunteer_id].update(substitutions(label, answer))
    rows = [(v, habits_of(v.record, crowd), mistakes[v.id].most_common(MISTAKES_SHOWN)) for v in found]
    paging = offset, VOLUNTEERS_LISTED, offset + len(found)
    return visit.page(
        "volunteers", rows=rows[:VOLUNTEERS_LISTED], paging=paging, search=search, known_habit=KNOWN_HABIT
    )


@router.post("/volunteers/{volunteer_id}")
def change_standing(visit: MaintainerVisit, volunteer_id: Id) -> Response:
    moderating.set_banned(visit.campaign, visit.maintainer, volunteer_id, visit.text("action") == "ban")
    return visit.redirect("/volunteers")
