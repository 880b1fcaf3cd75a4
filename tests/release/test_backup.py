import json

from tests.release import observing
from tests.release.recordings import broken_promises, recorded

COUNTS = ("pages", "crops", "answers", "pending", "accepted", "review", "rejected", "policy", "model")


def test_the_backup_is_worth_testing(release):
    tables = recorded(release, "tables")
    assert {crop["status"] for crop in tables["crops"]} >= {"pending", "accepted", "rejected"}
    assert "banned" in {volunteer["standing"] for volunteer in tables["volunteers"]}
    assert "waiting" in {upload["state"] for upload in tables["uploads"]}
    assert all(tables[name] for name in ("answers", "decisions", "upload_files", "model_files"))


def test_every_row_of_every_table_comes_back(release, restored):
    """A migration may add tables, columns and settings. One that moves data needs its own check here."""
    with restored.connect() as connection:
        now = observing.tables(connection)
    for table, rows in recorded(release, "tables").items():
        if table == "settings":
            assert [row for row in rows if row not in now[table]] == []
        elif rows:
            assert [{column: row[column] for column in rows[0]} for row in now[table]] == rows, table


def test_the_commands_report_what_they_did(release, restored, cli):
    then = recorded(release, "reports")
    status = json.loads(cli("status", "--json")[1])
    assert {name: status[name] for name in COUNTS} == {name: then["status"][name] for name in COUNTS}
    volunteers = [json.loads(line) for line in cli("volunteers", "--json")[1].splitlines()]
    assert broken_promises(*({row["id"]: row for row in rows} for rows in (then["volunteers"], volunteers))) == []


def test_every_format_exports_the_same_crops_in_the_same_splits(release, restored, cli, tmp_path):
    then = recorded(release, "reports")
    for name, files in then["exported_files"].items():
        assert cli("export", name, "--format", name)[0] == 0
        assert [file for file in files if not (tmp_path / name / file).is_file()] == []
    assert json.loads((tmp_path / "labels-json/labels.json").read_text("utf-8")) == then["labels"]
    assert (tmp_path / "kohtd/splits.csv").read_text("utf-8").splitlines() == then["splits"]


def test_the_stored_model_reads(release, restored, cli, tmp_path):
    assert cli("models", "--save", "saved.jazu")[0] == 0
    assert observing.readings(release, tmp_path / "saved.jazu") == observing.readings(release, release / "model.jazu")


def test_the_ban_can_be_lifted_and_the_decisions_outlast_it(release, restored, cli):
    tables, before = recorded(release, "tables"), recorded(release, "reports")["status"]
    (banned,) = (row["id"] for row in tables["volunteers"] if row["standing"] == "banned")
    assert cli("unban", banned)[0] == 0
    assert json.loads(cli("status", "--json")[1])["accepted"] > before["accepted"]
    for decision in tables["decisions"]:
        crop = json.loads(cli("explain", decision["crop_id"], "--json")[1])
        assert (crop["status"], crop["label"]) == ("accepted" if decision["label"] else "rejected", decision["label"])
