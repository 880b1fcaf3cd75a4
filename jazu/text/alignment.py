"""Lines up several versions of one text, so that they can be compared place by place."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

AlignedItems = list[str]  # one item from each version; "" where a version has none
MOST_ITEMS_AT_ONCE = 200


def align(versions: Sequence[Sequence[str]]) -> list[AlignedItems]:
    """Add the versions, of words or of characters, one by one at the least cost. Give the most trusted first."""
    from jazu.text.alignment_kernel import with_versions  # numba is slow to import

    distinct = list(dict.fromkeys(chain.from_iterable(versions)))
    numbers = {item: number for number, item in enumerate(distinct)}
    columns = np.empty((0, 0), np.int64)
    # One table of distances is quickest, but that of many long versions would not fit in memory.
    for added in [versions] if len(distinct) <= MOST_ITEMS_AT_ONCE else [[version] for version in versions]:
        items = list(chain.from_iterable(added))
        own = np.fromiter(map(numbers.__getitem__, items), np.int64, len(items))
        distances = _distances(distinct, distinct)[own] if added is versions else _distances(items, distinct)
        columns = with_versions(columns, own, np.fromiter(map(len, added), np.int64), distances)
    return np.array([*distinct, ""], object)[columns].tolist()


def differences(text: str, other: str) -> list[tuple[str, bool]]:
    """Cut `text` into pieces, each with whether it differs from `other`. An empty piece marks something missing."""
    return [(text[op.src_start : op.src_end], op.tag != "equal") for op in Levenshtein.opcodes(text, other)]


def substitutions(written: str, typed: str) -> list[tuple[str, str]]:
    """Each piece of `written` that was changed, with what stands in its place. Either may be empty."""
    edits = (op for op in Levenshtein.opcodes(written, typed) if op.tag != "equal")
    return [(written[op.src_start : op.src_end], typed[op.dest_start : op.dest_end]) for op in edits]


def _distances(items: list[str], others: list[str]) -> NDArray[np.float64]:
    return cdist(items, others, scorer=Levenshtein.normalized_distance, dtype=np.float64)
