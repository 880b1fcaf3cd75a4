import csv
import json
from collections import Counter

import httpx
import psutil
from PIL import Image

from jazu.images import encode_png
from jazu.recognizer.synthetic.pages import example_pages
from tests.support.bot_api import TOKEN
from tests.support.commands import Jazu
from tests.support.people import Crowd
from tests.support.projects import true_texts


def processes_in(folder):
    return [found for found in psutil.process_iter(["cmdline"]) if str(folder) in " ".join(found.info["cmdline"] or ())]


def test_scans_become_a_dataset_through_the_bot(tmp_path, api):
    scans, out = tmp_path / "емтихан парақтары", tmp_path / "дайын жиын"
    scans.mkdir()
    words = {}
    for number, page in enumerate(example_pages()):
        (scans / f"бет {number}.PNG").write_bytes(encode_png(page.pixels))
        words[str(scans / f"бет {number}.PNG")] = [(word.box, word.text) for line in page.lines for word in line]
    jazu = Jazu(tmp_path / "менің жобам", api)

    with jazu.start("run", scans) as running:
        running.wait_for("The bot is running")
        truth = true_texts(jazu.project, words)
        crowd = Crowd(api, 2, truth.get, replies=False)
        crowd.start()
        assert crowd.wait(120), running.output
        status = jazu.status()
        jazu.run("export", out, "--split-by", "crop")
        assert running.interrupt() == 0
        assert "Traceback" not in running.output
        assert TOKEN.partition(":")[2] not in running.output
    assert processes_in(jazu.project) == []

    annotations = [json.loads(path.read_bytes()) for path in (out / "ann").iterdir()]
    assert Counter(found["description"] for found in annotations) == Counter(
        text for page in words.values() for _, text in page
    )
    for found in annotations:
        assert found["description"] == truth[int(found["name"].removesuffix(".jpg"))]
        with Image.open(out / "img" / found["name"]) as image:
            assert image.size == (found["size"]["width"], found["size"]["height"])
    splits = list(csv.DictReader((out / "splits.csv").read_text().splitlines()))
    assert {f"{row['id']}.jpg" for row in splits} == {found["name"] for found in annotations}
    assert {row["stage"] for row in splits} == {"train", "val", "test"}
    assert (status["pages"], status["pending"], status["accepted"]) == (2, 0, len(annotations))
    assert status["answers"] == len(crowd.typed) == 2 * len(truth)
    assert [len(api.sent[person]) for person in crowd.people] == [len(truth) + 1] * 2, "one message for each answer"
    assert "0 new pages" in jazu.run("ingest", scans).stdout


def test_the_demo_runs_without_a_token_in_a_project_of_its_own(tmp_path):
    jazu = Jazu(tmp_path / "real work")
    with jazu.start("demo") as running, httpx.Client(follow_redirects=True, trust_env=False) as browser:
        running.wait_for("Ctrl-C")
        assert "Your name" in browser.get(running.wait_for(r"http\S+/join\S+")[0]).text
        assert "@BotFather" in running.output
        assert "synthetic" in running.output
        assert running.interrupt() == 0
    assert [path.name for path in tmp_path.iterdir()] == ["jazu-demo"]
