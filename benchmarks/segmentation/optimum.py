"""Compares the cost of the genetic cuts with the exact optimum, which dynamic programming gives."""

import numpy as np

from benchmarks.segmentation.pages import pages_of, parser_with_data_folder
from jazu.images import Pixels, read_page
from jazu.segmentation import BINARISERS, DEFAULT_BINARISER
from jazu.segmentation.genetic_search import Corridor, cost_of, evolve_cut
from jazu.segmentation.ink import Integers
from jazu.segmentation.page import prepare_page
from jazu.segmentation.words.spacing import find_spaced_lines


def least_cost(corridor: Corridor) -> float:
    """The cost is a chain, so the best way to each position of a strip follows from those of the strip before."""
    steps, joins, low, high = corridor
    before = slice(low[0], high[0] + 1)
    best = steps[0, before].astype(float)
    for strip in range(1, len(low)):
        here = slice(low[strip], high[strip] + 1)
        moves = np.abs(joins[strip, here, None] - joins[strip, before])
        best, before = steps[strip, here] + (best + moves).min(axis=1), here
    return float(best.min())


def corridors_of(pixels: Pixels) -> list[Corridor]:
    """Every problem that the search is given on this page."""
    corridors = []

    def recording_search(corridor: Corridor) -> Integers:
        corridors.append(corridor)
        return evolve_cut(corridor)

    for column in prepare_page(pixels, BINARISERS[DEFAULT_BINARISER]).columns:
        find_spaced_lines(column.ink, recording_search)
    return corridors


def main() -> None:
    data = parser_with_data_folder(__doc__).parse_args().data
    print("| Pages | Cuts | Total cost over the optimum | Worst page | Cuts within 2% |")
    for name in ("washington", "ru-notebooks", "copiste", "peraire"):
        pages = [
            np.array([(cost_of(c.steps, c.joins, evolve_cut(c)), least_cost(c)) for c in corridors_of(read_page(page))])
            for page in pages_of(data, name)
        ]
        found, least = np.concatenate(pages).T
        worst = max(page[:, 0].sum() / page[:, 1].sum() for page in pages)
        print(
            f"| {name} | {len(found)} | {found.sum() / least.sum() - 1:.2%} | {worst - 1:.2%} "
            f"| {np.mean(found <= 1.02 * least):.1%} |"
        )


if __name__ == "__main__":
    main()
