import zipfile

from jazu.pipeline.learning.models import ensure_starter
from jazu.store.tables import metadata
from tests.support.commands import WarmJazu, address
from tests.support.projects import add_page, label, rows


def contents(campaign):
    rows(campaign, "DELETE FROM settings WHERE name = 'last backup'")  # it is noted after the backup
    tables = (table.name for table in metadata.sorted_tables if table.name != "tallies")
    return {name: sorted(rows(campaign, f"SELECT CAST(t AS text) FROM {name} t")) for name in tables}


def test_a_backup_moves_a_whole_project_to_an_embedded_database_and_back(campaign, new_campaign, cli, tmp_path):
    ensure_starter(campaign)
    label(campaign, dict.fromkeys(add_page(campaign, 6)[:4], "сөз"))
    assert cli("backup", tmp_path / "first.zip")[0] == 0
    embedded, external = WarmJazu(tmp_path / "жаңа жоба"), new_campaign()
    embedded.run("restore", "first.zip")
    embedded.run("backup", "second.zip")
    restored = WarmJazu(tmp_path / "unused", database_url=address(external.engine))
    restored.run("restore", "second.zip")
    assert contents(external) == contents(campaign)
    label(external, dict.fromkeys(add_page(external, 1), "жаңа"))
    assert restored.status()["accepted"] == 5


def test_restore_overwrites_nothing_unasked_nor_with_a_damaged_file(campaign, cli):
    add_page(campaign, 2)
    cli("backup", "good.zip")
    add_page(campaign, 3)
    before = contents(campaign)
    with zipfile.ZipFile("good.zip") as good, zipfile.ZipFile("damaged.zip", "w") as damaged:
        for name in good.namelist():
            damaged.writestr(name, good.read(name)[: 40 if name == "crops.copy" else None])
    assert "--replace" in cli("restore", "good.zip")[2]
    assert "damaged.zip: this is not a jazu backup" in cli("restore", "damaged.zip", "--replace")[2]
    assert contents(campaign) == before
    assert cli("restore", "good.zip", "--replace")[0] == 0
    assert len(contents(campaign)["crops"]) == 2


def test_a_backup_replaces_no_other_file(cli, tmp_path):
    (tmp_path / "thesis.zip").write_text("mine")
    assert cli("backup", "thesis.zip")[0] == 1
    assert (tmp_path / "thesis.zip").read_text() == "mine"
