"""Runs the code of docs/tutorial.md as it stands on the page, and does in between what the page asks of its reader."""

import json
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx

from jazu.text.cleaning import clean
from tests.support.commands import WarmJazu
from tests.support.projects import true_texts

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"
WORDS_TO_TYPE = 20


def steps():
    """Each line of the shell blocks and each Python block, with its language."""
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", TUTORIAL.read_text("utf-8"), re.MULTILINE | re.DOTALL):
        yield from ((language, step) for step in (code.splitlines() if language == "sh" else [code]))


def written_on(scans):
    truths = {f"{scans.name}/{path.stem}.jpg": json.loads(path.read_bytes()) for path in scans.glob("*.json")}
    return {scan: [(word["box"], word["text"]) for word in truth["words"]] for scan, truth in truths.items()}


def type_words(link, name, truth):
    """Return the text typed for each crop."""
    typed = {}
    with httpx.Client(base_url=link.partition("/join")[0], follow_redirects=True, trust_env=False) as browser:

        def field(page, name):
            return re.search(rf'name="{name}" value="(.*?)"', page.raise_for_status().text)[1]

        def send(page, path, **fields):
            return browser.post(path, data={"csrf": field(page, "csrf"), **fields})

        page = send(browser.get(link), "/annotate/name", name=name)
        for _ in range(WORDS_TO_TYPE):
            crop = int(field(page, "crop"))
            text = typed[crop] = truth[crop]
            page = send(page, "/annotate", crop=crop, action="answer" if text else "no_word", text=text or "")
        send(page, "/annotate/leave").raise_for_status()
    return typed


def test_the_tutorial_leads_from_scans_to_a_loaded_dataset(tmp_path):
    jazu = WarmJazu(tmp_path / "jazu-data")
    with ExitStack() as stack:
        for language, step in steps():
            if step == "jazu run":
                running = stack.enter_context(jazu.start("run"))
                running.wait_for("Ctrl-C")
                link = running.wait_for(r"http\S+/join\S+")[0]
                truth = true_texts(jazu.project, written_on(tmp_path / "scans"))
                first, second = (type_words(link, name, truth) for name in ("First volunteer", "Second volunteer"))
            elif step.startswith("jazu "):
                assert "Warning" not in jazu.run(*shlex.split(step)[1:]).stderr
            else:
                command = [{"sh": "sh", "python": sys.executable}[language], "-c", step]
                printed = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")

    assert len(list((tmp_path / "checked").iterdir())) == 2
    assert first.keys() == second.keys()
    loaded = re.findall(r"^(?:train|val|test) \(\d+, \d+\) (.+)$", printed, re.MULTILINE)
    assert len(loaded) >= WORDS_TO_TYPE * 3 / 4
    assert set(loaded) <= {clean(text) for text in first.values() if text}
