import errno
import threading
import zipfile

import pytest
from sqlalchemy import inspect

from jazu.core.actors import COMMAND_LINE
from jazu.errors import BadFile
from jazu.migrations import current_revision, migrate
from jazu.pipeline.campaign import BackupPlan
from jazu.pipeline.operating import backups
from jazu.pipeline.operating.backups import ask_for_backup, is_backup_due, make_daily_backup
from jazu.store.postgres import backup
from jazu.store.tables import metadata
from tests.support.console import Browser
from tests.support.projects import ScriptedVolunteer, add_page, rows


@pytest.fixture
def folder(campaign, tmp_path, monkeypatch):
    names = iter(range(10, 99))
    monkeypatch.setattr(
        "jazu.pipeline.operating.backups._new_path", lambda folder, start, end="": folder / f"{start}{next(names)}.zip"
    )
    campaign.backups = BackupPlan(tmp_path / "backups", 3)
    return campaign.backups.folder


def back_up_again(campaign):
    ask_for_backup(campaign, COMMAND_LINE)
    make_daily_backup(campaign)


def numbers_in(folder):
    return sorted(path.stem[-2:] for path in folder.iterdir())


def test_one_is_made_a_day_and_only_its_own_old_ones_go(campaign, folder):
    assert not is_backup_due(campaign)
    add_page(campaign, 1)
    make_daily_backup(campaign)
    (folder / "jazu-another-daily-00.zip").touch()
    assert not is_backup_due(campaign)
    for _ in range(4):
        back_up_again(campaign)
    assert numbers_in(folder) == ["00", "12", "13", "14"]
    assert "The last backup is 0 hours old" in Browser(campaign, "/signin").get("/").text


def test_one_that_does_not_read_back_replaces_nothing(campaign, folder, monkeypatch):
    def write_badly(campaign, path):
        write(campaign, path)
        path.write_bytes(path.read_bytes().replace(b"JFIF", b"JFIX", 1))

    add_page(campaign, 1)
    make_daily_backup(campaign)
    write = backups._write
    monkeypatch.setattr(backups, "_write", write_badly)
    with pytest.raises(BadFile, match="did not read back"):
        back_up_again(campaign)
    assert numbers_in(folder) == ["10"]


def test_with_no_room_older_ones_give_way_but_never_the_last(campaign, folder, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    add_page(campaign, 1)
    for _ in range(3):
        back_up_again(campaign)
    monkeypatch.setattr(backups, "_write", no_room)
    with pytest.raises(BadFile, match="no space"):
        back_up_again(campaign)
    assert numbers_in(folder) == ["12"]


def test_one_taken_under_load_is_consistent(campaign, new_campaign, tmp_path, monkeypatch):
    add_page(campaign, 30)
    volunteers, copy = [ScriptedVolunteer(campaign) for _ in range(2)], backup._copy

    def answer_between_tables(*arguments):
        for volunteer in volunteers:
            working = threading.Thread(target=lambda one=volunteer: one.answer(one.take(), "сөз"))
            working.start()
            working.join()
        copy(*arguments)

    volunteers[0].answer(volunteers[0].take(), "сөз")
    with monkeypatch.context() as patch:
        patch.setattr(backup, "_copy", answer_between_tables)
        backups.back_up(campaign, tmp_path / "busy.zip")
    backups.restore_backup(restored := new_campaign(), COMMAND_LINE, tmp_path / "busy.zip", replace=False)
    counts = "SELECT (SELECT count(*) FROM answers), (SELECT sum(sent) FROM records), count(label) FROM crops"
    assert (rows(restored, counts), rows(campaign, counts)[0][0] > 20) == ([(1, 1, 0)], True)


def test_an_earlier_releases_database_is_backed_up_before_it_is_migrated(campaign, cli, tmp_path, monkeypatch):
    with campaign.engine.begin() as connection:
        metadata.drop_all(connection)
        connection.exec_driver_sql("DROP TABLE jazu_version; DROP FUNCTION tally_crop, tally_crops")
        migrate(connection, "0002")
        then = set(inspect(connection).get_table_names()) - {"jazu_version", "tallies"}
    rows(campaign, "INSERT INTO volunteers (name) VALUES ('Tester')")
    (tmp_path / "file").touch()
    monkeypatch.setenv("JAZU_BACKUP_DIR", "file/backups")
    assert "was not upgraded" in cli("status")[2]
    with campaign.read() as connection:
        assert current_revision(connection) == "0002"
    monkeypatch.delenv("JAZU_BACKUP_DIR")
    assert [cli("status")[0] for _ in range(2)] == [0, 0]
    (made,) = (tmp_path / "jazu-data/backups").iterdir()
    with zipfile.ZipFile(made) as archive:
        assert b'"revision": "0002"' in archive.read("jazu-backup.json")
        assert {f"{name}.copy" for name in then} <= set(archive.namelist())
    assert cli("restore", made, "--replace")[0] == 0
    assert rows(campaign, "SELECT name FROM volunteers") == [("Tester",)]
