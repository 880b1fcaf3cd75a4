"""Changes to pages that are cut already: a maintainer's boxes, and the regions that are left out as private."""

from collections.abc import Sequence
from enum import StrEnum

from sqlalchemy import Connection

from jazu.core.actors import JAZU, Action, Actor
from jazu.core.pages.boxes import FormRegion, NewCrop, line_of, may_be_crop, overlap, shows_same_word, still_set_aside
from jazu.errors import JazuError
from jazu.images.crop_image import CropImage
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import judge_stale_crops
from jazu.pipeline.pictures import blanked_page, cut_from_page
from jazu.segmentation.geometry import Box, Region
from jazu.store.pages import pages, regions

PAGES_WHILE_WAITING = 200  # a worker does the rest, or the next export
MOST_FORM_REGIONS = 20
REACH_IN_HEIGHTS = 0.5  # no crop's margin is wider


class PageChanged(JazuError):
    """Somebody else saved the page first."""


def save_boxes(
    campaign: Campaign,
    actor: Actor,
    page_id: int,
    seen_ids: Sequence[int],
    wanted: Sequence[Box],
    left_out: Sequence[Region],
) -> None:
    """A box that is still there keeps its crop. Any other crop is retired with its answers, and new boxes are asked."""
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        page = pages.page(connection, page_id, lock=True)
        present = pages.live_crops(connection, page_id, lock=True)
        if page is None or {crop.id for crop in present} != set(seen_ids):
            raise PageChanged(Message("web.page_changed"))
        whole = Box(0, 0, page.width, page.height)
        hidden = [region.on_page(page.width, page.height) for region in left_out]
        standing = {Box(*crop.box) for crop in present}
        kept = [
            box
            for box in dict.fromkeys(box.within(whole) for box in wanted)
            if may_be_crop(box, hidden, is_new=box not in standing)
        ]
        gone = [crop for crop in present if Box(*crop.box) not in kept]
        new_crops, placed = [], [(crop.box, crop.line_number) for crop in present]
        if added := [box for box in kept if box not in standing]:
            pixels = blanked_page(pages.page_jpeg(connection, page_id) or b"", left_out)
            for box in added:
                image = CropImage.from_pixels(cut_from_page(pixels, box))
                replaces = [crop.id for crop in gone if shows_same_word(box, crop.box)]
                new_crops.append(NewCrop(line_of(box, placed), box, image, replaces))
        pages.retire(connection, [crop.id for crop in gone])
        pages.settle_cut_reports(connection, page_id)
        regions.keep_regions(connection, page_id, [old for old in page.left_out if Region(*old) in left_out])
        leave_out_of_page(connection, page_id, left_out)
        pages.add_crops(connection, page_id, new_crops)
        pages.store_set_aside(connection, page_id, still_set_aside(page.set_aside, added, hidden))
    judge_stale_crops(campaign, len(gone))


class Scope(StrEnum):
    PAGE = "page"
    DOCUMENT = "document"
    SAME_NUMBER = "same_number"  # that page of every document
    EVERYWHERE = "everywhere"


def spread_regions(campaign: Campaign, actor: Actor, page_id: int, scope: Scope) -> None:
    """Leave the page's regions out of other pages too."""
    if scope is Scope.PAGE:
        return
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        regions.lock_form_regions(connection)
        if (page := pages.page(connection, page_id)) is None:
            return
        number = page.number if scope is Scope.SAME_NUMBER else None
        document_id = page.document_id if scope is Scope.DOCUMENT else None
        for region in page.left_out:
            regions.add_region(connection, region, document_id=document_id, page_number=number)
        if document_id is None:
            known = pages.form_regions(connection)
            known += [new for region in page.left_out if (new := FormRegion(region, number)) not in known]
            if len(known) > MOST_FORM_REGIONS:
                raise JazuError(Message("editor.many_regions", most=MOST_FORM_REGIONS))
            regions.store_form_regions(connection, known)
    clear_new_regions(campaign, PAGES_WHILE_WAITING)


def forget_form_regions(campaign: Campaign, actor: Actor) -> None:
    """The pages that have them keep them."""
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        regions.store_form_regions(connection, [])


def leave_out_of_page(connection: Connection, page_id: int, new: Sequence[Sequence[float]]) -> None:
    for region in new:
        regions.add_region(connection, region, page_id=page_id)
    _clear_page(connection, page_id)


def clear_new_regions(campaign: Campaign, most: int | None = None) -> int:
    """Return how many pages were cleared."""
    with campaign.read() as connection:
        page_ids = regions.pages_with_new_regions(connection, most)
    for page_id in page_ids:
        with campaign.write(JAZU, Action.UPKEEP) as connection:
            _clear_page(connection, page_id)
    return len(page_ids)


def _clear_page(connection: Connection, page_id: int) -> None:
    """A crop inside a new region is retired. One that only reaches into it keeps its label, and loses that ink."""
    if (page := pages.page(connection, page_id, lock=True)) is None or page.new_regions is None:
        return
    hidden = [Region(*region).on_page(page.width, page.height) for region in page.new_regions]
    crops = regions.lock_every_crop(connection, page_id)
    inside = {crop.id: crop for crop in crops if not may_be_crop(crop.box, hidden, is_new=False)}
    near = [crop for crop in crops if crop.id not in inside and _reaches(Box(*crop.box), hidden)]
    copies = regions.lock_ready_copies(connection, [*inside, *(crop.id for crop in near)])
    pages.retire(connection, [*(crop.id for crop in inside.values() if crop.status != "replaced"), *copies])
    regions.mark_left_out(connection, page_id, [*inside, *copies])
    if near:
        pixels = blanked_page(pages.page_jpeg(connection, page_id) or b"", page.left_out)
        for crop in near:
            image = CropImage.from_pixels(cut_from_page(pixels, Box(*crop.box)))
            regions.replace_crop_image(connection, crop.id, image)
    pages.store_set_aside(connection, page_id, still_set_aside(page.set_aside, [], hidden))
    pages.count_crops(connection, page_id)


def _reaches(box: Box, hidden: Sequence[Box]) -> bool:
    return any(overlap(box.grown(round(REACH_IN_HEIGHTS * box.height)), region) for region in hidden)
