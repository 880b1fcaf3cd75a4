"""`jazu segment`: lines and words of scans, with no database."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import JsonFlag, Problems, print_json, warn
from jazu.errors import BadFile, JazuError

if TYPE_CHECKING:
    from jazu.images import Pixels
    from jazu.segmentation import Layout


def segment(
    images: Annotated[list[str], typer.Argument(metavar="IMAGE...", help="Scans, or folders of them.")],
    as_json: JsonFlag = False,
    overlay: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Draw each page's words into this folder.")
    ] = None,
    method: Annotated[str, typer.Option(help="genetic, scale-space or morphology.")] = "genetic",
    binariser: Annotated[str, typer.Option(help="bradley, sauvola, otsu, kittler or niblack.")] = "bradley",
    leave_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LEFT,TOP,WIDTH,HEIGHT",
            help="A region to pass over, in percent of the page, such as 0,0,100,12 for a header. May be repeated.",
        ),
    ] = None,
) -> None:
    """Find the lines and words of pages, without storing anything."""
    from jazu.segmentation import Region, draw_overlay, segment_page

    regions = [Region.parse(text) for text in leave_out or ()]
    overlays = OverlayFolder(overlay) if overlay else None
    problems = Problems()
    for image, page, pixels in read_named_pages(images, problems):
        layout = segment_page(pixels, method=method, binariser=binariser, leave_out=regions)
        name = image if page is None else f"{image}, page {page}"
        if layout.seems_sideways:
            warn(f"Warning: {name} seems to lie on its side; turn it upright for good crops.")
        if as_json:
            print_json(_record(image, page, pixels, layout))
        else:
            print(f"{name}: {len(layout.lines)} lines, {sum(len(line.words) for line in layout.lines)} words")
        if overlays:
            overlays.save(image, page, draw_overlay(pixels, layout))
        del pixels, layout  # or two pages would be in memory while the next is read
    problems.exit_if_any()


def read_named_pages(images: list[str], problems: Problems) -> Iterator[tuple[str, int | None, "Pixels"]]:
    """Yield each page with its file's name and, if the file has several pages, its number from 1."""
    from jazu.images import count_pages, find_scans, read_page

    for given in images:
        for path in find_scans([Path(given)], problems.report):
            image = given if path == Path(given) else str(path)
            try:
                page_count = count_pages(path)
            except BadFile as error:
                problems.report(BadFile(image, error.cause))
                continue
            for index in range(page_count):
                page = index + 1 if page_count > 1 else None
                try:
                    yield image, page, read_page(path, index)
                except BadFile as error:
                    problems.report(BadFile(image, f"page {page}: {error.cause}" if page else error.cause))


def _record(image: str, page: int | None, pixels: "Pixels", layout: "Layout") -> dict[str, object]:
    return {
        "image": image,
        **({"page": page} if page else {}),
        "width": pixels.shape[1],
        "height": pixels.shape[0],
        "lines": [{"box": line.box, "words": [{"box": word.box} for word in line.words]} for line in layout.lines],
    }


class OverlayFolder:
    """Names overlays after their scans, and keeps apart scans of one name from different folders."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.taken: set[str] = set()

    def save(self, image: str, page: int | None, overlay: "Pixels") -> None:
        from jazu.images import encode_jpeg

        stem = name = Path(image).stem + (f"-page-{page}" if page else "")
        copies = 1
        while name.casefold() in self.taken:
            copies += 1
            name = f"{stem}-{copies}"
        self.taken.add(name.casefold())
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            # The suffix keeps an overlay from replacing its scan when both are in one folder.
            (self.folder / f"{name}.overlay.jpg").write_bytes(encode_jpeg(overlay, quality=85))
        except OSError as error:
            raise JazuError(f"Overlays cannot be written to {self.folder}: {error.strerror}.") from error
