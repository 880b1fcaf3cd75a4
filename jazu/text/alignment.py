"""Lines up several versions of one text, so that they can be compared place by place."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

Column = list[str]  # one item from each version; "" where a version has none
_GAP_COST = 0.8


def align(versions: Sequence[Sequence[str]]) -> list[Column]:
    """Add the versions, of words or of characters, one by one at the least cost. Give the most trusted first."""
    columns: list[Column] = []
    for count, version in enumerate(versions):
        columns = _add(columns, count, version)
    return columns


def differences(text: str, other: str) -> list[tuple[str, bool]]:
    """Cut `text` into pieces, each with whether it differs from `other`. An empty piece marks something missing."""
    return [(text[op.src_start : op.src_end], op.tag != "equal") for op in Levenshtein.opcodes(text, other)]


def substitutions(written: str, typed: str) -> list[tuple[str, str]]:
    """Each piece of `written` that was changed, with what stands in its place. Either may be empty."""
    edits = (op for op in Levenshtein.opcodes(written, typed) if op.tag != "equal")
    return [(written[op.src_start : op.src_end], typed[op.dest_start : op.dest_end]) for op in edits]


def _add(columns: list[Column], count: int, version: Sequence[str]) -> list[Column]:
    def mismatch(column: Column, item: str) -> float:
        if item in column:
            return 0.0
        return 0.5 + min(Levenshtein.normalized_distance(item, other) for other in column if other)

    skips = [_GAP_COST * sum(map(bool, column)) / count for column in columns]
    costs = [[_GAP_COST * place for place in range(len(version) + 1)]]
    for column, skip in zip(columns, skips, strict=True):
        above, row = costs[-1], [costs[-1][0] + skip]
        for place, item in enumerate(version):
            row.append(min(above[place] + mismatch(column, item), above[place + 1] + skip, row[place] + _GAP_COST))
        costs.append(row)

    merged, left, place = [], len(columns), len(version)
    while left or place:
        if (
            left
            and place
            and costs[left][place] == costs[left - 1][place - 1] + mismatch(columns[left - 1], version[place - 1])
        ):
            left, place = left - 1, place - 1
            merged.append([*columns[left], version[place]])
        elif left and (not place or costs[left][place] == costs[left - 1][place] + skips[left - 1]):
            left -= 1
            merged.append([*columns[left], ""])
        else:
            place -= 1
            merged.append([*[""] * count, version[place]])
    return merged[::-1]
