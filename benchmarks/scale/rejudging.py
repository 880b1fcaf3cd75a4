"""A worker goes through 140,000 crops after a new model, while a volunteer's answers are timed."""

import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.scale.answering import spread, timed_answer
from benchmarks.scale.filling import truths, vacuum
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.model_check import warm_up
from jazu.store.pages.crops import images_of
from tests.support.commands import Jazu
from tests.support.projects import column, rows

CROPS = 140_000
SAMPLE = 10_000  # for the floor, and for judging from scratch
ANSWERS_A_SECOND = 10


def measure(project: Path, campaign: Campaign) -> None:
    (last,) = column(campaign, "SELECT max(id) FROM crops")
    truth = truths(campaign)
    warm_up(campaign.model, campaign.alphabet)

    def while_answering(name: str, is_done: Callable[[], bool]) -> None:
        times, started = [], time.perf_counter()
        with Jazu(project).start("worker", "--queue", "read"):
            while not is_done():
                times.append(timed_answer(campaign, 600 + len(times) % 50, truth))
                time.sleep(1 / ANSWERS_A_SECOND)
            print(f"{name}: {time.perf_counter() - started:.0f} s; answers meanwhile: {spread(times)}", flush=True)

    started = time.perf_counter()
    with campaign.read() as connection:
        images = images_of(connection, list(range(last - SAMPLE, last)))
    campaign.model.reader.map_logits(lambda _: None, (image.pixels() for image in images.values()))
    print(f"floor: reading {CROPS} crops, from {SAMPLE}: {(time.perf_counter() - started) * CROPS / SAMPLE:.0f} s")

    # Storing the doubt that an earlier run left would be cheaper than storing a new model's.
    rows(campaign, "UPDATE crops SET doubt = random() WHERE id > :first AND label IS NOT NULL", first=last - CROPS)
    vacuum(campaign)
    rows(campaign, "UPDATE models SET read_up_to = :first", first=last - CROPS)
    caught_up = "SELECT read_up_to > :last - 50 FROM models"
    while_answering(f"a new model, {CROPS} crops", lambda: column(campaign, caught_up, last=last)[0])
    sample = f"FROM crops WHERE id > {last - 2 * SAMPLE} AND label IS NOT NULL ORDER BY id LIMIT {SAMPLE}"
    rows(campaign, f"UPDATE crops SET evidence = NULL WHERE id IN (SELECT id {sample})")
    for name in ("a roll-back", "a change of policy"):  # the first leaves the evidence that the second uses
        rows(campaign, f"INSERT INTO stale_crops SELECT id {sample}")
        while_answering(f"{name}, {SAMPLE} labels", lambda: not rows(campaign, "SELECT FROM stale_crops LIMIT 1"))
