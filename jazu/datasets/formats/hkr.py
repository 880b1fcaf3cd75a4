"""HKR: the layout of KOHTD, but a record's `name` has no extension. KOHTD's importer reads both."""

from functools import partial

from jazu.datasets.formats import kohtd
from jazu.datasets.formats.interface import Exporter, Format

FORMAT = Format("hkr", Exporter("The same, as HKR names them", partial(kohtd.write, name_suffix="")))
