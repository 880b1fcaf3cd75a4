import json
from pathlib import Path

import pytest

from tests.support.projects import column, rows, some_image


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
