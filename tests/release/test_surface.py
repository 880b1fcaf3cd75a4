"""A program that was written against a release keeps working: jazu may add to its surface, and change nothing."""

import re

import httpx
import numpy as np
import pytest

from jazu.errors import BadFile
from jazu.images import read_page
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.segmentation import Region, segment_page
from tests.release import observing
from tests.release.recordings import RELEASES, broken_promises, recorded
from tests.support.commands import WarmJazu, address


def test_every_release_is_still_held():
    assert {"0.1.0", "0.1.0+611e66d"} <= {release.name for release in RELEASES}


def test_additions_pass_while_removals_and_changes_fail():
    then = {"flags": {"--out": {"default": 1}}, "required": []}
    assert broken_promises(then, {"flags": {"--out": {"default": 1}, "--new": {}}, "required": []}) == []
    assert broken_promises(then, {"flags": {}, "required": ["--new"]}) == [
        "/flags/--out is gone",
        "/required was [] and is ['--new']",
    ]


def test_commands_and_flags(release):
    assert broken_promises(recorded(release, "surface")["commands"], observing.commands()) == []


def test_the_names_that_flags_take(release, tmp_path):
    now = observing.named_choices(release, tmp_path)
    for flag, names in recorded(release, "surface")["choices"].items():
        assert set(names) <= set(now[flag]), flag


def test_json_keys(release, restored, cli):
    """tests/cli/test_compare.py holds the keys of `compare`, as it has a trained network at hand."""
    then, calls = recorded(release, "surface")["json_keys"], observing.json_calls(release)
    del then["compare"]
    assert broken_promises(then, {name: observing.json_keys(cli(*calls[name], "--json")[1]) for name in then}) == []


def test_routes_links_and_metrics(release, restored, tmp_path):
    surface, reports = recorded(release, "surface"), recorded(release, "reports")
    with WarmJazu(tmp_path / "project", database_url=address(restored)).start("web") as running:
        url = running.wait_for(r"(http\S+)/signin")[1]
        with httpx.Client(base_url=url, trust_env=False, timeout=60) as browser:

            def exists(route):
                return browser.request(*re.sub(r"\{\w+\}", "1", route).split()).status_code in (200, 401, 403)

            assert [route for route in surface["routes"] if not exists(route)] == []
            assert not exists("GET /nothing")
            assert not exists("POST /healthz")
            assert browser.get("/healthz").text == "ok"
            metrics = browser.get("/metrics", headers={"authorization": f"Bearer {reports['metrics_token']}"})
            assert set(surface["metrics"]) <= set(metrics.text.split())
            assert [browser.get(link).status_code for link in reports["links"]] == [303, 303]
            assert browser.get("/pages/1/image").status_code == 200


def test_python_signatures(release):
    then = recorded(release, "surface")["python"]
    assert broken_promises(then, {name: observing.signature(name) for name in then}) == []


def test_a_program_cuts_a_page_and_reads_it(release):
    layout = segment_page(read_page(release / "page.jpg"), leave_out=[Region.parse("0,0,1,1")])
    words = [word for line in layout.lines for word in line.words]
    assert words
    assert {len(tuple(part.box)) for part in (*layout.lines, *words)} == {4}
    crops = [layout.crop(word) for word in words]
    assert {(crop.dtype, crop.ndim) for crop in crops} == {(np.dtype("uint8"), 3)}
    reader = Reader.load(starter_path())
    for reading, look in zip(reader.read(crops), reader.look(crops), strict=True):
        assert isinstance(reading.text, str)
        assert 0 <= reading.confidence <= 1
        assert look.log_likelihood(look.reading.text) <= 0
    with pytest.raises(BadFile, match=r"jazu\.toml"):
        read_page(release / "jazu.toml")
