import asyncio
import io

import pytest
from PIL import Image

from jazu.core.actors import COMMAND_LINE
from jazu.errors import JazuError
from jazu.pipeline.campaign import BackupPlan, Campaign, Fixed
from jazu.pipeline.learning.schedule import ask_for_training
from jazu.pipeline.operating.backups import is_backup_due
from jazu.pipeline.operating.jobs import should_start
from jazu.pipeline.operating.parts import Heartbeat
from jazu.pipeline.operating.worker import Worker, try_queues
from jazu.pipeline.scans.uploads import add_upload
from jazu.store.postgres.database import connect
from tests.support.commands import WarmJazu, address, wait_until
from tests.support.projects import add_page, column, example_scan, rows
from tests.support.threads import in_a_thread


def test_a_killed_workers_job_is_taken_up_and_leaves_no_duplicates(campaign, tmp_path):
    sheet, scan = Image.open(io.BytesIO(example_scan())), io.BytesIO()
    first, *others = (sheet.crop((shift, 0, *sheet.size)) for shift in range(12))
    first.save(scan, "TIFF", save_all=True, append_images=others, compression="jpeg")
    add_upload(campaign, COMMAND_LINE, "exam.tif", scan.getvalue(), [], False)
    jazu = WarmJazu(tmp_path / "project", database_url=address(campaign.engine))
    with jazu.start("worker", "--queue", "segment") as doomed:
        wait_until(lambda: column(campaign, "SELECT id FROM pages"))
        doomed.kill()
    with jazu.start("worker"), jazu.start("worker"):
        wait_until(lambda: column(campaign, "SELECT state FROM uploads") == ["done"])
    assert column(campaign, "SELECT attempts FROM uploads") == [2]
    assert column(campaign, "SELECT number FROM pages ORDER BY id") == list(range(1, 13))
    assert rows(campaign, "SELECT FROM crops GROUP BY page_id, box HAVING count(*) > 1") == []


def test_a_worker_keeps_the_tallies_small(campaign):
    rows(campaign, "INSERT INTO tallies SELECT 'status', 'pending', 1 FROM generate_series(1, 150)")
    with in_a_thread(Worker(campaign, []).run(Heartbeat("worker"))):
        wait_until(lambda: column(campaign, "SELECT change FROM tallies") == [150])


def test_a_role_that_may_create_no_schema_and_has_a_space_in_its_password_does_its_jobs(campaign, tmp_path):
    role = "plain"
    granting = f"GRANT ALL ON SCHEMA public TO {role}; GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}"
    rows(campaign, f"CREATE ROLE {role} LOGIN; {granting}")
    add_page(campaign, 1)
    engine = connect(campaign.engine.url.set(username=role, password="two words's"))
    plain = Campaign(engine, backups=BackupPlan(tmp_path, 1))
    try:
        for _ in range(2):  # the second time, as after an upgrade of Procrastinate
            rows(campaign, "DELETE FROM settings WHERE name IN ('job queue version', 'daily backup made at')")
            with in_a_thread(Worker(plain, ["backup"]).run(Heartbeat("worker"))):
                wait_until(lambda: not is_backup_due(plain), 60)
        assert asyncio.run(try_queues(plain)) == "in the schema public"
        rows(campaign, "DELETE FROM settings WHERE name = 'job queue schema'")
        with pytest.raises(JazuError, match="another program's job queues"):
            asyncio.run(try_queues(plain))
    finally:
        engine.dispose()


def test_with_no_minutes_the_trainer_idles(campaign):
    ask_for_training(campaign, COMMAND_LINE)
    assert should_start(campaign, "train")
    assert not should_start(Campaign(campaign.engine, fixed={"training_minutes": Fixed(0, "")}), "train")
