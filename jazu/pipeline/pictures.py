"""What people are shown of a crop."""

from collections.abc import Sequence

import cv2
import numpy as np

from jazu.images import Pixels, decode, encode_jpeg
from jazu.pipeline.campaign import Campaign
from jazu.segmentation.geometry import Box, Region
from jazu.store.pages import crops

# Telegram shows a photo of about this shape whole, and fills a phone's width with it.
PHOTO_WIDTH_PX, PHOTO_HEIGHT_PX = 640, 280
MAX_PHOTO_WIDTH_PX = 1280
WORD_SHARE_OF_PHOTO = 0.88, 0.72  # of its width and its height
MOST_ENLARGEMENT = 6
CONTEXT_LINE_HEIGHTS = 7  # on either side of the word
MARGIN_IN_HEIGHTS = 0.08
MARK_BGR = (30, 30, 230)


def phone_photo(pixels: Pixels) -> bytes:
    """The crop alone, enlarged, in the middle of a sheet of its own paper."""
    height, width = pixels.shape[:2]
    sheet_width = int(np.clip(width / height * PHOTO_HEIGHT_PX / 3, PHOTO_WIDTH_PX, MAX_PHOTO_WIDTH_PX))
    sheet_height = sheet_width * PHOTO_HEIGHT_PX // PHOTO_WIDTH_PX
    across, down = WORD_SHARE_OF_PHOTO
    scale = min(across * sheet_width / width, down * sheet_height / height, MOST_ENLARGEMENT)
    size = max(1, round(width * scale)), max(1, round(height * scale))
    word = cv2.resize(pixels, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)
    top, left = (sheet_height - size[1]) // 2, (sheet_width - size[0]) // 2
    sample = np.sort(pixels[:: 1 + height // 16, :: 1 + width // 16].reshape(-1, 3), axis=0)
    paper = sample[len(sample) // 2].tolist()
    bottom, right = sheet_height - size[1] - top, sheet_width - size[0] - left
    return encode_jpeg(
        np.asarray(cv2.copyMakeBorder(word, top, bottom, left, right, cv2.BORDER_CONSTANT, value=paper)), 88
    )


def blanked_page(jpeg: bytes, left_out: Sequence[Sequence[float]]) -> Pixels:
    pixels = decode(jpeg)
    for region in left_out:
        pixels[Region(*region).on_page(pixels.shape[1], pixels.shape[0]).slices] = 255
    return pixels


def cut_from_page(page: Pixels, box: Box) -> Pixels:
    return page[box.grown(round(MARGIN_IN_HEIGHTS * box.height)).within(Box(0, 0, *page.shape[1::-1])).slices]


def context_photo(campaign: Campaign, crop_id: int) -> bytes | None:
    """The word, marked in its line. An imported crop has none."""
    with campaign.read() as connection:
        if (found := crops.surroundings(connection, crop_id)) is None:
            return None
    page = blanked_page(bytes(found.jpeg), found.left_out)
    word, line = Box(*found.box), Box.around(Box(*box) for box in found.line)
    unit = max(8, int(np.median([box[3] for box in found.line])))
    near = word.grown(CONTEXT_LINE_HEIGHTS * unit)
    view = Box.around([word.grown(unit), line.grown(unit // 2).within(near)]).within(Box(0, 0, *page.shape[1::-1]))
    strip = page[view.slices].copy()
    cv2.rectangle(strip, word.grown(unit // 8).relative_to(view), MARK_BGR, max(1, unit // 20))
    scale = min(MAX_PHOTO_WIDTH_PX / max(view.width, view.height), MOST_ENLARGEMENT)
    size = max(1, round(view.width * scale)), max(1, round(view.height * scale))
    scaled = cv2.resize(strip, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)
    margin = max(0, size[0] // 8 - size[1]) // 2 + 1  # Telegram refuses a very thin photo
    return encode_jpeg(
        np.asarray(cv2.copyMakeBorder(scaled, margin, margin, 0, 0, cv2.BORDER_CONSTANT, value=[255] * 3)), 88
    )
