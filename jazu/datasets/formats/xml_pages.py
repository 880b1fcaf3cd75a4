"""PAGE XML (2019 and 2013) and ALTO 4: whole pages, with lines and word boxes.

Both have an image and an XML file for each page, and a list of the pages of each split. Only their elements differ.
"""

import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from datetime import UTC
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from defusedxml import DefusedXmlException, ElementTree

from jazu.datasets.entries import Position, UnusableLabel
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import (
    ExportContents,
    Exporter,
    Format,
    Importer,
    ListedLabel,
    Listing,
    OnError,
    Unit,
)
from jazu.datasets.formats.labelled_pages import (
    LabelledPage,
    PagePart,
    PlacedWord,
    Point,
    Rectangle,
    baseline,
    box_around,
    corners,
)
from jazu.datasets.importing.folders import in_natural_order, open_file, start_of
from jazu.datasets.importing.image_files import ImageFiles
from jazu.datasets.splits import SPLITS
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.tables import TableOptions

MAX_XML_MB = 50
_PAGE_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/{}-07-15"
_ALTO_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_NUMBER = re.compile(r"-?\d{1,9}(?:\.\d+)?")


class _Outlined(NamedTuple):
    id: str
    text: str
    outline: Sequence[Point]


class _PageDescription(NamedTuple):
    image: str
    size: Point  # 0 where it is not given
    lines: list[tuple[_Outlined, list[_Outlined]]]  # each with its words


def _number_in(element: Element, attribute: str) -> float:
    return float(found[0]) if (found := _NUMBER.match(element.get(attribute, "").strip())) else 0


def _points_in(text: str) -> list[Point]:
    numbers = list(map(float, _NUMBER.findall(text)))
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def _xml_importer(title: str, root_tag: str, read: Callable[[Element], _PageDescription]) -> Importer:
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


def _image_of(path: Path, page: _PageDescription, images: ImageFiles) -> str:
    """Tools rename and convert images, and leave the old name in the XML."""
    given = PureWindowsPath(page.image)
    for name in filter(None, (page.image, given.name, given.stem, path.stem)):
        with suppress(UnusableLabel):
            images.find(name)
            return name
    return images.find(page.image or path.stem)


def _labels(path: Path, page: _PageDescription, image: str) -> Iterator[ListedLabel]:
    size = page.size if min(page.size) > 0 else None
    for line_number, (line, words) in enumerate(page.lines, start=1):
        by_words = any(word.text.strip() and word.outline for word in words)
        for number, part in enumerate(words if by_words else [line]):
            if part.text.strip():
                name = part.id or f"line {line_number}" + f" word {number + 1}" * by_words
                place_key = "in_file.word" if by_words else "in_file.line"
                place = partial(Message, place_key, number=line_number, word=number + 1)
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


def _write(
    describe: Callable[[LabelledPage], Element], prefix: str, folder: ExportFolder, contents: ExportContents
) -> None:
    folder.make_folders(prefix)
    with ExitStack() as stack:
        lists = {split: stack.enter_context(folder.text(f"{split}.txt")) for split in SPLITS}
        for page in contents.pages:
            folder.write(page.image_name, page.jpeg)
            root = describe(page)
            indent(root)
            folder.write(f"{prefix}{page.name}.xml", tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n")
            if page.split:
                lists[page.split].write(f"{prefix}{page.name}.xml\n")


def _confidence_attribute(name: str, word: PlacedWord) -> dict[str, str]:
    return {} if word.confidence is None else {name: f"{word.confidence:.4f}"}


def _points_attribute(points: list[tuple[int, int]], between: str = ",") -> str:
    return " ".join(f"{x}{between}{y}" for x, y in points)


def _describe_page(page: LabelledPage, year: int = 2019) -> Element:
    root = Element("PcGts", xmlns=_PAGE_NAMESPACE.format(year))
    metadata = SubElement(root, "Metadata")
    moment = page.created_at.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    for name, value in (("Creator", "jazu"), ("Created", moment), ("LastChange", moment)):
        SubElement(metadata, name).text = value
    sheet = SubElement(
        root, "Page", imageFilename=page.image_name, imageWidth=str(page.width), imageHeight=str(page.height)
    )
    region = SubElement(sheet, "TextRegion", id="region")
    SubElement(
        region, "Coords", points=_points_attribute(corners(box_around([word for line in page.lines for word in line])))
    )
    for words in page.lines:
        line = SubElement(region, "TextLine", id=f"line_{words[0].id}")
        SubElement(line, "Coords", points=_points_attribute(corners(box_around(words))))
        SubElement(line, "Baseline", points=_points_attribute(baseline(words)))
        for word in words:
            element = SubElement(line, "Word", id=f"word_{word.id}")
            SubElement(element, "Coords", points=_points_attribute(corners(word.box)))
            SubElement(
                SubElement(element, "TextEquiv", _confidence_attribute("conf", word)), "Unicode"
            ).text = word.text
        SubElement(SubElement(line, "TextEquiv"), "Unicode").text = " ".join(word.text for word in words)
    return root


def _read_page(root: Element) -> _PageDescription:
    sheet = root.find("{*}Page")
    if sheet is None:
        raise UnusableLabel(Message("bad_dataset.no_page"))
    lines = [
        (_page_part(line), list(map(_page_part, line.iterfind("{*}Word")))) for line in sheet.iterfind(".//{*}TextLine")
    ]
    size = _number_in(sheet, "imageWidth"), _number_in(sheet, "imageHeight")
    return _PageDescription(sheet.get("imageFilename", ""), size, lines)


def _page_part(element: Element) -> _Outlined:
    """Of several texts, the one with the lowest index is the main one."""
    texts = sorted(element.iterfind("{*}TextEquiv"), key=lambda text: _number_in(text, "index"))
    outline = [point for coords in element.iterfind("{*}Coords") for point in _points_in(coords.get("points", ""))]
    before_2013 = [(_number_in(point, "x"), _number_in(point, "y")) for point in element.iterfind("{*}Coords/{*}Point")]
    return _Outlined(
        element.get("id", ""), texts[0].findtext("{*}Unicode", "") if texts else "", outline or before_2013
    )


def _describe_alto(page: LabelledPage) -> Element:
    root = Element("alto", xmlns=_ALTO_NAMESPACE)
    description = SubElement(root, "Description")
    SubElement(description, "MeasurementUnit").text = "pixel"
    SubElement(SubElement(description, "sourceImageInformation"), "fileName").text = page.image_name
    size = {"WIDTH": str(page.width), "HEIGHT": str(page.height)}
    sheet = SubElement(SubElement(root, "Layout"), "Page", size, ID="page", PHYSICAL_IMG_NR="1")
    space = SubElement(sheet, "PrintSpace", _alto_box((0, 0, page.width, page.height)))
    block = _alto_element(space, "TextBlock", box_around([word for line in page.lines for word in line]), ID="region")
    for words in page.lines:
        line = _alto_element(
            block,
            "TextLine",
            box_around(words),
            ID=f"line_{words[0].id}",
            BASELINE=_points_attribute(baseline(words), " "),
        )
        for number, word in enumerate(words):
            if number:
                SubElement(line, "SP")
            SubElement(
                line,
                "String",
                _alto_box(word.box) | _confidence_attribute("WC", word),
                ID=f"word_{word.id}",
                CONTENT=word.text,
            )
    return root


def _alto_element(parent: Element, tag: str, box: Rectangle, **attributes: str) -> Element:
    element = SubElement(parent, tag, _alto_box(box) | attributes)
    SubElement(SubElement(element, "Shape"), "Polygon", POINTS=_points_attribute(corners(box), " "))
    return element


def _alto_box(box: Rectangle) -> dict[str, str]:
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), map(str, box), strict=True))


def _read_alto(root: Element) -> _PageDescription:
    sheets = root.findall(".//{*}Page")
    if len(sheets) != 1:
        raise UnusableLabel(Message("bad_dataset.not_one_page", count=len(sheets)))
    size = _number_in(sheets[0], "WIDTH"), _number_in(sheets[0], "HEIGHT")
    if root.findtext(".//{*}MeasurementUnit", "pixel").strip() != "pixel" and not all(size):
        raise UnusableLabel(Message("bad_dataset.no_unit"))
    lines = []
    for line in sheets[0].iterfind(".//{*}TextLine"):
        words = [_alto_part(word, word.get("CONTENT", "")) for word in line.iterfind("{*}String")]
        text = " ".join(word.text for word in words) + "".join(it.get("CONTENT", "") for it in line.iterfind("{*}HYP"))
        # eScriptorium gives a line's whole text as one String, whose box is coarser than the line's polygon.
        is_whole = len(words) == 1 and not words[0].id.startswith("word_")
        lines.append((_alto_part(line, text), [] if is_whole else words))
    return _PageDescription(root.findtext(".//{*}fileName", "").strip(), size, lines)


def _alto_part(element: Element, text: str) -> _Outlined:
    polygon = element.find("{*}Shape/{*}Polygon")
    box = [round(_number_in(element, name)) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")]
    outline = _points_in(polygon.get("POINTS", "")) if polygon is not None else corners(box) * all(box[2:])
    return _Outlined(element.get("ID", ""), text, outline)


# Transkribus looks for a page's XML in a folder of this name, beside the image.
_write_2013 = partial(_write, partial(_describe_page, year=2013), "page/")
PAGE = Format(
    "page-xml",
    Exporter("Whole pages, for Transkribus and kraken", partial(_write, _describe_page, ""), Unit.PAGES),
    _xml_importer("PAGE", "PcGts", _read_page),
)
PAGE_2013 = Format("page-xml-2013", Exporter("The same, in the older schema of Transkribus", _write_2013, Unit.PAGES))
ALTO = Format(
    "alto",
    Exporter("Whole pages, for eScriptorium and kraken", partial(_write, _describe_alto, ""), Unit.PAGES),
    _xml_importer("ALTO", "alto", _read_alto),
)
