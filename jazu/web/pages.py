"""/pages: uploading scans, correcting a page's boxes, its text, and the search through all pages."""

import json

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel, Field, ValidationError
from starlette.datastructures import UploadFile

from jazu.core.pages.transcript import lines_of, terms_of
from jazu.errors import JazuError
from jazu.pipeline.publishing.transcripts import PageReader
from jazu.pipeline.scans.documents import release_pages
from jazu.pipeline.scans.editing import PageChanged, Scope, save_boxes, spread_regions
from jazu.pipeline.scans.uploads import MAX_UPLOAD_MB, add_upload
from jazu.segmentation.geometry import Box, Region
from jazu.store.consensus import progress
from jazu.store.pages import pages, transcripts, uploads
from jazu.web.visit import Id, MaintainerVisit, Visit

UPLOAD_PATH = "/pages/upload"
PAGES_LISTED = 50
UPLOADS_LISTED = 30
MOST_BOXES, MOST_REGIONS = 5000, 50

router = APIRouter()
LINES_LISTED = 30
LONGEST_SEARCH = 100


class _Edit(BaseModel):
    seen: list[int] = Field(max_length=MOST_BOXES)
    boxes: list[tuple[int, int, int, int]] = Field(max_length=MOST_BOXES)
    regions: list[tuple[float, float, float, float]] = Field(max_length=MOST_REGIONS)  # in shares of the page


def list_values(visit: Visit) -> dict[str, object]:
    offset = visit.number("from")
    with visit.campaign.read() as connection:
        return {
            "pages": pages.listed(connection, PAGES_LISTED, offset),
            "paging": (offset, PAGES_LISTED, progress.campaign_progress(connection).pages),
            "uploads": uploads.newest(connection, UPLOADS_LISTED),
            "set_aside": progress.set_aside(connection),
            "hold": visit.options.hold_pages,
            "most_mb": MAX_UPLOAD_MB,
        }


def editor_values(visit: Visit, page_id: int | None) -> dict[str, object] | None:
    """With no id, of the first page."""
    with visit.campaign.read() as connection:
        if (page := pages.page(connection, page_id or pages.first_page_id(connection))) is None:
            return None
        crops = [crop._asdict() for crop in pages.live_crops(connection, page.id)]
        return {
            "page": page,
            "neighbours": pages.neighbours(connection, page.id),
            "crops": json.dumps(crops),
            "regions": json.dumps(page.left_out),
            "set_aside": json.dumps(page.set_aside),
            "scopes": list(Scope),
        }


@router.get("/pages")
def list_pages(visit: MaintainerVisit) -> Response:
    return visit.page("pages", 200, **list_values(visit))


@router.post(UPLOAD_PATH)
def upload(visit: MaintainerVisit) -> Response:
    for file in visit.form.getlist("scans"):
        if isinstance(file, UploadFile) and file.filename:
            add_upload(
                visit.campaign,
                visit.maintainer,
                file.filename,
                file.file.read(),
                visit.options.leave_out,
                bool(visit.text("hold")),
            )
    return Response(status_code=204) if "x-script" in visit.request.headers else visit.back("/pages")


@router.post("/pages/release")
def release(visit: MaintainerVisit) -> Response:
    release_pages(visit.campaign, visit.maintainer, visit.number("page") or None)
    return visit.redirect("/pages")


@router.get("/pages/{page_id}")
def show_page(visit: MaintainerVisit, page_id: Id) -> Response:
    if (values := editor_values(visit, page_id)) is None:
        raise HTTPException(404)
    return visit.page("page", 200, **values)


@router.get("/pages/{page_id}/image")
def page_image(visit: MaintainerVisit, page_id: Id) -> Response:
    with visit.campaign.read() as connection:
        if (jpeg := pages.page_jpeg(connection, page_id)) is None:
            raise HTTPException(404)
    return Response(jpeg, media_type="image/jpeg", headers={"cache-control": "private, max-age=600"})


@router.post("/pages/{page_id}")
def save_page(visit: MaintainerVisit, page_id: Id) -> Response:
    try:
        edit = _Edit.model_validate_json(visit.text("edit"))
        regions = list(map(_region, edit.regions))
        save_boxes(visit.campaign, visit.maintainer, page_id, edit.seen, [Box(*box) for box in edit.boxes], regions)
    except ValidationError:
        raise HTTPException(400) from None
    except PageChanged:
        raise HTTPException(409, "web.page_changed") from None
    if visit.text("scope") in list(Scope):
        spread_regions(visit.campaign, visit.maintainer, page_id, Scope(visit.text("scope")))
    return visit.redirect(f"/pages/{page_id}")


def _region(shares: tuple[float, ...]) -> Region:
    try:
        Region.parse(",".join(str(100 * share) for share in shares))
    except JazuError:
        raise HTTPException(400) from None
    return Region(*shares)


@router.get("/pages/{page_id}/text")
def show_text(visit: MaintainerVisit, page_id: Id) -> Response:
    with visit.campaign.read() as connection:
        if (page := pages.page(connection, page_id)) is None:
            raise HTTPException(404)
        lines = PageReader(visit.campaign).lines(connection, transcripts.words_on(connection, page_id))
        neighbours = pages.neighbours(connection, page_id)
    return visit.page("page_text", page=page, lines=lines, neighbours=neighbours, alphabet=visit.campaign.alphabet)


@router.get("/search")
def search(visit: MaintainerVisit, q: str = "", exact: str = "") -> Response:
    asked, offset = q[:LONGEST_SEARCH], visit.number("from")
    terms, found, hits = terms_of(asked, visit.campaign.alphabet, exact_letters=bool(exact)), None, []
    if terms:
        with visit.campaign.read() as connection:
            found = transcripts.search(connection, terms, LINES_LISTED, offset)
            for place in found.lines:
                words = [word for line in lines_of(transcripts.words_in(connection, place)) for word in line]
                hits.append((place, [(word, any(term.is_in(word.text) for term in terms)) for word in words]))
    paging = offset, LINES_LISTED, found.total if found else 0
    return visit.page("search", search=asked, exact=bool(exact), found=found, hits=hits, paging=paging)
