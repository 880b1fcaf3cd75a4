"""Times one more page, from its file to its words, on one core and beside `cv2.imread` of the same file."""

import os
import resource
import shutil
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import cv2

from benchmarks.segmentation.pages import pages_of, parser_with_data_folder
from benchmarks.segmentation.published import count_published_cuts
from jazu.images import read_page
from jazu.recognizer.cut_reader import cut_reader_for
from jazu.segmentation import METHODS, segment_page

REPEATS = 5
PEER_PAGES = 3  # the slow peers see only the first pages, once


def cpu_seconds(work: Callable[[], object], repeats: int = REPEATS) -> float:
    """The best of several runs, child processes included."""

    def used() -> float:
        return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))

    times = []
    for _ in range(repeats):
        start = used()
        work()
        times.append(used() - start)
    return min(times)


def segment_file(page: Path, method: str) -> None:
    segment_page(read_page(page), method=method)


def segment_and_read(page: Path) -> None:
    segment_page(read_page(page), reader=cut_reader_for(None))


def published_search(page: Path) -> None:
    count_published_cuts(read_page(page))


def tesseract(page: Path) -> None:
    environment = {**os.environ, "OMP_THREAD_LIMIT": "1"}
    subprocess.run(["tesseract", page, "-", "tsv"], check=True, capture_output=True, env=environment)


def report(label: str, work: Callable[[Path], None], pages: list[Path], repeats: int = REPEATS) -> None:
    times, ratios = [], []
    for page in pages:
        times.append(cpu_seconds(partial(work, page), repeats))
        ratios.append(times[-1] / cpu_seconds(partial(cv2.imread, str(page))))
    print(f"| {label} | {len(pages)} | {median(times):.3f} | {median(ratios):.1f} | {max(ratios):.1f} |", flush=True)


def main() -> None:
    parser = parser_with_data_folder(__doc__)
    parser.add_argument("--set", default="copiste", help="the pages to time; copiste's are 300 dpi")
    parser.add_argument("--compare", action="store_true", help="also time plain Python and Tesseract")
    arguments = parser.parse_args()
    pages = pages_of(arguments.data, arguments.set)
    cv2.setNumThreads(1)
    print("| What | Pages | Median seconds | Median times imread | Worst times imread |")
    for method in METHODS:
        report(method, partial(segment_file, method=method), pages)
    report("genetic, with reading", segment_and_read, pages, repeats=2)
    if arguments.compare:
        report("published search, plain Python", published_search, pages[:PEER_PAGES], repeats=1)
        if shutil.which("tesseract"):
            report("Tesseract, with recognition", tesseract, pages[:PEER_PAGES], repeats=1)


if __name__ == "__main__":
    main()
