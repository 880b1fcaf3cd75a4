"""A photo of handwriting -> its text. Nothing is stored."""

from jazu.images import decode
from jazu.recognizer.look import page_text
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.segmentation import segment_page


def transcribe(image: bytes, model: ModelFile) -> str:
    layout, reader = segment_page(decode(image, "photo")), Reader(model)
    return page_text(reader.read(layout.crop(word) for word in line.words) for line in layout.lines)
