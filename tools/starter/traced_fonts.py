"""Other people's letter forms: the middle lines of a handwriting font's glyphs, as pen strokes."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from fontTools.ttLib import TTFont, TTLibError
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from jazu.errors import BadFile, JazuError
from jazu.recognizer.synthetic.glyphs import X_HEIGHT, Glyph, Knot, Points, glyphs
from jazu.recognizer.synthetic.writer import LetterForms

# Web fonts come as one file for each script, such as caveat-cyrillic-ext-400-normal.woff.
SUBSETS = ("cyrillic", "cyrillic-ext", "latin", "latin-ext")
# Latin letters, and the Cyrillic ones that are written in the same way. A Latin font lends them its forms.
LENT_TO = dict(zip("aeocpxyunmgihABEKMHOPCTX", "аеосрхуиптдіһАВЕКМНОРСТХ", strict=True))
FONT_SIZE_PX = 120
# Lengths from here on are in tenths of a small letter's height.
KNOT_SPACING = 2.6
SHORTEST_BRANCH = 1.3
_AROUND = [(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)]

Pixel = tuple[int, int]


def trace_fonts(folder: Path) -> list[LetterForms]:
    """The forms of each family whose `@fontsource` package lies anywhere in the folder; its italic, if it has one."""
    found = sorted(folder.rglob("*-latin-400-*.woff"), reverse=True)
    families = sorted({path.parent: path for path in found}.values())
    if not families:
        raise BadFile(folder, "there is no @fontsource package in this folder")
    return [
        _trace_family([path.with_name(path.name.replace("-latin-", f"-{subset}-")) for subset in SUBSETS])
        for path in families
    ]


def _trace_family(paths: list[Path]) -> LetterForms:
    inks = {letter: ink for path in paths if path.exists() for letter, ink in _rendered(path)}
    x_height = float(np.median([cv2.boundingRect(inks[letter])[3] for letter in "aceomnu"]))
    # The pen's middle line stays half a stroke inside the glyph.
    stroke = float(inks["o"].sum() / len(_skeleton(inks["o"])))
    slant = float(np.median([_slant(inks[letter]) for letter in "lihn"]))
    forms = {}
    for letter, ink in inks.items():
        strokes = []
        for path in _paths(_skeleton(ink)):
            rows, columns = np.array(path, float).T
            heights = 2 * FONT_SIZE_PX - stroke / 2 - rows
            strokes.append(np.column_stack([columns - slant * heights, heights]) * X_HEIGHT / (x_height - stroke))
        if strokes := _without_spurs(strokes):
            forms[letter] = _glyph([_knots(points) for points in strokes], joins=letter.isalpha())
    return {LENT_TO[letter]: form for letter, form in forms.items() if letter in LENT_TO} | forms


def _rendered(path: Path) -> Iterator[tuple[str, NDArray[np.uint8]]]:
    try:
        with TTFont(path) as tables:
            present = set(map(chr, tables.getBestCmap()))
        font = ImageFont.truetype(path, FONT_SIZE_PX)
    except (OSError, TTLibError) as error:
        raise BadFile(path, "this is not a font, or it is damaged") from error
    for letter in sorted(filter(str.isalnum, present & glyphs().keys())):
        canvas = Image.new("L", (3 * FONT_SIZE_PX, 3 * FONT_SIZE_PX))
        ImageDraw.Draw(canvas).text((FONT_SIZE_PX // 2, 2 * FONT_SIZE_PX), letter, font=font, fill=255, anchor="ls")
        yield letter, (np.asarray(canvas) > 80).astype(np.uint8)


def _slant(ink: NDArray[np.uint8]) -> float:
    """The shear that stacks the most ink into the fewest columns."""
    rows, columns = np.nonzero(ink)
    slants = np.linspace(-0.3, 1, 27)
    return float(
        max(slants, key=lambda slant: (np.bincount((columns + slant * rows + len(ink)).astype(int)) ** 2).sum())
    )


def _skeleton(ink: NDArray[np.uint8]) -> set[Pixel]:
    try:
        from skimage.morphology import skeletonize
    except ModuleNotFoundError as error:
        raise JazuError("Tracing fonts needs scikit-image: run pip install scikit-image.") from error
    left, top, width, height = cv2.boundingRect(ink)
    thin = skeletonize(ink[top : top + height, left : left + width].astype(bool)) if width else []
    return {(top + row, left + column) for row, column in np.argwhere(thin).tolist()}


def _paths(pixels: set[Pixel]) -> Iterator[list[Pixel]]:
    """Walk every link between neighbouring pixels once, from the line's ends first, and straight on at a fork."""
    links: defaultdict[Pixel, set[Pixel]] = defaultdict(set)
    for row, column in pixels:
        for down, right in _AROUND:
            cuts_a_corner = down and right and {(row + down, column), (row, column + right)} & pixels
            if (row + down, column + right) in pixels and not cuts_a_corner:
                links[row, column].add((row + down, column + right))
    yield from ([pixel, (pixel[0] + 1, pixel[1])] for pixel in sorted(pixels - links.keys()))
    while unfinished := [pixel for pixel in links if links[pixel]]:
        path = [min(unfinished, key=lambda pixel: (len(links[pixel]) != 1, pixel[1], pixel[0]))]
        while ahead := sorted(links[path[-1]]):
            heading = np.subtract(path[-1], path[-min(len(path), 6)])
            following = ahead[int(np.argmax((np.array(ahead) - path[-1]) @ heading))]
            links[path[-1]].remove(following)
            links[following].remove(path[-1])
            path.append(following)
        yield path


def _without_spurs(strokes: list[Points]) -> list[Points]:
    """Thinning leaves short branches at a stroke's corners. A dot is as short, but touches nothing."""
    long = [points for points in strokes if _lengths(points)[-1] >= SHORTEST_BRANCH]
    body = np.vstack(long) if long else np.zeros((0, 2))
    return long + [
        points
        for points in strokes
        if _lengths(points)[-1] < SHORTEST_BRANCH and (np.hypot(*(body - points[0]).T) > SHORTEST_BRANCH).all()
    ]


def _lengths(points: Points) -> NDArray[np.float64]:
    return np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))


def _knots(points: Points) -> Points:
    along = _lengths(points)
    places = np.linspace(0, along[-1], 2 + int(along[-1] / KNOT_SPACING))
    return np.column_stack([np.interp(places, along, axis) for axis in points.T])


def _glyph(strokes: list[Points], joins: bool) -> Glyph:
    """Joins arrive at the leftmost knot within the line, and leave from the rightmost."""
    knots = np.vstack(strokes)
    outside = 100 * (np.abs(knots[:, 1] - X_HEIGHT / 2) > 0.55 * X_HEIGHT)
    entry, exit_ = np.argmin(knots[:, 0] + outside), np.argmax(knots[:, 0] - 0.2 * knots[:, 1] - outside)
    marks = {int(entry): "<!", int(exit_): ">"} if joins else {}
    numbered = iter(enumerate((knots - (knots[:, 0].min(), 0)).tolist()))
    outline = [[next(numbered) for _ in points] for points in strokes]
    return Glyph(1.0, [[Knot(x, y, marks.get(number, "")) for number, (x, y) in stroke] for stroke in outline])
