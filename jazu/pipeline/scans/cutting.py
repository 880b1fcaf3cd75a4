"""One page of a file -> its crops. Runs in a worker process, and knows no database."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import cv2

from jazu.core.pages.boxes import CropOrigin, NewCrop, NewPage, Rectangle, is_sampled, line_of
from jazu.errors import BadFile
from jazu.images import encode_jpeg, read_page
from jazu.images.crop_image import CropImage
from jazu.messages import Message
from jazu.pipeline.operating.processes import end_with_parent
from jazu.recognizer.cut_reader import cut_reader_for
from jazu.segmentation import Region, segment_page
from jazu.text.alphabets import Alphabet

PAGE_JPEG_QUALITY = 90


@dataclass(frozen=True)
class PageTask:
    path: Path
    name: str  # what messages and the database call the file
    file_hash: str
    number: int
    page_count: int
    leave_out: tuple[Region, ...]
    writer: str | None
    alphabet: Alphabet | None = None
    keep_all: bool = False

    def problem(self, cause: str) -> BadFile:
        return BadFile(
            self.name, Message("scan.on_page", number=self.number, cause=cause) if self.page_count > 1 else cause
        )

    @property
    def title(self) -> str:
        return Message("scan.page_of", name=self.name, number=self.number) if self.page_count > 1 else self.name


@dataclass(frozen=True)
class CutPage:
    page: NewPage
    seems_sideways: bool


def prepare_worker() -> None:
    end_with_parent()
    cv2.setNumThreads(1)  # there is a process for each core


def cut_page(task: PageTask) -> CutPage | BadFile:
    try:
        pixels = read_page(task.path, task.number - 1)
    except BadFile as error:
        return task.problem(error.cause)
    layout = segment_page(
        pixels, leave_out=task.leave_out, reader=cut_reader_for(task.alphabet), keep_all=task.keep_all
    )
    crops = [
        NewCrop(number, tuple(map(int, word.box)), CropImage.from_pixels(layout.crop(word)))
        for number, line in enumerate(layout.lines, start=1)
        for word in line.words
    ]
    set_aside: list[Rectangle] = []
    placed = [(crop.box, crop.line_number) for crop in crops]
    for word in layout.set_aside:
        box, image = tuple(map(int, word.box)), CropImage.from_pixels(layout.crop(word))
        if is_sampled(image.fingerprint):
            crops.append(NewCrop(line_of(box, placed), box, image, origin=CropOrigin.SAMPLE))
        else:
            set_aside.append(box)
    pixels, seems_sideways = layout.pixels, layout.seems_sideways
    del layout
    height, width = pixels.shape[:2]
    content = hashlib.sha256(f"{width} {height}".encode())
    for row in pixels:
        content.update(row.tobytes())
    jpeg = encode_jpeg(pixels, PAGE_JPEG_QUALITY)
    left_out = [list(region) for region in task.leave_out]
    page = NewPage(
        task.name, task.file_hash, task.number, content.hexdigest(), width, height, jpeg, left_out, crops, set_aside
    )
    return CutPage(page, seems_sideways)
