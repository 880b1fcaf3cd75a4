"""A maintainer's changes to the boxes and left-out regions of one page."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Row

from jazu.core.new_page import NewCrop
from jazu.errors import JazuError
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.pictures import blanked_page
from jazu.segmentation.geometry import Box, Region
from jazu.store import pages
from jazu.store.judging import judge_stale_crops
from jazu.store.queries import boxes

SMALLEST_BOX_PX = 4
MARGIN_IN_HEIGHTS = 0.08
HIDDEN_SHARE_THAT_DROPS_A_BOX = 0.1


class PageChanged(JazuError):
    """Somebody else saved the page first."""


def save_boxes(
    campaign: Campaign, page_id: int, seen_ids: Sequence[int], wanted: Sequence[Box], left_out: Sequence[Region]
) -> None:
    """A box that is still there keeps its crop. Any other crop is retired with its answers, and new boxes are asked."""
    with campaign.engine.begin() as connection:
        page = boxes.page(connection, page_id, lock=True)
        present = boxes.live_crops(connection, page_id, lock=True)
        if page is None or {crop.id for crop in present} != set(seen_ids):
            raise PageChanged("The page has changed since it was opened. Reload it.")
        whole = Box(0, 0, page.width, page.height)
        hidden = [region.on_page(page.width, page.height) for region in left_out]
        standing = {Box(*crop.box) for crop in present}
        kept = [
            box
            for box in dict.fromkeys(box.within(whole) for box in wanted)
            if (box in standing or min(box.width, box.height) >= SMALLEST_BOX_PX)
            and all(pages.overlap(box, region) <= HIDDEN_SHARE_THAT_DROPS_A_BOX for region in hidden)
        ]
        gone = [crop for crop in present if Box(*crop.box) not in kept]
        new_crops = []
        if added := [box for box in kept if box not in standing]:
            pixels = blanked_page(boxes.page_jpeg(connection, page_id) or b"", left_out)
            for box in added:
                image = CropImage.from_pixels(
                    pixels[box.grown(round(MARGIN_IN_HEIGHTS * box.height)).within(whole).slices]
                )
                replaces = [crop.id for crop in gone if pages.overlap(box, crop.box) > pages.SAME_WORD_OVERLAP]
                new_crops.append(NewCrop(_line_of(box, present), box, image, replaces))
        pages.retire(connection, page_id, [crop.id for crop in gone], left_out)
        pages.add_crops(connection, page_id, new_crops)
    judge_stale_crops(campaign.engine, campaign.judge, len(gone))


def _line_of(box: Box, present: Sequence[Row[Any]]) -> int:
    middle = box.y + box.height / 2
    beside = [crop for crop in present if crop.box[1] <= middle <= crop.box[1] + crop.box[3]]
    if not beside:
        return 1 + max((crop.line_number for crop in present), default=0)
    return min(beside, key=lambda crop: abs(crop.box[0] + crop.box[2] / 2 - box.x - box.width / 2)).line_number
