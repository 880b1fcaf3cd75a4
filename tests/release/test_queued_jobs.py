"""A backup holds waiting uploads but no queue, so the queue that an upgrade finds in a live database is built here."""

import json
import time
from importlib.metadata import version

from procrastinate.schema import SchemaManager
from sqlalchemy import text

from tests.release.recordings import recorded
from tests.support.commands import WarmJazu, address, wait_until

SCHEMA, TASK, QUEUES = "jazu_jobs", "jazu", ("segment", "read", "train")


def queue_jobs_as_released(connection):
    connection.execute(text(f"CREATE SCHEMA {SCHEMA}; SET LOCAL search_path = {SCHEMA}, public"))
    connection.connection.cursor().execute(SchemaManager.get_schema())
    connection.execute(
        text("UPDATE settings SET value = :new WHERE name = 'job queue version'"), {"new": version("procrastinate")}
    )
    for queue in QUEUES:
        connection.execute(
            text("""INSERT INTO procrastinate_jobs (task_name, queue_name, lock, queueing_lock, args)
                VALUES (:task, :queue, :queue, :queue, :arguments)"""),
            {"task": TASK, "queue": queue, "arguments": json.dumps({"queue": queue})},
        )
        # A worker queues no job of its own so soon after a failure, and only a job that succeeds clears one.
        failure = {"name": f"failure {queue}", "value": f"{time.time() + 86_400:.0f} not yet run"}
        connection.execute(text("INSERT INTO settings (name, value) VALUES (:name, :value)"), failure)


def test_jobs_under_the_released_names_are_run_and_the_waiting_upload_is_cut(release, restored, cli, tmp_path):
    def status():
        return json.loads(cli("status", "--json")[1])

    def jobs_left():
        with restored.connect() as connection:
            return connection.scalar(text(f"SELECT count(*) FROM {SCHEMA}.procrastinate_jobs"))

    with restored.begin() as connection:
        queue_jobs_as_released(connection)
    assert sorted(status()["failed_jobs"]) == sorted(QUEUES)
    jazu = WarmJazu(tmp_path / "project", database_url=address(restored), training_minutes=0.01)
    with jazu.start("worker", *(f"--queue={queue}" for queue in QUEUES)) as running:
        wait_until(lambda: not jobs_left() or running.process.poll() is not None)
        before, after = recorded(release, "reports")["status"], status()
        assert after["failed_jobs"] == {}, running.output
    assert after["pages"] == before["pages"] + 1
    assert after["crops"] > before["crops"]
