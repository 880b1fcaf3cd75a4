"""A photo of handwriting -> its text. Nothing is stored."""

from itertools import islice

from jazu.images import Pixels, decode
from jazu.recognizer.batch_reader import BatchReader
from jazu.recognizer.cut_reader import cut_reader_for
from jazu.recognizer.inference.logits import page_text
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.segmentation import Layout, segment_page
from jazu.segmentation.typeset import segment_print


def transcribe(image: bytes, model: ModelFile, language: Language) -> str:
    layout = layout_for(model, decode(image, "photo"), language)
    crops = (layout.crop(word) for line in layout.lines for word in line.words)
    readings = iter(BatchReader(Reader(model), language).read(crops))
    return page_text(islice(readings, len(line.words)) for line in layout.lines)


def layout_for(model: ModelFile, pixels: Pixels, language: Language) -> Layout:
    """A model that reads separate letters is for print. Whoever asks for a page's text wants all of it."""
    if model.decoding == "letters":
        return segment_print(pixels)
    return segment_page(pixels, reader=cut_reader_for(language.alphabet), keep_all=True)
