"""`jazu segment`: lines and words of scans, with no database."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import JsonFlag, Problems, print_json, warn
from jazu.cli.project import settings_for
from jazu.cli.reading_options import alphabet_in_settings
from jazu.errors import BadFile, JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.images import Pixels
    from jazu.segmentation import Layout, Word

KeepAllFlag = Annotated[bool, typer.Option("--keep-all", help="Set nothing aside: keep formulas, numbers and print.")]
LONGEST_NAME_BYTES = 200  # file systems take 255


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
    crops: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each word's and each line's image into this folder.")
    ] = None,
    keep_all: KeepAllFlag = False,
) -> None:
    """Find the lines and words of pages, without storing anything."""
    from jazu.recognizer.cut_reader import cut_reader_for
    from jazu.segmentation import Region, draw_overlay, segment_page
    from jazu.text.file_encoding import printable

    regions = [Region.parse(text) for text in leave_out or ()]
    reader, keep_all = cut_reader_for(alphabet_in_settings(None)), keep_all or settings_for(None).keep_all
    names, problems = OutputNames(), Problems()
    for image, page, pixels in read_named_pages(images, problems):
        layout = segment_page(
            pixels, method=method, binariser=binariser, leave_out=regions, reader=reader, keep_all=keep_all
        )
        name = image if page is None else f"{image}, page {page}"
        if layout.seems_sideways:
            warn(f"Warning: {name} seems to lie on its side; turn it upright for good crops.")
        elif not layout.lines:
            warn(f"Warning: {name} has no words that could be found.")
        if as_json:
            print_json(_record(image, page, pixels, layout))
        else:
            print(f"{printable(name)}: {_summary(layout)}")
        stem = names.new(image, page)
        if overlay:  # The suffix keeps an overlay from replacing its scan when both are in one folder.
            _save(overlay / f"{stem}.overlay.jpg", draw_overlay(layout.pixels, layout), quality=85)
        if crops:
            _save_crops(crops, stem, layout)
        del pixels, layout  # or two pages would be in memory while the next is read
    problems.exit_if_any()


def read_named_pages(images: list[str], problems: Problems) -> Iterator[tuple[str, int | None, "Pixels"]]:
    """Yield each page with its file's name and, if the file has several pages, its number from 1."""
    from jazu.images import count_pages, find_scans, read_page

    for given in images:
        for path in find_scans([Path(given)], problems.report, warn):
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
                    cause = Message("segmentation.on_page", number=page, cause=error.cause) if page else error.cause
                    problems.report(BadFile(image, cause))


def _record(image: str, page: int | None, pixels: "Pixels", layout: "Layout") -> dict[str, object]:
    def boxes(words: Iterable["Word"]) -> list[dict[str, object]]:
        return [{"box": layout.as_given(word.box)} for word in words]

    return {
        "image": image,
        **({"page": page} if page else {}),
        "width": pixels.shape[1],
        "height": pixels.shape[0],
        "turned": layout.turned,
        "lines": [{"box": layout.as_given(line.box), "words": boxes(line.words)} for line in layout.lines],
        "set_aside": boxes(layout.set_aside),
    }


def _summary(layout: "Layout") -> str:
    notes = [f"{len(layout.lines)} lines", f"{sum(len(line.words) for line in layout.lines)} words"]
    notes += [f"{len(layout.set_aside)} set aside"] if layout.set_aside else []
    return ", ".join(notes + ([f"turned by {layout.turned} degrees"] if layout.turned else []))


def _save_crops(folder: Path, stem: str, layout: "Layout") -> None:
    for number, line in enumerate(layout.lines, start=1):
        _save(folder / "lines" / f"{stem}-{number:03}.jpg", layout.crop_line(line))
        for place, word in enumerate(line.words, start=1):
            _save(folder / "words" / f"{stem}-{number:03}-{place:02}.jpg", layout.crop(word))


def _save(path: Path, pixels: "Pixels", quality: int = 95) -> None:
    from jazu.images import encode_jpeg

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(encode_jpeg(pixels, quality))
    except OSError as error:
        raise JazuError(Message("segmentation.cannot_write", folder=path.parent, cause=error.strerror)) from error


class OutputNames:
    """Names images after their scans, and keeps apart scans of one name from different folders."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, image: str, page: int | None) -> str:
        stem = Path(image).stem.encode(errors="surrogateescape")[:LONGEST_NAME_BYTES].decode(errors="ignore") or "scan"
        stem = name = stem + (f"-page-{page}" if page else "")
        copies = 1
        while name.casefold() in self._taken:
            copies += 1
            name = f"{stem}-{copies}"
        self._taken.add(name.casefold())
        return name
