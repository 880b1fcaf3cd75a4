from pathlib import Path

from tests.support.projects import ScriptedVolunteer, column, example_scan, rows


def test_bad_files_are_named_the_rest_ingested_and_answered_crops_kept(campaign, cli):
    Path("scans").mkdir()
    scan = example_scan()
    for name, data in {
        "a.jpg": scan,
        "copy.JPG": scan,
        "torn.jpg": scan[:3000],
        "empty.png": b"",
        "Thumbs.db": b"x",
    }.items():
        Path("scans", name).write_bytes(data)
    code, output, errors = cli("ingest", "scans")
    assert (code, output.startswith("1 new pages")) == (1, True)
    assert sorted(line.split(": ")[1] for line in errors.splitlines() if "Error" in line) == [
        "scans/empty.png",
        "scans/torn.jpg",
    ]

    ScriptedVolunteer(campaign).answer(1, "сөз")
    before = rows(campaign, "SELECT * FROM crops WHERE id = 1")
    assert cli("ingest", "scans/a.jpg", "--again", "--leave-out", "0,70,100,30")[0] == 0
    assert rows(campaign, "SELECT * FROM crops WHERE id = 1") == before
    assert column(campaign, "SELECT id FROM crops WHERE box = (SELECT box FROM crops WHERE id = 1)") == [1]
    assert rows(campaign, "SELECT FROM crops, pages p WHERE box[2] > 0.7 * p.height") == []
