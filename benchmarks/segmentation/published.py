"""The search as it was published, in plain Python and on the page at full size, as a baseline for speed.

The paper does not give its selection, its mutation rate or its blurs. Here the better half breeds, a child has one
gene in ten redrawn, and the blurs suit 300 dpi.
"""

import random
from itertools import pairwise

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.ink import Grey

STRIP_PX = 50
POPULATION = 80
GENERATIONS = 70
MUTATION_RATE = 0.1
LINE_BLUR_PX = 20
WORD_BLUR_PX = 30


def count_published_cuts(pixels: Pixels) -> int:
    ink = 255 - cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)
    chance = random.Random(0)
    line_cuts = _cut_between_peaks(ink, LINE_BLUR_PX, chance)
    borders = [0, *(sum(cut) // len(cut) for cut in line_cuts), len(ink)]
    lines = [ink[top:bottom].T for top, bottom in pairwise(borders) if bottom > top]
    return len(line_cuts) + sum(len(_cut_between_peaks(line, WORD_BLUR_PX, chance)) for line in lines)


def _cut_between_peaks(ink: Grey, blur: float, chance: random.Random) -> list[list[int]]:
    profile = cv2.GaussianBlur(ink.mean(axis=1)[None], (0, 1), blur)[0]
    is_peak = (profile[1:-1] > profile[:-2]) & (profile[1:-1] >= profile[2:]) & (profile[1:-1] > profile.mean())
    rows = ink.tolist()
    return [_evolve(rows, low, high, chance) for low, high in pairwise((np.flatnonzero(is_peak) + 1).tolist())]


def _evolve(rows: list[list[int]], low: int, high: int, chance: random.Random) -> list[int]:
    strips = range(0, len(rows[0]), STRIP_PX)

    def crossed_ink(cut: list[int]) -> int:
        total = sum(sum(rows[y][x : x + STRIP_PX]) for x, y in zip(strips, cut, strict=True))
        for x, ends in zip(strips[1:], pairwise(cut), strict=True):
            total += sum(rows[y][x] for y in range(min(ends), max(ends)))
        return total

    def child(mother: list[int], father: list[int]) -> list[int]:
        return [
            chance.randint(low, high) if chance.random() < MUTATION_RATE else chance.choice(genes)
            for genes in zip(mother, father, strict=True)
        ]

    population = [[chance.randint(low, high) for _ in strips] for _ in range(POPULATION)]
    for _ in range(GENERATIONS):
        parents = sorted(population, key=crossed_ink)[: POPULATION // 2]
        population = parents + [child(*chance.sample(parents, 2)) for _ in parents]
    return min(population, key=crossed_ink)
