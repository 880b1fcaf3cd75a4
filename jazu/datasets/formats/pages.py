"""PAGE XML (2019) and ALTO 4: whole pages, with lines and word boxes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from statistics import median
from xml.etree.ElementTree import Element, SubElement, indent, tostring

_PAGE_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_ALTO_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
# Tails reach below the baseline, and small marks float above it, so it is put this far up a typical word.
BASELINE_ABOVE_BOTTOM_IN_HEIGHTS = 0.15

Box = Sequence[int]


@dataclass(frozen=True)
class PlacedWord:
    id: int
    box: Box
    text: str
    confidence: float | None


@dataclass(frozen=True)
class LabelledPage:
    image_name: str
    width: int
    height: int
    created_at: datetime
    lines: list[list[PlacedWord]]  # each is fully labelled


def page_xml(page: LabelledPage) -> bytes:
    root = Element("PcGts", xmlns=_PAGE_NAMESPACE)
    metadata = SubElement(root, "Metadata")
    moment = page.created_at.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    for name, value in (("Creator", "jazu"), ("Created", moment), ("LastChange", moment)):
        SubElement(metadata, name).text = value
    sheet = SubElement(
        root, "Page", imageFilename=page.image_name, imageWidth=str(page.width), imageHeight=str(page.height)
    )
    region = SubElement(sheet, "TextRegion", id="region")
    SubElement(region, "Coords", points=_points(_corners(_around([word for line in page.lines for word in line]))))
    for words in page.lines:
        line = SubElement(region, "TextLine", id=f"line_{words[0].id}")
        SubElement(line, "Coords", points=_points(_corners(_around(words))))
        SubElement(line, "Baseline", points=_points(_baseline(words)))
        for word in words:
            element = SubElement(line, "Word", id=f"word_{word.id}")
            SubElement(element, "Coords", points=_points(_corners(word.box)))
            SubElement(SubElement(element, "TextEquiv", _confidence("conf", word)), "Unicode").text = word.text
        SubElement(SubElement(line, "TextEquiv"), "Unicode").text = " ".join(word.text for word in words)
    return _as_bytes(root)


def alto(page: LabelledPage) -> bytes:
    root = Element("alto", xmlns=_ALTO_NAMESPACE)
    description = SubElement(root, "Description")
    SubElement(description, "MeasurementUnit").text = "pixel"
    SubElement(SubElement(description, "sourceImageInformation"), "fileName").text = page.image_name
    size = {"WIDTH": str(page.width), "HEIGHT": str(page.height)}
    sheet = SubElement(SubElement(root, "Layout"), "Page", size, ID="page", PHYSICAL_IMG_NR="1")
    space = SubElement(sheet, "PrintSpace", _place((0, 0, page.width, page.height)))
    block = _outlined(space, "TextBlock", _around([word for line in page.lines for word in line]), ID="region")
    for words in page.lines:
        line = _outlined(
            block, "TextLine", _around(words), ID=f"line_{words[0].id}", BASELINE=_points(_baseline(words), " ")
        )
        for number, word in enumerate(words):
            if number:
                SubElement(line, "SP")
            SubElement(
                line, "String", _place(word.box) | _confidence("WC", word), ID=f"word_{word.id}", CONTENT=word.text
            )
    return _as_bytes(root)


def _outlined(parent: Element, tag: str, box: Box, **attributes: str) -> Element:
    element = SubElement(parent, tag, _place(box) | attributes)
    SubElement(SubElement(element, "Shape"), "Polygon", POINTS=_points(_corners(box), " "))
    return element


def _place(box: Box) -> dict[str, str]:
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), map(str, box), strict=True))


def _confidence(name: str, word: PlacedWord) -> dict[str, str]:
    return {} if word.confidence is None else {name: f"{word.confidence:.4f}"}


def _around(words: list[PlacedWord]) -> Box:
    left, top = (min(word.box[axis] for word in words) for axis in (0, 1))
    right, bottom = (max(word.box[axis] + word.box[axis + 2] for word in words) for axis in (0, 1))
    return left, top, right - left, bottom - top


def _corners(box: Box) -> list[tuple[int, int]]:
    left, top, right, bottom = box[0], box[1], box[0] + box[2] - 1, box[1] + box[3] - 1
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def _baseline(words: list[PlacedWord]) -> list[tuple[int, int]]:
    """From the left half's height to the right half's, which follows a slanted line."""
    left, _, width, _ = _around(words)
    half = (len(words) + 1) // 2
    heights = (
        round(median(word.box[1] + word.box[3] * (1 - BASELINE_ABOVE_BOTTOM_IN_HEIGHTS) - 1 for word in part))
        for part in (words[:half], words[-half:])
    )
    return list(zip((left, left + width - 1), (max(0, height) for height in heights), strict=True))


def _points(points: list[tuple[int, int]], between: str = ",") -> str:
    return " ".join(f"{x}{between}{y}" for x, y in points)


def _as_bytes(root: Element) -> bytes:
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"
