"""/review: disputed and unsettled crops, the audit sample, and accepted labels by search or by doubt."""

from dataclasses import dataclass

from fastapi import APIRouter, Response

from jazu.core.consensus.review import Explanation, proposal
from jazu.pipeline.judging import moderating
from jazu.store.consensus import progress, review
from jazu.text.alignment import differences
from jazu.text.cleaning import clean
from jazu.web.visit import Id, MaintainerVisit

CARDS = 20
LABELS_LISTED = 60
LONGEST_SEARCH = 100

router = APIRouter()


@dataclass(frozen=True)
class Card:
    crop: Explanation
    proposal: str

    def marked(self, text: str) -> list[tuple[str, bool]]:
        return differences(text, self.proposal)

    def key_of(self, text: str) -> int:
        """The digit that chooses the text."""
        texts = [*(answer.text for answer in self.crop.answers if not answer.is_control), self.crop.reading]
        return list(dict.fromkeys(filter(None, texts))).index(text) + 1


@router.get("/review")
def show(visit: MaintainerVisit, queue: str = "disputed", q: str = "") -> Response:
    alphabet, first = visit.campaign.alphabet, visit.number("crop")
    search = "".join(filter(str.isprintable, clean(q[:LONGEST_SEARCH], alphabet)))
    with visit.campaign.read() as connection:
        about = {
            "search": search,
            "counts": progress.campaign_progress(connection),
            "audit": progress.audit(connection),
        }
        if search:
            starts = dict.fromkeys([search, alphabet.with_small_start(search), alphabet.with_capital_start(search)])
            found = review.labels_starting_with(connection, list(starts), LABELS_LISTED)
            return visit.page("labels", 200, queue="search", labels=found, **about)
        if queue == "doubted":
            return visit.page(
                "labels", 200, queue=queue, labels=review.most_doubted(connection, LABELS_LISTED), **about
            )
        if queue == "audit":
            crop_ids = review.audit_sample(connection, CARDS)
        elif queue == "one":
            crop_ids = []
        else:
            queue, find = ("unsettled", review.unsettled) if queue == "unsettled" else ("disputed", review.disputed)
            crop_ids = find(connection, CARDS, visit.number("after")) or find(connection, CARDS)
        crops = filter(None, (review.explain(connection, crop_id) for crop_id in dict.fromkeys([first, *crop_ids])))
        cards = [Card(crop, proposal(crop)) for crop in crops]
    return visit.page("review", 200, queue=queue, cards=cards, **about)


@router.post("/review/{crop_id}")
def decide(visit: MaintainerVisit, crop_id: Id) -> Response:
    action, queue = visit.text("action"), visit.text("queue")
    if action == "undo":
        moderating.undo_decision(visit.campaign, visit.maintainer, crop_id)
    else:
        label = None if action == "reject" else visit.text("choice") or visit.text("text")
        moderating.decide(visit.campaign, visit.maintainer, crop_id, label, audit=queue == "audit")
    if "x-script" in visit.request.headers:
        return Response(status_code=204)
    if queue == "one":
        return visit.redirect(f"/review?queue=one&crop={crop_id}")
    return visit.redirect(f"/review?queue={queue}" if queue in ("audit", "unsettled") else "/review")
