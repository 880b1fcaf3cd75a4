import json

from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.judging.judge import judge_stale_crops
from jazu.pipeline.learning.inference import run_inference
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.operating.backups import restore_backup
from jazu.store.consensus import verdicts
from tests.release import observing
from tests.release.recordings import broken_promises, recorded
from tests.support.projects import column, rows

COUNTS = ("pages", "crops", "answers", "pending", "accepted", "review", "rejected", "policy", "model")


def test_the_backup_is_worth_testing(release):
    tables = recorded(release, "tables")
    assert {crop["status"] for crop in tables["crops"]} >= {"pending", "accepted", "rejected"}
    assert "banned" in {volunteer["standing"] for volunteer in tables["volunteers"]}
    assert "waiting" in {upload["state"] for upload in tables["uploads"]}
    assert all(tables[name] for name in ("answers", "decisions", "upload_files", "model_files"))


# Columns of `crops` that are now in `queue`. They meant nothing for a crop that wanted no answer.
IN_THE_QUEUE = {"queue_position": "position", "taken_until": "full_until"} | {
    name: name for name in ("started", "paused", "wants_layout")
}


def test_every_row_of_every_table_comes_back(release, restored):
    """A migration may add tables, columns and settings. One that moves data needs its own check here."""
    with restored.connect() as connection:
        now = observing.tables(connection)
    then, queue = recorded(release, "tables"), {row["crop_id"]: row for row in now["queue"]}
    for old, crop in zip(then["crops"], now["crops"], strict=True):
        place = queue.get(crop["id"])
        crop |= {"lot": crop["random_rank"], "readers_wanted": place["answers_wanted"] if place else 0}
        crop |= {name: place[new] if place else old.get(name) for name, new in IN_THE_QUEUE.items()}
    tasks, holders = {task["id"]: task for task in now["tasks"]}, set()
    now["assignments"] = [tasks[item["task_id"]] | item for item in now["task_items"]]
    for held in now["assignments"]:
        held["is_next"] = held["volunteer_id"] in holders
        holders.add(held["volunteer_id"])
    for held in then["assignments"]:
        held["shown_in_message"] = None  # phones have moved on since the backup
    for table, released in then.items():
        if table == "settings":
            assert [row for row in released if row not in now[table]] == []
        elif released:
            assert [{column: row[column] for column in released[0]} for row in now[table]] == released, table


def test_an_upgrade_in_place_keeps_the_picture_that_each_volunteer_is_looking_at(release, campaign, monkeypatch):
    monkeypatch.setattr("jazu.store.postgres.backup.forget_what_was_shown", lambda _: None)
    restore_backup(campaign, COMMAND_LINE, release / "backup.zip", replace=False)
    shown = [held["shown_in_message"] for held in recorded(release, "tables")["assignments"]]
    assert any(shown)
    assert column(campaign, "SELECT shown_in_message FROM tasks ORDER BY id") == shown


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


def test_the_ban_can_be_lifted_and_the_decisions_outlast_it(release, restored, campaign, cli):
    tables, before = recorded(release, "tables"), recorded(release, "reports")["status"]
    (banned,) = (row["id"] for row in tables["volunteers"] if row["standing"] == "banned")
    assert cli("unban", banned)[0] == 0
    assert column(campaign, "SELECT sum(readers) FROM crops")[0] > sum(crop["readers"] for crop in tables["crops"])
    if release.name == "0.1.0":  # where a label needs their answer
        assert json.loads(cli("status", "--json")[1])["accepted"] > before["accepted"]
    for decision in tables["decisions"]:
        crop = json.loads(cli("explain", decision["crop_id"], "--json")[1])
        assert (crop["status"], crop["label"]) == ("accepted" if decision["label"] else "rejected", decision["label"])


def test_the_labels_stand_until_a_maintainer_has_them_judged_again(release, restored, campaign, cli):
    def labels():
        return dict(rows(campaign, "SELECT id, label FROM crops WHERE label IS NOT NULL"))

    # One label that today's rules would not accept.
    if "by_older_rules" in recorded(release, "tables")["crops"][0]:  # That release's own labels are by today's rules.
        rows(
            campaign,
            "UPDATE crops SET by_older_rules = label IS NOT NULL AND given_label IS NULL AND NOT by_maintainer",
        )
    (junk,) = column(campaign, "SELECT min(id) FROM crops WHERE by_older_rules AND readers = 2")
    rows(campaign, "UPDATE answers SET text = 'ааааа', raw_text = 'ааааа' WHERE crop_id = :id", id=junk)
    rows(campaign, "UPDATE crops SET label = 'ааааа' WHERE id = :id", id=junk)
    before = labels()
    ensure_starter(campaign)
    with restored.begin() as connection:
        verdicts.mark_stale(connection)
    judge_stale_crops(campaign)
    run_inference(campaign)
    assert "jazu rejudge" in cli("status")[1]
    differing = {row["crop_id"]: row["new_label"] for row in map(json.loads, cli("rejudge", "--json")[1].splitlines())}
    assert differing[junk] is None
    assert before.items() <= labels().items()
    assert cli("rejudge", "--apply")[0] == 0
    assert {crop: labels().get(crop) for crop in before} == before | differing
    assert "jazu rejudge" not in cli("status")[1]


def test_what_the_release_imported_can_be_taken_back(release, restored, campaign, cli):
    imported = [crop["id"] for crop in recorded(release, "tables")["crops"] if crop["given_label"]]
    assert f"{len(imported)} labels taken back" in cli("import", 1, "--undo")[1]
    assert column(campaign, "SELECT id FROM crops WHERE id = ANY(:ids) AND status <> 'replaced'", ids=imported) == []
