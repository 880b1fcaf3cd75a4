"""Makes a release's folder from synthetic pages: python -m tests.release.record FOLDER

Run it at the commit that is released. It uses jazu as people do, through the commands, the bot and the console.
"""

import importlib
import json
import pkgutil
import re
import shutil
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import httpx
from fastapi import APIRouter
from PIL import Image

import jazu.web
from jazu.cli.project import open_project
from jazu.cli.settings import Settings
from tests.release import observing
from tests.support.bot_api import BotApi
from tests.support.commands import Jazu, wait_until
from tests.support.people import Person, crop_in

WORDS = ["мектеп", "бала", "әже", "терезе", "қала", "өзен", "түлкі", "таң"]
EXPORT_FORMATS = ["kohtd", "hkr", "labels-json", "huggingface", "page-xml", "alto", "lines", "text"]
LINES_ON_A_PAGE = 2
ANSWERS_TABLE = "task,worker,text\n1,a,сөз\n1,b,сөз\n2,a,бала\n2,b,дала\n"
# Each value differs from its default. Nothing connects to these addresses.
SETTINGS_FILE = """\
database_url = "postgresql://jazu:example@127.0.0.1/jazu"
postgres_bin = "/opt/postgres/bin"
backup_dir = "/srv/backups"
backups_kept = 3
alphabet = "ru-old"
leave_out = ["0,0,100,12", "90,0,10,100"]
hold_pages = true
keep_all = true
lease_minutes = 2.5
training_minutes = 0
telegram_bot_token = "1:not-a-real-token"
telegram_api_url = "http://127.0.0.1:8081"
admins = [7, 8589934592]
invite_only = true
rate_limit = false
webhook_url = "https://bot.example/hook"
webhook_host = "127.0.0.2"
webhook_port = 8444
web_host = "127.0.0.3"
web_port = 8001
web_url = "https://console.example/jazu"
"""


def record(release, scratch):
    release.mkdir()
    project = Jazu(scratch / "project")
    (scratch / "words.txt").write_text("\n".join(WORDS), "utf-8")
    record_settings(release, scratch)
    record_model(release, scratch, project)
    run_campaign(release, scratch, project)
    record_backup(release, scratch, project)
    record_surface(release, scratch, project)


def record_settings(release, scratch):
    (release / "jazu.toml").write_text(SETTINGS_FILE, "utf-8")
    defaults, values = observing.settings(scratch), observing.settings(release)
    assert all(values[name] != defaults[name] for name in defaults), "give every setting a value in SETTINGS_FILE"
    variables = {
        name: (field.validation_alias or f"jazu_{name}").upper() for name, field in Settings.model_fields.items()
    }
    write(release / "settings.json", {"defaults": defaults, "values": values, "variables": variables})


def record_model(release, scratch, project):
    project.run("synth", "training", "--neat", "--words", "words.txt", "--count", 150)
    project.run("synth", release / "words", "--neat", "--words", "words.txt", "--count", 5, "--seed", 1)
    project.run("train", "training", "--minutes", 0.4, "--out", release / "model.jazu")
    write(release / "readings.json", observing.readings(release, release / "model.jazu"))


def run_campaign(release, scratch, project):
    """Leaves crops in every state, answers from the bot, a ban, review decisions, and an upload that waits."""
    scans = small_pages(scratch, project)
    shutil.copy(scratch / "1.jpg", release / "page.jpg")
    project.run("models", "--add", release / "model.jazu")
    project.run("split", "--split-by", "page", "--seed", 3)
    with BotApi() as api, Jazu(project.project, api).start("run") as running, console(running) as post:
        for name in ("1.jpg", "2.jpg"):
            post("/pages/upload", files={"scans": (name, (scratch / name).read_bytes())})
        wait_until(lambda: len(sql(project, "SELECT id FROM uploads WHERE state = 'done'")) == 2)
        crops = sql(
            project,
            "SELECT c.id, box, path FROM crops c, pages p, documents d WHERE p.id = page_id AND d.id = document_id",
        )
        truth = {crop.id: nearest_text(crop.box, scans[crop.path]) for crop in crops}
        answer_in_the_bot(api, truth)
        wait_until(lambda: not sql(project, "SELECT id FROM inbox WHERE payload IS NOT NULL"))
        project.run("ban", 2**33 + 2)
        post("/review/2", data={"text": truth[2].capitalize()})
        post("/review/3", data={"action": "reject"})
        post("/pages/upload", files={"scans": ("бос.pdf", b"")})
        wait_until(lambda: sql(project, "SELECT id FROM uploads WHERE state = 'failed'"))
        set_up_in_the_console(post)
    project.run("import", release / "words")
    project.run("export", "first export")
    with project.start("web") as running, console(running) as post:
        post("/pages/upload", files={"scans": ("үшінші бет.jpg", (scratch / "3.jpg").read_bytes())})
    # The starter would double the backup's size.
    sql(project, "DELETE FROM models WHERE origin = 'starter'")


def set_up_in_the_console(post):
    """Leaves choices, own wordings, a browser's volunteer who holds two crops, and a paused document."""
    post("/settings", data={"section": "campaign", "name": "Емтихан", "language": "kk"})
    post("/settings", data={"section": "maintainers", "telegram_id": 2**33})
    post("/wording", data={"of": "ru", "key": "work.thanks", "text": "Рахмет!"})
    post("/wording", data={"of": "ru", "key": "cause.empty", "text": "в файле ничего нет"})
    post("/annotate/name", data={"name": "Tester"})
    post("/documents/1", data={"action": "save", "name": "Бірінші", "writer": "w1"})
    post("/documents/2", data={"action": "pause"})


def small_pages(scratch, project):
    """Cut a synthetic page into three strips. Return each one's words, as (middle, text)."""
    project.run("synth", "pages", "--pages", "--neat", "--words", "words.txt", "--count", 1)
    words, scans = json.loads((scratch / "pages/1.json").read_text("utf-8"))["words"], {}
    for number in range(3):
        own = [word for word in words if word["line"] // LINES_ON_A_PAGE == number]
        top = min(word["box"][1] for word in own) - 20
        bottom = max(word["box"][1] + word["box"][3] for word in own) + 20
        with Image.open(scratch / "pages/1.jpg") as page:
            page.convert("L").crop((0, top, page.width, bottom)).save(scratch / f"{number + 1}.jpg", quality=50)
        scans[f"{number + 1}.jpg"] = [(middle(word["box"]) - top * 1j, word["text"]) for word in own]
    return scans


def middle(box):
    return complex(box[0] + box[2] / 2, box[1] + box[3] / 2)


def nearest_text(box, words):
    return min(words, key=lambda word: abs(word[0] - middle(box)))[1]


def answer_in_the_bot(api, truth):
    first, second, careless, leaving = (Person(api, 2**33 + number, "kk") for number in range(4))

    def work(person, *actions):
        shown = person.say("/getImage")
        for action in actions:
            if action in ("skip", "no_word"):
                person.tap(shown, action)
                shown = person.next()
            else:
                shown = person.say(action.format(truth[crop_in(shown)]), shown)

    work(first, *["{}"] * (len(truth) - 4), "no_word")
    first.say("/undo")
    work(careless, "{}", "ааа", "{}")
    work(second, "skip", "{}", "{}", "{}ы", "{}", "{}", "no_word")
    work(leaving, "{}", "{}а")
    leaving.press(leaving.say("/forget_me"), "forget")


@contextmanager
def console(running):
    """Yield a function that sends a form as a maintainer."""
    link = running.wait_for(r"(http\S+)/signin\S+")
    with httpx.Client(base_url=link[1], follow_redirects=True, trust_env=False, timeout=60) as browser:
        browser.get(link[0])
        csrf = re.search(r'data-csrf="([^"]+)', browser.get("/review").text)[1]
        yield lambda path, data=(), files=None: browser.post(
            path, data=dict(data, csrf=csrf), files=files
        ).raise_for_status()


def record_backup(release, scratch, project):
    links = project.run("links").stdout
    # No path of this machine belongs in the folder.
    sql(project, "UPDATE imports SET dataset = '/data/words'")
    project.run("backup", release / "backup.zip")
    sql(project, "DELETE FROM settings WHERE name = 'last backup'")
    with zipfile.ZipFile(release / "backup.zip") as backup:
        saved = json.loads(backup.read("jazu-backup.json"))["tables"]
    with open_project(project.project) as campaign, campaign.read() as connection:
        write(
            release / "tables.json",
            {name: rows for name, rows in observing.tables(connection).items() if name in saved},
        )
    files = {}
    for name in EXPORT_FORMATS:
        project.run("export", name, "--format", name)
        files[name] = sorted(
            str(path.relative_to(scratch / name)) for path in (scratch / name).rglob("*") if path.is_file()
        )
    reports = {
        "status": project.status(),
        "volunteers": [json.loads(line) for line in project.run("volunteers", "--json").stdout.splitlines()],
        "links": re.findall(r"/\w+\?key=\S+", links),
        "metrics_token": links.split()[-1],
        "exported_files": files,
        "labels": json.loads((scratch / "labels-json/labels.json").read_text("utf-8")),
        "splits": (scratch / "kohtd/splits.csv").read_text("utf-8").splitlines(),
    }
    write(release / "reports.json", reports)


def record_surface(release, scratch, project):
    (release / "answers.csv").write_text(ANSWERS_TABLE, "utf-8")
    calls = observing.json_calls(release) | {"compare": ["compare", "training", "--arch", "starter", "--minutes", 0.01]}
    commands = observing.commands()
    assert {name for name in commands if "--json" in commands[name]["flags"]} <= set(calls), "add to json_calls"
    token = project.run("links").stdout.split()[-1]
    with project.start("web") as running:
        url = running.wait_for(r"(http\S+)/signin")[1]
        metrics = httpx.get(f"{url}/metrics", headers={"authorization": f"Bearer {token}"}, trust_env=False, timeout=60)
    surface = {
        "commands": commands,
        "choices": observing.named_choices(release, scratch),
        "json_keys": {name: observing.json_keys(project.run(*call, "--json").stdout) for name, call in calls.items()},
        "routes": routes(),
        "metrics": re.findall(r"^jazu_\S+", metrics.text, re.M),
        "python": {name: observing.signature(name) for name in observing.PYTHON_NAMES},
    }
    write(release / "surface.json", surface)


def routes():
    modules = (importlib.import_module(found.name) for found in pkgutil.walk_packages(jazu.web.__path__, "jazu.web."))
    routers = [value for module in modules for value in vars(module).values() if isinstance(value, APIRouter)]
    return sorted(
        {f"{method} {route.path}" for router in routers for route in router.routes for method in route.methods}
    )


def sql(project, statement):
    with open_project(project.project) as campaign, campaign.engine.begin() as connection:
        result = connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else []


def write(path, value):
    path.write_text(as_json(value) + "\n", "utf-8")


def as_json(value, indent=""):
    """One line for each row or flag, so that the files can be read and searched."""
    flat, deeper = json.dumps(value, ensure_ascii=False), indent + " "
    if len(flat) <= 120 or not isinstance(value, dict | list):
        return flat
    if isinstance(value, list):
        lines = [json.dumps(member, ensure_ascii=False) for member in value]
    else:
        lines = [f"{json.dumps(key, ensure_ascii=False)}: {as_json(member, deeper)}" for key, member in value.items()]
    return flat[0] + "\n" + ",\n".join(deeper + line for line in lines) + "\n" + indent + flat[-1]


if __name__ == "__main__":
    if len(sys.argv) != 2 or Path(sys.argv[1]).exists():
        sys.exit("Name a new folder, such as tests/release/0.2.0. A past release's folder is never made again.")
    with tempfile.TemporaryDirectory() as folder:
        record(Path(sys.argv[1]).resolve(), Path(folder))
