"""What the XML formats share: an image and an XML file for each page, and a list of the pages of each split."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, indent, tostring

from defusedxml import DefusedXmlException, ElementTree

from jazu.datasets.entries import Position, UnusableLabel
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import Importer, ListedLabel, Listing, OnError
from jazu.datasets.formats.labelled_pages import LabelledPage, PagePart, PlacedWord, Point
from jazu.datasets.importing.folders import in_natural_order, open_file, start_of
from jazu.datasets.importing.image_files import ImageFiles
from jazu.datasets.splits import SPLITS
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.tables import TableOptions

MAX_XML_MB = 50
_NUMBER = re.compile(r"-?\d{1,9}(?:\.\d+)?")


class Outlined(NamedTuple):
    id: str
    text: str
    outline: Sequence[Point]


class PageDescription(NamedTuple):
    image: str
    size: Point  # 0 where it is not given
    lines: list[tuple[Outlined, list[Outlined]]]  # each with its words


def number_in(element: Element, attribute: str) -> float:
    return float(found[0]) if (found := _NUMBER.match(element.get(attribute, "").strip())) else 0


def points_in(text: str) -> list[Point]:
    numbers = list(map(float, _NUMBER.findall(text)))
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def xml_importer(title: str, root_tag: str, read: Callable[[Element], PageDescription]) -> Importer:
    root = re.compile(rf"<(?:\w+:)?{root_tag}\b")

    def find(inside: Mapping[str, Path]) -> list[Path]:
        files = in_natural_order([path for name, path in inside.items() if name.endswith(".xml")])
        starts = {path: start_of(path) for path in files}
        own = [path for path in files if root.search(starts[path])]
        # An empty file is taken along, so that it is reported.
        return own and [path for path in files if root.search(starts[path]) or not starts[path]]

    def open_pages(files: list[Path], _: TableOptions, images: ImageFiles) -> Iterator[Listing]:
        def labels(on_error: OnError) -> Iterator[ListedLabel]:
            for path in files:
                try:
                    page = read(_parsed(path))
                    yield from _labels(path, page, _image_of(path, page, images))
                except UnusableLabel as error:
                    on_error(BadFile(path, error.message))
                except BadFile as error:
                    on_error(error)

        about = f"{len(files)} {title} files; words are cut out where they have an outline and a text, else lines"
        yield Listing(files[0].parent, about, labels)

    return Importer(find, open_pages, layouts=(f"{title} XML",), covers_subfolders=False)


def _parsed(path: Path) -> Element:
    with open_file(path) as file:
        if file.seek(0, io.SEEK_END) > MAX_XML_MB * 2**20:
            raise UnusableLabel(Message("bad_dataset.large_xml", most=MAX_XML_MB))
        file.seek(0)
        try:
            return ElementTree.fromstring(file.read())
        except DefusedXmlException:
            raise UnusableLabel(Message("bad_dataset.entities")) from None
        except (ParseError, LookupError, ValueError) as error:  # The last two are for encodings that the parser lacks.
            raise UnusableLabel(Message("bad_dataset.not_xml", detail=str(error))) from None


def _image_of(path: Path, page: PageDescription, images: ImageFiles) -> str:
    """Tools rename and convert images, and leave the old name in the XML."""
    given = PureWindowsPath(page.image)
    for name in filter(None, (page.image, given.name, given.stem, path.stem)):
        with suppress(UnusableLabel):
            images.find(name)
            return name
    return images.find(page.image or path.stem)


def _labels(path: Path, page: PageDescription, image: str) -> Iterator[ListedLabel]:
    size = page.size if min(page.size) > 0 else None
    for line_number, (line, words) in enumerate(page.lines, start=1):
        by_words = any(word.text.strip() and word.outline for word in words)
        for number, part in enumerate(words if by_words else [line]):
            if part.text.strip():
                name = part.id or f"line {line_number}" + f" word {number + 1}" * by_words
                key = "in_file.word" if by_words else "in_file.line"
                place = partial(Message, key, line=line_number, number=number + 1 if by_words else line_number)
                yield ListedLabel(
                    path,
                    partial(str, part.id) if part.id else place,
                    image,
                    part.text,
                    problem="" if part.outline else Message("bad_label.no_outline"),
                    key=name.removeprefix("word_"),
                    part=PagePart(part.outline, size),
                    position=Position(path, line_number, number),
                )


def write_xml_pages(
    folder: ExportFolder, pages: Iterable[LabelledPage], describe: Callable[[LabelledPage], Element], prefix: str = ""
) -> None:
    with ExitStack() as stack:
        lists = {split: stack.enter_context(folder.text(f"{split}.txt")) for split in SPLITS}
        for page in pages:
            folder.write(page.image_name, page.jpeg)
            root = describe(page)
            indent(root)
            folder.write(f"{prefix}{page.name}.xml", tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n")
            if page.split:
                lists[page.split].write(f"{prefix}{page.name}.xml\n")


def confidence_attribute(name: str, word: PlacedWord) -> dict[str, str]:
    return {} if word.confidence is None else {name: f"{word.confidence:.4f}"}


def points_attribute(points: list[tuple[int, int]], between: str = ",") -> str:
    return " ".join(f"{x}{between}{y}" for x, y in points)
