"""PAGE XML (2019 and 2013): whole pages, with lines and word boxes."""

from datetime import UTC
from xml.etree.ElementTree import Element, SubElement

from jazu.datasets.entries import UnusableLabel
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Unit
from jazu.datasets.formats.labelled_pages import LabelledPage, baseline, box_around, corners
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

_PAGE_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/{}-07-15"


def _describe(page: LabelledPage, year: int = 2019) -> Element:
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
        region, "Coords", points=points_attribute(corners(box_around([word for line in page.lines for word in line])))
    )
    for words in page.lines:
        line = SubElement(region, "TextLine", id=f"line_{words[0].id}")
        SubElement(line, "Coords", points=points_attribute(corners(box_around(words))))
        SubElement(line, "Baseline", points=points_attribute(baseline(words)))
        for word in words:
            element = SubElement(line, "Word", id=f"word_{word.id}")
            SubElement(element, "Coords", points=points_attribute(corners(word.box)))
            SubElement(SubElement(element, "TextEquiv", confidence_attribute("conf", word)), "Unicode").text = word.text
        SubElement(SubElement(line, "TextEquiv"), "Unicode").text = " ".join(word.text for word in words)
    return root


def _write(folder: ExportFolder, contents: ExportContents) -> None:
    write_xml_pages(folder, contents.pages, _describe)


def _write_2013(folder: ExportFolder, contents: ExportContents) -> None:
    """Transkribus looks for a page's XML in a folder of this name, beside the image."""
    folder.make_folders("page")
    write_xml_pages(folder, contents.pages, lambda page: _describe(page, 2013), "page/")


def _read(root: Element) -> PageDescription:
    sheet = root.find("{*}Page")
    if sheet is None:
        raise UnusableLabel(Message("bad_dataset.no_page"))
    lines = [
        (_outlined(line), list(map(_outlined, line.iterfind("{*}Word")))) for line in sheet.iterfind(".//{*}TextLine")
    ]
    size = number_in(sheet, "imageWidth"), number_in(sheet, "imageHeight")
    return PageDescription(sheet.get("imageFilename", ""), size, lines)


def _outlined(element: Element) -> Outlined:
    """Of several texts, the one with the lowest index is the main one."""
    texts = sorted(element.iterfind("{*}TextEquiv"), key=lambda text: number_in(text, "index"))
    outline = [point for coords in element.iterfind("{*}Coords") for point in points_in(coords.get("points", ""))]
    before_2013 = [(number_in(point, "x"), number_in(point, "y")) for point in element.iterfind("{*}Coords/{*}Point")]
    return Outlined(element.get("id", ""), texts[0].findtext("{*}Unicode", "") if texts else "", outline or before_2013)


FORMAT = Format(
    "page-xml",
    Exporter("Whole pages, for Transkribus and kraken", _write, Unit.PAGES),
    xml_importer("PAGE", "PcGts", _read),
)
FORMAT_2013 = Format("page-xml-2013", Exporter("The same, in the older schema of Transkribus", _write_2013, Unit.PAGES))
