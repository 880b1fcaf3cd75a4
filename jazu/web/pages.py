"""/pages: uploading scans, and correcting the boxes on a page."""

import json

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel, Field, ValidationError
from starlette.datastructures import UploadFile

from jazu.pipeline.scans.held_pages import release_pages
from jazu.pipeline.scans.page_editing import PageChanged, save_boxes
from jazu.pipeline.scans.uploads import MAX_UPLOAD_MB, add_upload
from jazu.segmentation.geometry import Box, Region
from jazu.store.queries import boxes, progress, uploads
from jazu.web.guards import UPLOAD_PATH
from jazu.web.visit import Id, Maintainer

PAGES_LISTED = 50
UPLOADS_LISTED = 30
MOST_BOXES, MOST_REGIONS = 5000, 50

router = APIRouter()


class _Edit(BaseModel):
    seen: list[int] = Field(max_length=MOST_BOXES)
    boxes: list[tuple[int, int, int, int]] = Field(max_length=MOST_BOXES)
    regions: list[tuple[float, float, float, float]] = Field(max_length=MOST_REGIONS)  # in shares of the page


@router.get("/pages")
def list_pages(visit: Maintainer) -> Response:
    offset = visit.number("from")
    with visit.campaign.engine.connect() as connection:
        return visit.page(
            "pages",
            pages=boxes.listed(connection, PAGES_LISTED, offset),
            paging=(offset, PAGES_LISTED, progress.campaign_progress(connection).pages),
            uploads=uploads.newest(connection, UPLOADS_LISTED),
            set_aside=progress.set_aside(connection),
            hold=visit.options.hold_pages,
            most_mb=MAX_UPLOAD_MB,
        )


@router.post(UPLOAD_PATH)
def upload(visit: Maintainer) -> Response:
    for file in visit.form.getlist("scans"):
        if isinstance(file, UploadFile) and file.filename:
            add_upload(
                visit.campaign, file.filename, file.file.read(), visit.options.leave_out, bool(visit.text("hold"))
            )
    return Response(status_code=204) if "x-script" in visit.request.headers else visit.redirect("/pages")


@router.post("/pages/release")
def release(visit: Maintainer) -> Response:
    release_pages(visit.campaign, visit.number("page") or None)
    return visit.redirect("/pages")


@router.get("/pages/{page_id}")
def show_page(visit: Maintainer, page_id: Id) -> Response:
    with visit.campaign.engine.connect() as connection:
        if (page := boxes.page(connection, page_id)) is None:
            raise HTTPException(404)
        crops = [crop._asdict() for crop in boxes.live_crops(connection, page_id)]
    regions, set_aside = json.dumps(page.left_out), json.dumps(page.set_aside)
    return visit.page("page", page=page, crops=json.dumps(crops), regions=regions, set_aside=set_aside)


@router.get("/pages/{page_id}/image")
def page_image(visit: Maintainer, page_id: Id) -> Response:
    with visit.campaign.engine.connect() as connection:
        if (jpeg := boxes.page_jpeg(connection, page_id)) is None:
            raise HTTPException(404)
    return Response(jpeg, media_type="image/jpeg", headers={"cache-control": "private, max-age=600"})


@router.post("/pages/{page_id}")
def save_page(visit: Maintainer, page_id: Id) -> Response:
    try:
        edit = _Edit.model_validate_json(visit.text("edit"))
        regions = [Region.parse(",".join(str(100 * share) for share in region)) for region in edit.regions]
        save_boxes(visit.campaign, page_id, edit.seen, [Box(*box) for box in edit.boxes], regions)
    except ValidationError:
        raise HTTPException(400) from None
    except PageChanged:
        raise HTTPException(409, "web.page_changed") from None
    return visit.redirect(f"/pages/{page_id}")
