import json
import shutil
from pathlib import Path

import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.core.tasks.task import Item
from jazu.pipeline.annotating.answers import submit_answer
from jazu.pipeline.judging import moderating
from tests.support.projects import ScriptedVolunteer, column, rows, some_image


def put_images(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(some_image().jpeg)


def test_bad_rows_are_listed_and_the_rest_imported(campaign, cli):
    put_images("set/Суреттер/a.JPG", "set/b.jpg", "set/c.jpg", "outside.jpg")
    Path("set/link.jpg").symlink_to("../outside.jpg")
    Path("set/torn.jpg").write_bytes(b"\xff\xd8\xff")
    unusable = ["lost.jpg", "..\\outside.jpg", "link.jpg", "torn.jpg", Path("outside.jpg").absolute()]
    lines = ["суреттер\\a.jpg;NA", "b.jpg;007", "c.jpg;", *(f"{name};сөз" for name in unusable)]
    Path("set/Labels.CSV").write_text("\r\n".join(lines), "utf-16")
    code, output, errors = cli("import", "set")
    assert (code, output) == (1, "2 labels imported, 0 known already, 6 could not be used.\n")
    for cause in ("line 3: the label of 'c.jpg' is empty", "'lost.jpg' is missing", "leads outside", "torn.jpg"):
        assert cause in errors
    assert column(campaign, "SELECT label FROM crops WHERE is_control ORDER BY id") == ["NA", "007"]


def test_hkr_is_found_one_folder_deeper(campaign, cli):
    put_images("hkr/20200923_Dataset/img/0_1_2.jpg")
    Path("hkr/20200923_Dataset/ann").mkdir()
    Path("hkr/20200923_Dataset/ann/0_1_2.json").write_text(json.dumps({"name": "0_1_2", "description": "сөз"}))
    assert cli("import", "hkr")[0] == 0
    assert column(campaign, "SELECT label FROM crops") == ["сөз"]


def test_folders_give_their_splits(campaign, cli):
    for folder in ("train", "valid"):
        put_images(f"set/{folder}/1.jpg")
        Path(f"set/{folder}/labels.tsv").write_text(f"1.jpg\t{folder}\n")
    cli("import", "set")
    assert rows(campaign, "SELECT label, given_split FROM crops ORDER BY id") == [("train", "train"), ("valid", "val")]
    assert json.loads(cli("stats", "set", "--json")[1])["splits"]["val"]["out_of_vocabulary_share"] == 1
    assert json.loads(cli("stats", "--json")[1])["splits"]["val"]["characters"] == 5
    assert Path("jazu-characters.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", ["import", "stats", "aggregate", "restore", "ingest"])
def test_a_missing_path_is_named(cli, command):
    code, _, errors = cli(command, "жоқ")
    assert code == 1
    assert errors.startswith("Error: жоқ: ")


def test_aggregate_says_when_a_table_has_only_its_header(cli):
    Path("answers.csv").write_text("task,worker,text\n")
    assert cli("aggregate", "answers.csv", "--json") == (0, "", "Warning: answers.csv has a header but no answers.\n")


def test_aggregate_gives_a_reading_whatever_the_status(cli):
    answers = {"same": ["Hello, World", "hello world!"], "mixed": ["a cat sit", "a cut sat", "the cat sat"], "1": ["x"]}
    lines = [f"{task}\tw{worker}\t{text}" for task, texts in answers.items() for worker, text in enumerate(texts)]
    Path("answers.tsv").write_text("\n".join(["task\tworker\ttext", *lines]))
    found = map(json.loads, cli("aggregate", "answers.tsv", "--loose", "--json")[1].splitlines())
    expected = [("hello world", "accepted"), ("a cat sat", "review"), ("x", "pending")]
    assert [(row["text"], row["status"]) for row in found] == expected


def put_set(folder, **texts):
    """A name has the same image in every set."""
    for name in texts:
        if not Path(f"{name}.jpg").exists():
            put_images(f"{name}.jpg")
        Path(folder).mkdir(exist_ok=True)
        shutil.copy(f"{name}.jpg", folder)
    Path(folder, "labels.tsv").write_text("".join(f"{name}.jpg\t{text}\n" for name, text in texts.items()))


def labels(campaign):
    return column(campaign, "SELECT label FROM crops WHERE status <> 'replaced' ORDER BY id")


@pytest.mark.parametrize("command", ["import", "stats", "train", "evaluate"])
def test_every_command_refuses_an_unclear_table_alike(campaign, cli, command):
    put_images("set/a.jpg")
    Path("set/labels.tsv").write_text("file\thand\twording\na.jpg\ts1\tсөз\n")
    code, _, errors = cli(command, "set")
    assert (code, labels(campaign)) == (1, [])
    assert "--column text=COLUMN" in errors
    assert "no column 'typo'" in cli(command, "set", "--column", "text=typo")[2]


def test_a_dry_run_shows_what_an_import_shows_and_stores_nothing(campaign, cli):
    put_images("set/a.jpg")
    Path("set/labels.tsv").write_text("file\thand\twording\na.jpg\ts1\tсөз\n")
    flags = "--column", "text=wording", "--column", "writer=2", "--split", "test"
    *shown, summary = cli("import", "set", *flags, "--dry-run")[1].splitlines()
    assert "text is column 3 ('wording'), writer is column 2 ('hand')" in shown[0]
    assert (shown[1], labels(campaign)) == ("  a.jpg: 'сөз', writer s1", [])
    assert summary.startswith("1 labels would be imported")
    assert set(shown) <= set(cli("import", "set", *flags)[2].splitlines())
    assert rows(campaign, "SELECT label, writer, given_split FROM crops") == [("сөз", "s1", "test")]


def test_a_dataset_corrects_itself_and_each_import_can_be_taken_back(campaign, cli):
    put_set("set", a="кала", b="үй")
    cli("import", "set")
    put_set("set", a="қала", b="үй")
    assert cli("import", "set")[:2] == (0, "0 labels imported, 1 corrected, 1 known already, 0 could not be used.\n")
    assert labels(campaign) == ["қала", "үй"]
    cli("import", "set")
    assert [line.split()[:2] for line in cli("import", "typo", "--undo")[2].splitlines()[1:]] == [
        ["1:", "2"],
        ["2:", "1"],
    ]
    cli("import", 2, "--undo")
    assert labels(campaign) == ["кала", "үй"]
    assert cli("import", 1, "--undo")[1].startswith("Import 1: 2 labels taken back")
    assert rows(campaign, "SELECT FROM crop_images") == []
    assert "no import 1" in cli("import", 1, "--undo")[2]


def test_another_dataset_corrects_only_if_asked_and_keeps_what_it_confirmed(campaign, cli):
    put_set("first", a="кала", b="үй", c="бір")
    put_set("second", a="қала", b="үй")
    cli("import", "first")
    assert "--replace corrects it" in cli("import", "second")[2]
    assert labels(campaign) == ["кала", "үй", "бір"]
    cli("import", "second", "--replace")
    cli("import", 1, "--undo")
    assert labels(campaign) == ["қала", "үй"]


def test_a_volunteer_who_was_marked_against_a_wrong_label_is_put_right(campaign, cli):
    put_set("set", a="кала")
    cli("import", "set")
    volunteer = ScriptedVolunteer(campaign)
    submit_answer(campaign, volunteer.now, 1, "қала", shown=Item(1, is_control=True))
    record = "SELECT checked, accepted FROM records"
    assert rows(campaign, record) == [(1, 0)]
    put_set("set", a="қала")
    cli("import", "set")
    assert rows(campaign, record) == [(1, 1)]
    cli("import", "set", "--undo")
    assert (labels(campaign), rows(campaign, record)) == ([], [(0, 0)])
    cli("import", "set")
    assert labels(campaign) == ["қала"]


def test_a_ready_crop_goes_back_to_volunteers_when_its_label_is_taken_back(campaign, cli):
    put_set("set", a="қала")
    cli("ingest", "--words", "a.jpg")
    cli("import", "set")
    cli("import", 1, "--undo")
    assert ScriptedVolunteer(campaign).take() == 1


def test_no_import_overrules_a_maintainer(campaign, cli):
    put_set("set", a="кала")
    cli("import", "set")
    moderating.decide(campaign, COMMAND_LINE, 1, "қала")
    put_set("set", a="дала")
    assert "Review can change crop 1" in cli("import", "set", "--replace")[2]
    assert labels(campaign) == ["қала"]


@pytest.mark.parametrize("header", ["task\ttyped\twho\n", "номер\tнабрано\tкто\n", ""])
def test_aggregate_takes_no_names_for_answers(cli, header):
    answers = (f"{task}\t{text}\t{who}\n" for task, text in enumerate(["бір", "екі"]) for who in ("Aida", "Bolat"))
    Path("answers.tsv").write_text(header + "".join(answers))
    code, output, errors = cli("aggregate", "answers.tsv")
    assert (code, output) == (1, "")
    assert "--column text=COLUMN" in errors
    output = cli(
        "aggregate", "answers.tsv", "--json", "--column", "task=1", "--column", "text=2", "--column", "worker=3"
    )[1]
    assert [json.loads(line)["text"] for line in output.splitlines()] == ["бір", "екі"]


def test_aggregate_keeps_a_tasks_answers_together_across_batches(cli, monkeypatch):
    monkeypatch.setattr("jazu.datasets.importing.answer_table.BATCH_ANSWERS", 3)
    Path("answers.csv").write_text("".join(f"{task},{who},сөз\n" for who in ("a", "b") for task in (9, 3, 5)))
    found = map(json.loads, cli("aggregate", "answers.csv", "--json")[1].splitlines())
    assert [(row["task"], row["status"]) for row in found] == [(task, "accepted") for task in "935"]
