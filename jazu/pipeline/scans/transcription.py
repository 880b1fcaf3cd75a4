"""A photo of handwriting -> its text. Nothing is stored."""

from jazu.images import Pixels, decode
from jazu.recognizer.inference.logits import page_text
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.segmentation import Layout, segment_page
from jazu.segmentation.other_methods.typeset import segment_print


def transcribe(image: bytes, model: ModelFile) -> str:
    layout, reader = layout_for(model, decode(image, "photo")), Reader(model)
    return page_text(reader.read(layout.crop(word) for word in line.words) for line in layout.lines)


def layout_for(model: ModelFile, pixels: Pixels) -> Layout:
    """A model that reads separate letters is for print."""
    return segment_print(pixels) if model.decoding == "letters" else segment_page(pixels)
