import pytest

from jazu.images import decode

# The page is one inch square.
WHOLE = "q 72 0 0 72 0 0 cm /{} Do Q "


def pdf(content, form=""):
    def stream(keys, data):
        return f"<<{keys} /Length {len(data)}>> stream\n{data}\nendstream"

    def picture(width, height, keys=""):
        grey = "/Subtype /Image /ColorSpace /DeviceGray /BitsPerComponent 8"
        return stream(f"{grey} /Width {width} /Height {height} {keys}", "x" * width * height)

    names = "/XObject <</Coarse 5 0 R /Scan 6 0 R /Strip 7 0 R /Masked 8 0 R /Form 10 0 R>>"
    objects = [
        "<</Type /Catalog /Pages 2 0 R>>",
        "<</Type /Pages /Kids [3 0 R] /Count 1>>",
        f"<</Type /Page /Parent 2 0 R /MediaBox [0 0 72 72] /Contents 4 0 R /Resources <<{names}>> >>",
        stream("", content),
        picture(50, 50),
        picture(200, 200),
        picture(200, 50),
        picture(50, 50, "/Mask 9 0 R"),
        stream("/Subtype /Image /ImageMask true /Width 304 /Height 304", "pppp\0\0\0\0" * 38 * 38),
        stream(f"/Subtype /Form /BBox [0 0 999 999] /Resources <<{names}>>", form),
    ]
    body = "".join(f"{number} 0 obj {text} endobj\n" for number, text in enumerate(objects, start=1))
    return f"%PDF-1.4\n{body}trailer <</Root 1 0 R>>\n%%EOF".encode()


@pytest.mark.parametrize(
    ("data", "dpi"),
    [
        pytest.param(pdf(WHOLE.format("Scan")), 200, id="a scan"),
        pytest.param(pdf(WHOLE.format("Coarse")), 50, id="a coarse scan"),
        pytest.param(pdf(WHOLE.format("Scan") + "BT 3 Tr /F 9 Tf (ocr) Tj ET"), 200, id="hidden text"),
        pytest.param(pdf("".join(f"q 72 0 0 18 0 {18 * n} cm /Strip Do Q " for n in range(4))), 200, id="strips"),
        pytest.param(pdf(".25 0 0 .25 0 0 cm /Form Do", "288 0 0 288 0 0 cm /Scan Do"), 200, id="a shrunk form"),
        pytest.param(pdf(WHOLE.format("Coarse") + WHOLE.format("Masked")), 300, id="layers"),
        pytest.param(pdf(WHOLE.format("Masked")), 300, id="a sharp mask alone"),
        pytest.param(pdf(WHOLE.format("Coarse") + "9 9 m 30 30 l S"), 300, id="a tablet's ink on coarse paper"),
    ],
)
def test_a_page_is_rendered_as_finely_as_its_writing_needs(data, dpi):
    assert decode(data).shape == (dpi, dpi, 3)
