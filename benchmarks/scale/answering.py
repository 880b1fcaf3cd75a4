"""One answer: storing it, deciding, and leasing the next crop."""

import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from benchmarks.scale.filling import BUSY_VOLUNTEER, truths
from jazu.pipeline.annotating.accounts import volunteer_by_id
from jazu.pipeline.annotating.answers import look_ahead, submit_answer
from jazu.pipeline.annotating.tasks import release_tasks, take_task
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.model_check import warm_up
from tests.support.projects import column, rows

ANSWERS_TIMED = 1000
LEASES_TIMED = 300


def milliseconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - started)


def spread(times: Sequence[float]) -> str:
    return f"median {statistics.median(times):.1f} ms, 99th percentile {statistics.quantiles(times, n=100)[98]:.1f} ms"


def timed_answer(
    campaign: Campaign, volunteer_id: int, truth: Callable[[int], str], *, ahead: list[float] | None = None
) -> float:
    """With `ahead`, the model looks while the volunteer types, as in the bot. That time is added to the list."""
    if (task := take_task(campaign, volunteer_by_id(campaign, volunteer_id))) is None:
        raise SystemExit("The project has run out of work; remove its folder.")
    (held,) = task.items
    typed = truth(held.crop_id)
    if ahead is not None:
        ahead.append(milliseconds(partial(look_ahead, campaign, held.crop_id)))

    def answer() -> None:
        volunteer = volunteer_by_id(campaign, volunteer_id)
        submit_answer(campaign, volunteer, held.crop_id, typed)
        take_task(campaign, volunteer)

    return milliseconds(answer)


def measure_answers(projects: dict[str, Campaign]) -> None:
    """The projects and the floor take turns, so that all meet the same noise."""
    chance, times = random.Random(), defaultdict(list)
    known = {name: truths(campaign) for name, campaign in projects.items()}
    for name, campaign in projects.items():
        warm_up(campaign.model, campaign.alphabet)
        rows(campaign, "CREATE TABLE IF NOT EXISTS floor (answer text)")
        print(name, *column(campaign, "SELECT sum(sent) || ' answers, the busiest has ' || max(sent) FROM records"))
    ahead = times["looking ahead, while the volunteer types"]
    cases = {
        "large, anybody": ("large", range(300, 500), ahead),
        "large, the busiest": ("large", [BUSY_VOLUNTEER], ahead),
        "small, anybody": ("small", range(300, 500), ahead),
        "large, anybody, with no look ahead": ("large", range(500, 700), None),
    }
    inserting = partial(rows, projects["large"], "INSERT INTO floor VALUES ('сөз')")
    for _ in range(ANSWERS_TIMED):
        for case, (name, volunteers, looks) in cases.items():
            answering = projects[name], chance.choice(volunteers), known[name]
            times[f"answer, {case}"].append(timed_answer(*answering, ahead=looks))
        times["floor: one insert and commit"].append(milliseconds(inserting))
    for campaign in projects.values():
        rows(campaign, "DROP TABLE floor")
    for name, found in times.items():
        print(f"{name}: {spread(found)}")


def measure_leasing(campaign: Campaign) -> None:
    def lease(volunteer_id: int, *, ahead: int = 0) -> object:
        return take_task(campaign, volunteer_by_id(campaign, volunteer_id), ahead=ahead)

    def release_all() -> None:
        for volunteer_id in column(campaign, "SELECT DISTINCT volunteer_id FROM tasks"):
            release_tasks(campaign, volunteer_by_id(campaign, volunteer_id))

    release_all()
    for open_leases in (10, 10_000):
        for volunteer_id in range(1000, 1000 + open_leases // 2):
            lease(volunteer_id)
            lease(volunteer_id, ahead=1)
        times = []
        for volunteer_id in range(9000, 9000 + LEASES_TIMED):
            times.append(milliseconds(partial(lease, volunteer_id)))
            release_tasks(campaign, volunteer_by_id(campaign, volunteer_id))
        print(f"leasing, with {column(campaign, 'SELECT count(*) FROM task_items')[0]} leases open: {spread(times)}")
    release_all()
