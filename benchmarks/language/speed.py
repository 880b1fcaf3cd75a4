"""Crops a second, from pixels to text, with and without language. Run it on a quiet machine.

python -m benchmarks.language.speed [--model FILE] [--data FOLDER] [--crops N]
"""

import statistics
import time
from collections.abc import Callable
from functools import partial

from benchmarks.language import word_sets
from benchmarks.language.commands import parser_for, recognize
from jazu.cli.reading_options import CROPS_AT_ONCE
from jazu.images import Pixels
from jazu.recognizer.batch_reader import BatchReader
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import Reader

TIMINGS = 3


def usual_seconds(work: Callable[[], object]) -> tuple[float, float]:
    """By the clock, and of this process's CPU time."""
    timings = []
    for _ in range(TIMINGS):
        clock, cpu = time.perf_counter(), time.process_time()
        work()
        timings.append((time.perf_counter() - clock, time.process_time() - cpu))
    return statistics.median(timings)


def read_in_batches(reader: BatchReader, crops: list[Pixels]) -> None:
    for start in range(0, len(crops), CROPS_AT_ONCE):
        reader.read(crops[start : start + CROPS_AT_ONCE])


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--crops", type=int, default=2 * CROPS_AT_ONCE, help="of each set")
    arguments = parser.parse_args()
    reader, data = Reader.load(arguments.model), arguments.data
    pages = word_sets.from_pages(data / "pages/kazakh")
    sets = {
        "pages/kazakh, repeated": (pages * arguments.crops)[: arguments.crops],
        "words/ru19/train": word_sets.from_folder(data / "words/ru19/train", arguments.crops),
        "words/dhsd/train": word_sets.from_folder(data / "words/dhsd/train", arguments.crops),
    }
    print("| Crops in memory | Reading | Crops a second | CPU ms a crop |\n" + "|---" * 4 + "|")
    for name, words in sets.items():
        crops = [pixels for pixels, _ in words]
        ways = {
            "as the commands do": partial(read_in_batches, BatchReader(reader, Language()), crops),
            "`--quick`": partial(read_in_batches, BatchReader(reader, Language(), looks_again=False), crops),
            "`--no-language`": partial(read_in_batches, BatchReader(reader, Language(), uses_language=False), crops),
            "`Reader.read`": partial(reader.read, crops),
        }
        for way, work in ways.items():
            clock, cpu = usual_seconds(work)
            print(f"| {name} | {way} | {len(crops) / clock:.0f} | {1000 * cpu / len(crops):.2f} |", flush=True)
    folder = data / "words/ru19/train/"
    files = sorted(folder.glob("*.jpg"))
    one, _ = usual_seconds(partial(recognize, arguments.model, files[0]))
    every, _ = usual_seconds(partial(recognize, arguments.model, folder))
    print(f"\n`jazu recognize --word`, from start to exit: one file in {one:.2f} s;", end=" ")
    print(f"{len(files)} files at {len(files) / every:.0f} a second")


if __name__ == "__main__":
    main()
