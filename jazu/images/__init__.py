"""Any scan or photo -> upright pixels."""

from jazu.images.loading import count_pages, decode, read_page
from jazu.images.pixels import MAX_PIXELS, Pixels, encode_jpeg, encode_png
from jazu.images.scans import find_scans

__all__ = ["MAX_PIXELS", "Pixels", "count_pages", "decode", "encode_jpeg", "encode_png", "find_scans", "read_page"]
