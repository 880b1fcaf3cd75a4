import os
import zipfile
from pathlib import Path

import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.images import encode_jpeg, encode_png
from jazu.pipeline.scans.cutting import cut_page
from jazu.pipeline.scans.ingest import Ingest, Scan
from jazu.pipeline.status import campaign_status
from jazu.store.consensus.progress import SetAside
from tests.segmentation.scenes import FORMULAS_TOP, page, with_formulas
from tests.support.projects import ScriptedVolunteer, column, example_scan, label, rows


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


def test_a_zip_and_folders_whose_names_are_not_utf8_give_their_pages_and_writers(campaign, cli):
    scans = [encode_jpeg(page()[top : top + 330]) for top in (0, 330, 660)]
    with zipfile.ZipFile("scans.zip", "w") as archive:
        archive.writestr("first/1.jpg", scans[0])
    for name, scan in zip(("Сканы", "Листы"), scans[1:], strict=True):
        (folder := Path("unpacked", os.fsdecode(name.encode("cp866")))).mkdir(parents=True)
        (folder / "1.jpg").write_bytes(scan)
    code, output, _ = cli("ingest", "scans.zip", "unpacked", "--writers", "folder")
    assert (code, output.startswith("3 new pages")) == (0, True)
    writers = column(campaign, "SELECT writer FROM documents ORDER BY id")
    assert (writers[0], len(set(writers))) == ("scans.zip/first", 3)


def store(campaign, path, **options):
    ingest = Ingest(campaign, COMMAND_LINE, pytest.fail, (warnings := []).append, **options)
    for task in ingest.plan([Scan.at(path)]):
        ingest.store(task, cut_page(task))
    return warnings


def test_what_is_no_word_is_set_aside_but_for_a_sample(campaign, monkeypatch, tmp_path):
    (path := tmp_path / "exam.png").write_bytes(encode_png(with_formulas()))
    monkeypatch.setattr("jazu.core.pages.boxes.SAMPLED_SHARE", 0.5)
    store(campaign, path)
    sample, (aside,) = column(campaign, "SELECT id FROM crops WHERE origin = 'sample'"), rows(campaign, "TABLE pages")
    assert aside.set_aside
    assert all(box[1] > FORMULAS_TOP for box in aside.set_aside)
    label(campaign, {sample[0]: "сөз"})
    assert campaign_status(campaign).set_aside == SetAside(len(aside.set_aside), 1, 1)

    store(campaign, path, again=True, keep_all=True)
    assert rows(campaign, "SELECT set_aside, crop_count FROM pages") == [([], aside.crop_count + len(aside.set_aside))]


@pytest.mark.parametrize("is_answered", [False, True])
def test_a_page_that_was_stored_upside_down_is_cut_again_only_if_no_answer_rests_on_it(campaign, tmp_path, is_answered):
    (path := tmp_path / "scan.png").write_bytes(encode_png(page()[:700][::-1, ::-1]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("jazu.pipeline.scans.cutting.cut_reader_for", lambda _: None)
        store(campaign, path)
    if is_answered:
        ScriptedVolunteer(campaign).answer(1, "сөз")
    before = [rows(campaign, f"TABLE {table}") for table in ("crops", "page_images")]
    warnings = store(campaign, path, again=True)
    unchanged = [
        rows(campaign, f"TABLE {table}") == old for table, old in zip(("crops", "page_images"), before, strict=True)
    ]
    assert [*unchanged, bool(warnings)] == [is_answered] * 3
