"""ALTO 4: whole pages, with lines and word boxes."""

from xml.etree.ElementTree import Element, SubElement

from jazu.datasets.entries import UnusableLabel
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Unit
from jazu.datasets.formats.labelled_pages import Box, LabelledPage, baseline, box_around, corners
from jazu.datasets.formats.xml_pages import (
    Outlined,
    PageDescription,
    confidence_attribute,
    number_in,
    points_attribute,
    points_in,
    write_xml_pages,
    xml_importer,
)
from jazu.messages import Message

_ALTO_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"


def _describe(page: LabelledPage) -> Element:
    root = Element("alto", xmlns=_ALTO_NAMESPACE)
    description = SubElement(root, "Description")
    SubElement(description, "MeasurementUnit").text = "pixel"
    SubElement(SubElement(description, "sourceImageInformation"), "fileName").text = page.image_name
    size = {"WIDTH": str(page.width), "HEIGHT": str(page.height)}
    sheet = SubElement(SubElement(root, "Layout"), "Page", size, ID="page", PHYSICAL_IMG_NR="1")
    space = SubElement(sheet, "PrintSpace", _place((0, 0, page.width, page.height)))
    block = _outlined(space, "TextBlock", box_around([word for line in page.lines for word in line]), ID="region")
    for words in page.lines:
        line = _outlined(
            block,
            "TextLine",
            box_around(words),
            ID=f"line_{words[0].id}",
            BASELINE=points_attribute(baseline(words), " "),
        )
        for number, word in enumerate(words):
            if number:
                SubElement(line, "SP")
            SubElement(
                line,
                "String",
                _place(word.box) | confidence_attribute("WC", word),
                ID=f"word_{word.id}",
                CONTENT=word.text,
            )
    return root


def _outlined(parent: Element, tag: str, box: Box, **attributes: str) -> Element:
    element = SubElement(parent, tag, _place(box) | attributes)
    SubElement(SubElement(element, "Shape"), "Polygon", POINTS=points_attribute(corners(box), " "))
    return element


def _place(box: Box) -> dict[str, str]:
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), map(str, box), strict=True))


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    write_xml_pages(folder, contents.pages, _describe)


def _read(root: Element) -> PageDescription:
    sheets = root.findall(".//{*}Page")
    if len(sheets) != 1:
        raise UnusableLabel(Message("bad_dataset.not_one_page", count=len(sheets)))
    size = number_in(sheets[0], "WIDTH"), number_in(sheets[0], "HEIGHT")
    if root.findtext(".//{*}MeasurementUnit", "pixel").strip() != "pixel" and not all(size):
        raise UnusableLabel(Message("bad_dataset.no_unit"))
    lines = []
    for line in sheets[0].iterfind(".//{*}TextLine"):
        words = [_part(word, word.get("CONTENT", "")) for word in line.iterfind("{*}String")]
        text = " ".join(word.text for word in words) + "".join(it.get("CONTENT", "") for it in line.iterfind("{*}HYP"))
        # eScriptorium gives a line's whole text as one String, whose box is coarser than the line's polygon.
        is_whole = len(words) == 1 and not words[0].id.startswith("word_")
        lines.append((_part(line, text), [] if is_whole else words))
    return PageDescription(root.findtext(".//{*}fileName", "").strip(), size, lines)


def _part(element: Element, text: str) -> Outlined:
    polygon = element.find("{*}Shape/{*}Polygon")
    box = [round(number_in(element, name)) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")]
    outline = points_in(polygon.get("POINTS", "")) if polygon is not None else corners(box) * all(box[2:])
    return Outlined(element.get("ID", ""), text, outline)


FORMAT = Format(
    "alto",
    Exporter("Whole pages, for eScriptorium and kraken", _write, Unit.PAGES),
    xml_importer("ALTO", "alto", _read),
)
