"""Runs the background jobs through Procrastinate, whose queues lie in the project's database."""

import asyncio
import logging
import time
import uuid
from collections.abc import Sequence
from contextlib import suppress

import procrastinate
from procrastinate.jobs import Status

from jazu.core.actors import JAZU, Action
from jazu.errors import JazuError
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import judge_crops_with_nobody_left, judge_stale_crops
from jazu.pipeline.operating.health import drop_old_rows, fold_tallies, record_outcome
from jazu.pipeline.operating.jobs import JOBS, do_job, should_start
from jazu.pipeline.operating.parts import Heartbeat
from jazu.pipeline.operating.processes import run_in_child
from jazu.pipeline.scans.editing import clear_new_regions
from jazu.pipeline.scans.repairs import repair_crops
from jazu.store.postgres import job_queues

ROUND_SECONDS = 1.0
FETCH_SECONDS = 0.5
HEARTBEAT_SECONDS = 2
DEAD_AFTER_SECONDS = 15
SWEEP_SECONDS = 600
STALE_CROPS_A_ROUND = 300
REPAIRS_A_ROUND = 20

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, campaign: Campaign, queues: Sequence[str], *, tidies: bool = True) -> None:
        self._campaign = campaign
        self._queues = list(queues)
        self._tidies = tidies
        self._name = uuid.uuid4().hex
        self._sweep_at = 0.0
        self._training_failed = False

    async def run(self, heartbeat: Heartbeat) -> None:
        schema = await asyncio.to_thread(self._ensure_queues)
        app = procrastinate.App(connector=job_queues.connector_for(self._campaign.engine, schema))

        @app.task(name="jazu")
        async def job(queue: str) -> None:
            await self._do(queue, heartbeat)

        async with app.open_async(), asyncio.TaskGroup() as group:
            scheduling = group.create_task(self._schedule(app, heartbeat))
            await app.run_worker_async(
                queues=self._queues or ["none"],  # an empty list would mean all
                concurrency=len(self._queues) + 1,
                install_signal_handlers=False,
                listen_notify=False,  # a pooler would not pass it on
                delete_jobs="always",
                shutdown_graceful_timeout=0.01,
                fetch_job_polling_interval=FETCH_SECONDS,
                update_heartbeat_interval=HEARTBEAT_SECONDS,
                stalled_worker_timeout=DEAD_AFTER_SECONDS,
            )
            scheduling.cancel()

    def _ensure_queues(self) -> str:
        with self._campaign.write(JAZU, Action.UPKEEP) as connection:
            return job_queues.ensure_queues(connection)

    async def _schedule(self, app: procrastinate.App, heartbeat: Heartbeat) -> None:
        this = asyncio.current_task()
        while not (this and this.cancelling()):  # see `stop_tasks`
            # A dead worker's job is still due, so dropping it is enough for it to be taken up again.
            for stalled in await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=DEAD_AFTER_SECONDS):
                with suppress(procrastinate.exceptions.ConnectorException):  # another worker was quicker
                    await app.job_manager.finish_job(stalled, Status.FAILED, delete_job=True)
            busy = {job.lock for job in await app.job_manager.list_jobs_async()}
            for queue in self._queues:
                lock = queue if JOBS[queue].one_worker_at_a_time else f"{queue} {self._name}"
                if lock not in busy and await asyncio.to_thread(should_start, self._campaign, queue):
                    with suppress(procrastinate.exceptions.AlreadyEnqueued):
                        await app.configure_task("jazu", queue=queue, lock=lock, queueing_lock=lock).defer_async(
                            queue=queue
                        )
            has_more = await asyncio.to_thread(self._tidy) if self._tidies else 0
            if not (self._training_failed and await asyncio.to_thread(JOBS["train"].is_due, self._campaign)):
                heartbeat.works()
            if not has_more:
                await asyncio.sleep(ROUND_SECONDS)

    def _tidy(self) -> int:
        if time.monotonic() >= self._sweep_at:
            self._sweep_at = time.monotonic() + SWEEP_SECONDS
            drop_old_rows(self._campaign)
        fold_tallies(self._campaign)
        return (
            clear_new_regions(self._campaign, REPAIRS_A_ROUND)
            or judge_stale_crops(self._campaign, STALE_CROPS_A_ROUND)
            or repair_crops(self._campaign, REPAIRS_A_ROUND)
            or judge_crops_with_nobody_left(self._campaign, STALE_CROPS_A_ROUND)
        )

    async def _do(self, queue: str, heartbeat: Heartbeat) -> None:
        problem, self._training_failed = None, self._training_failed and queue != "train"
        try:
            minutes = await asyncio.to_thread(lambda: self._campaign.choices.training_minutes)
            arguments = queue, self._campaign.engine.url, minutes, self._campaign.backups
            if outcome := await run_in_child(do_job, *arguments, niceness=JOBS[queue].niceness):
                log.info("%s", outcome)
        except JazuError as error:
            problem = error.message
            log.warning("The %s job failed: %s", queue, problem)
            if queue == "train":  # it is all that a trainer does
                self._training_failed = True
                heartbeat.fails(problem)
        await asyncio.to_thread(record_outcome, self._campaign, queue, problem)


async def try_queues(campaign: Campaign) -> str:
    """Connect as a worker would, changing nothing. Return a finding, or raise the cause."""
    with campaign.read() as connection:
        schema = job_queues.usable_schema(connection)
    connector = job_queues.connector_for(campaign.engine, schema)
    async with procrastinate.App(connector=connector).open_async():
        await connector.execute_query_async("SELECT 1")
    return f"in the schema {schema}"
