import io

from PIL import Image

from jazu.pipeline.scans.uploads import add_upload
from tests.support.commands import Jazu, address, wait_until
from tests.support.projects import column, example_scan, rows


def test_a_killed_workers_job_is_taken_up_and_leaves_no_duplicates(campaign, tmp_path):
    sheet, scan = Image.open(io.BytesIO(example_scan())), io.BytesIO()
    first, *others = (sheet.crop((shift, 0, *sheet.size)) for shift in range(12))
    first.save(scan, "TIFF", save_all=True, append_images=others, compression="jpeg")
    add_upload(campaign, "exam.tif", scan.getvalue(), [], False)
    jazu = Jazu(tmp_path / "project", database_url=address(campaign.engine))
    with jazu.start("worker", "--queue", "segment") as doomed:
        wait_until(lambda: column(campaign, "SELECT id FROM pages"))
        doomed.kill()
    with jazu.start("worker"), jazu.start("worker"):
        wait_until(lambda: column(campaign, "SELECT state FROM uploads") == ["done"])
    assert column(campaign, "SELECT attempts FROM uploads") == [2]
    assert column(campaign, "SELECT number FROM pages ORDER BY id") == list(range(1, 13))
    assert rows(campaign, "SELECT FROM crops GROUP BY page_id, box HAVING count(*) > 1") == []


def test_a_worker_keeps_the_tallies_small(campaign, tmp_path):
    rows(campaign, "INSERT INTO tallies SELECT 'status', 'pending', 1 FROM generate_series(1, 150)")
    with Jazu(tmp_path / "project", database_url=address(campaign.engine)).start("worker", "--queue", "read"):
        wait_until(lambda: column(campaign, "SELECT change FROM tallies") == [150])
