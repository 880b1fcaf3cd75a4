import csv
import hashlib
import json
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pyarrow import parquet

from jazu.core.actors import COMMAND_LINE
from jazu.datasets.formats import EXPORTERS
from jazu.datasets.importing.dataset_reader import read_dataset
from jazu.images import read_page
from jazu.messages import messages_for
from jazu.pipeline.judging import moderating
from jazu.pipeline.learning.project_crops import labels_in
from jazu.pipeline.publishing.export import ExportOptions, export, export_as_zip
from jazu.pipeline.publishing.importing import Import
from jazu.pipeline.publishing.splits import labels_with_splits
from tests.support.projects import add_page, label, rows, some_image

TEXTS = ["=сөз", "007", '"сөз', "<а&б>", "Қала,"]


@pytest.fixture
def labels(campaign):
    """Four writers, with one page each, whose last crop has no label."""
    pages = [add_page(campaign, 6, f"Оқушы {number}", left_out=[[0, 0, 1, 0.1]]) for number in range(4)]
    texts = {crop: text for crops in pages for crop, text in zip(crops, TEXTS, strict=False)}
    label(campaign, texts)
    return texts


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def table(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def stages(folder):
    return {int(row["id"]): row["stage"] for row in table(f"{folder}/splits.csv")}


@pytest.mark.parametrize("name", EXPORTERS)
def test_an_export_is_repeatable_checksummed_and_anonymous(cli, labels, name):
    for out in ("first", "second", "second"):
        assert cli("export", out, "--format", name, "--answers")[0] == 0
    files = files_in("first")
    assert files == files_in("second")
    sums = {line[66:]: line[:64] for line in files.pop("SHA256SUMS").decode().splitlines()}
    assert sum(json.loads(files.pop("manifest.json"))["labels"].values()) == len(labels)
    assert sums == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    assert not any(
        secret.encode() in data for data in files.values() for secret in ("ScriptedVolunteer", "Оқушы", "оқушы")
    )


@pytest.mark.parametrize("name", ["kohtd", "hkr", "labels-json"])
def test_export_then_import_loses_nothing(campaign, new_campaign, labels, tmp_path, name):
    export(campaign, COMMAND_LINE, tmp_path / "first", ExportOptions(name))
    other, problems = new_campaign(), []
    entries = read_dataset(tmp_path / "first", problems.append)
    runs = [Import(other, COMMAND_LINE, name, problems.append).run(entries) for _ in range(2)]
    assert [(run.new, run.known) for run in runs] == [(len(labels), 0), (0, len(labels))]
    export(other, COMMAND_LINE, tmp_path / "second", ExportOptions(name))
    again = read_dataset(tmp_path / "second", problems.append)

    def described(found):
        return [(entry.load(), entry.text, entry.split, entry.writer, entry.provenance) for entry in found]

    assert described(again) == described(entries)
    assert [entry.text for entry in entries] == list(labels.values())
    assert problems == []


def test_parquet_holds_images_and_labels_and_the_card_has_the_tables(cli, labels):
    cli("export", "out", "--format", "huggingface")
    parts = (parquet.read_table(f"out/data/{split}.parquet") for split in ("train", "validation", "test"))
    found = [row for part in parts for row in part.to_pylist()]
    assert {row["id"]: row["text"] for row in found} == labels
    assert all(row["image"]["bytes"].startswith(b"\xff\xd8") and row["readers"] == 2 for row in found)
    assert "out of vocabulary share" in Path("out/README.md").read_text()


def test_pages_have_their_words_and_blank_private_regions(cli, labels):
    cli("export", "page", "--format", "page-xml")
    cli("export", "alto", "--format", "alto")
    page, alto = ElementTree.parse("page/page_1.xml"), ElementTree.parse("alto/page_1.xml")
    assert [found.text for found in page.iterfind(".//{*}Unicode")] == [*TEXTS, " ".join(TEXTS)]
    assert [found.get("CONTENT") for found in alto.iterfind(".//{*}String")] == TEXTS
    pixels = read_page(Path("page/page_1.jpg"))
    assert pixels[:72].min() > 250
    assert pixels[100:].max() < 130


def test_raw_answers_stay_text_in_a_spreadsheet_and_can_be_aggregated(cli, labels):
    cli("export", "out", "--answers")
    assert [(row["worker"], row["text"]) for row in table("out/answers.csv")[:2]] == [("v1", "'=сөз"), ("v2", "'=сөз")]
    found = map(json.loads, cli("aggregate", "out/answers.csv", "--json")[1].splitlines())
    assert {int(row["task"]): row["text"] for row in found} == labels


def test_a_split_stays_as_the_project_grows(campaign, cli, labels):
    cli("export", "before")
    newcomers = [add_page(campaign, 30, writer) for writer in ("Оқушы 0", "new", "newer")]
    label(campaign, {crops[0]: "жаңа" for crops in newcomers})
    cli("export", "after")
    assert stages("before").items() < stages("after").items()
    assert stages("after")[newcomers[0][0]] == stages("before")[1]


def test_an_identical_image_never_straddles_splits(campaign, cli, labels):
    cli("export", "before")
    twin = some_image()
    twins = [add_page(campaign, [twin], f"Оқушы {number}")[0] for number in range(4)]
    label(campaign, dict.fromkeys(twins, "егіз"))
    assert "identical image" in cli("export", "after")[2]
    assert len({stage for crop, stage in stages("after").items() if crop in twins}) == 1


def test_one_page_exports_with_a_warning_that_names_the_way_out(campaign, cli):
    label(campaign, dict.fromkeys(add_page(campaign, 80), "сөз"))
    code, _, errors = cli("export", "out")
    assert (code, set(stages("out").values())) == (0, {"train"})
    assert "--split-by crop" in errors
    cli("export", "out", "--split-by", "crop")
    assert set(stages("out").values()) == {"train", "val", "test"}


def test_the_test_split_is_marked_as_in_hkr(campaign, cli, labels):
    cli("export", "out")
    unseen, *seen = (crop for crop, stage in stages("out").items() if stage == "test")
    moderating.decide(campaign, COMMAND_LINE, unseen, "жалғыз")
    cli("export", "out", "--test-parts")
    parts = {int(row["id"]): row["part"] for row in table("out/splits.csv") if row["part"]}
    assert parts == {unseen: "test1"} | dict.fromkeys(seen, "test2")


@pytest.mark.parametrize(
    ("change", "flags"),
    [
        ("confidence = 0.5", ["--min-confidence", "0.6"]),
        ("decided_at = '2020-01-01'", ["--since", "2020-06-01"]),
        ("decided_at = '2220-01-01'", ["--until", "2200-01-01"]),
        ("by_model = true, readers = 1", ["--human-only"]),
    ],
)
def test_filters(campaign, cli, labels, change, flags):
    rows(campaign, f"UPDATE crops SET {change} WHERE id = 2")
    cli("export", "out", *flags)
    assert set(stages("out")) == set(labels) - {2}


def test_an_export_is_one_snapshot(campaign, labels, tmp_path):
    export(campaign, COMMAND_LINE, tmp_path / "quiet", ExportOptions(answers=True))
    meanwhile = [
        lambda: label(campaign, {6: "кеш"}),
        lambda: moderating.decide(campaign, COMMAND_LINE, max(labels), None),
    ]
    export(
        campaign, COMMAND_LINE, tmp_path / "busy", ExportOptions(answers=True), lambda: meanwhile and meanwhile.pop()()
    )
    assert files_in(tmp_path / "busy") == files_in(tmp_path / "quiet")


def test_an_interrupted_export_leaves_the_last_one_whole(campaign, labels, tmp_path):
    export(campaign, COMMAND_LINE, tmp_path / "out", ExportOptions())
    before = files_in(tmp_path)

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export(campaign, COMMAND_LINE, tmp_path / "out", ExportOptions("hkr"), interrupt)
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(("exported", "own_file"), [(False, "notes.txt"), (True, "notes.txt"), (True, "ann/1.json")])
def test_nobodys_files_are_overwritten(cli, labels, exported, own_file):
    cli("export", "out") if exported else Path("out").mkdir()
    Path("out", own_file).write_text("mine")
    assert cli("export", "out")[0] == 1
    assert Path("out", own_file).read_text() == "mine"


@pytest.mark.parametrize("name", ["huggingface", "page-xml", "page-xml-2013", "alto", "lines"])
def test_the_consoles_zip_of_any_format_can_be_read_back(campaign, labels, tmp_path, name):
    archive, _ = export_as_zip(campaign, COMMAND_LINE, tmp_path, ExportOptions(name), messages_for("en"))
    entries = read_dataset(archive, pytest.fail)
    found = Counter((word, entry.split) for entry in entries for word in entry.text.split())
    assert found == Counter((labels[crop], stage) for crop, stage in stages_of_words(campaign).items())
    assert all(entry.load().width >= 64 and entry.writer and entry.provenance.readers == 2 for entry in entries)


def stages_of_words(campaign):
    return {found.crop_id: split for found, split in labels_with_splits(campaign)}


def test_transcripts_cannot_be_imported_and_it_says_why(cli, labels):
    cli("export", "out", "--format", "text")
    assert "holds no images" in cli("import", "out")[2]


def test_hkr_and_labels_json_are_as_their_loaders_expect(cli, labels):
    cli("export", "hkr", "--format", "hkr")
    records = [json.loads(path.read_bytes()) for path in Path("hkr/ann").iterdir()]
    stage_of = {row["id"]: row["stage"] for row in table("hkr/splits.csv")}
    assert table("hkr/HKR_splitting.csv") == table("hkr/splits.csv")
    assert {stage_of[record["name"]] for record in records} == {"train", "val", "test2"}
    assert all(Path(f"hkr/img/{it['name']}.jpg").exists() and not it["name"].isdigit() for it in records)
    assert all(it["moderation"] == {"isModerated": 1, "moderatedBy": "volunteers", "predicted": ""} for it in records)
    cli("export", "json", "--format", "labels-json")
    assert json.loads(Path("json/images/labels.json").read_bytes()) == {f"{id_}.jpg": it for id_, it in labels.items()}


def test_only_lines_whose_every_word_is_labelled_are_exported(campaign, cli):
    crops = add_page(campaign, 25)
    unlabelled, at_the_end, badly_cut, between_words = crops[7], crops[14], crops[19], crops[22]
    label(campaign, {crop: "сөз" for crop in crops if crop not in (unlabelled, at_the_end, badly_cut, between_words)})
    for crop in (at_the_end, badly_cut, between_words):
        moderating.decide(campaign, COMMAND_LINE, crop, None)
    rows(campaign, "UPDATE crops SET cut_reported = true WHERE id = :id", id=badly_cut)
    _, output, errors = cli("export", "out", "--format", "lines")
    assert {path.name: len(path.read_text().split()) for path in Path("out").rglob("*.gt.txt")} == {
        "1.gt.txt": 5,
        "11.gt.txt": 4,
    }
    assert "2 lines with 9 labels" in output
    assert "12 labels were left out" in errors
    assert Path("out/train.txt").read_text().startswith("train/1.jpg с ө з <space> с ө з")
    assert Path("out/syms.txt").read_text().split() == ["<ctc>", "0", "<space>", "1", "з", "2", "с", "3", "ө", "4"]


def test_a_line_does_not_show_what_was_left_out_between_its_words(campaign, cli):
    label(campaign, dict.fromkeys(add_page(campaign, 2, left_out=[[0.15, 0, 0.04, 1]]), "сөз"))
    cli("export", "out", "--format", "lines")
    pixels = read_page(Path("out/train/1.jpg"))
    assert pixels[:, 78:94].min() > 240
    assert pixels[:, :60].max() < 130


def test_writers_may_be_named_after_looking_and_after_training(campaign, cli):
    pages = [add_page(campaign, 2) for _ in range(8)]
    label(campaign, {crop: "сөз" for crops in pages for crop in crops})
    trained_on = {found.crop_id for found in labels_in(campaign, "train")}
    rows(campaign, "UPDATE documents SET writer = 'writer ' || id % 4")
    errors = cli("export", "out")[2]
    found = stages("out")
    assert all(found[pages[number][0]] == found[pages[number + 4][0]] for number in range(4))
    assert {found[crop] for crop in trained_on} == {"train"}
    assert "left out" not in errors


def test_a_writer_who_is_named_after_an_export_leaves_its_test_split_whole(campaign, cli, labels):
    cli("export", "before")
    rows(campaign, "UPDATE documents SET writer = 'one and the same'")
    assert "15 labels were left out, as an earlier export" in cli("export", "after")[2]
    assert stages("after") == {crop: stage for crop, stage in stages("before").items() if stage == "test"}


def test_the_card_says_what_is_wrong_with_the_test_split(campaign, cli, labels):
    one_reader, tie, *_ = (crop for crop, split in stages_of_words(campaign).items() if split == "test")
    rows(campaign, "UPDATE crops SET readers = 1 WHERE id = :id", id=one_reader)
    rows(campaign, "UPDATE crops SET model_decided = true WHERE id = :id", id=tie)
    cli("export", "out", "--format", "huggingface")
    assert set(stages("out")) == set(labels) - {one_reader}
    for caveat in ("1 labels were left out of the test split", "1 test labels were decided by a model"):
        assert caveat in Path("out/README.md").read_text()


def test_stats_gives_the_papers_tables(campaign, cli, labels):
    figures = json.loads(cli("stats", "--json", "--out", "paper")[1])["splits"]
    measures = "pages", "lines", "writers", "annotators", "words", "unique_2_grams", "unique_3_grams"
    assert [figures["train"][name] for name in measures] == [2, 2, 2, 2, 10, 4, 3]
    assert [figures["all"][name] for name in measures] == [4, 4, 4, 2, 20, 4, 3]
    assert "\n| \\<" in Path("paper/statistics.md").read_text()
    assert "\n\\& & 2 & 1 & 1 & 4 \\\\\n" in Path("paper/statistics.tex").read_text()
