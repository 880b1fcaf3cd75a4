"""There is one way to write, which asks who may, and one to read, which changes nothing."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from sqlalchemy.exc import DBAPIError, IntegrityError, OperationalError

import jazu
from jazu.core.actors import COMMAND_LINE, JAZU, LINK_HOLDER, VISITOR, Action, Maintainer, NotAllowed
from jazu.pipeline.judging.moderating import set_banned
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.setup import add_maintainer, connect_bot
from jazu.store.postgres.prepared import Prepared
from jazu.store.settings import store_setting
from jazu.web.app import SECTIONS
from tests.support.console import Browser
from tests.support.projects import ScriptedVolunteer, add_page, column, contents, label, rows, some_image


def lines_matching(pattern, package):
    files = sorted((Path(jazu.__file__).parent / package).rglob("*.py"))
    assert files
    lines = ((file.name, line.strip()) for file in files for line in file.read_text(encoding="utf-8").splitlines())
    return [(name, line) for name, line in lines if re.search(pattern, line)]


def test_no_transaction_is_opened_in_another_way():
    found = lines_matching(r"engine\.(begin|connect)\(|\.commit\(|AUTOCOMMIT", "")
    # Creating and migrating the database come before there is a campaign.
    assert {name for name, _ in found} == {"campaign.py", "database.py"}
    assert len([name for name, _ in found if name == "campaign.py"]) == 2


@pytest.mark.parametrize("package", ["bot", "web", "cli", "store"])
def test_only_the_pipeline_writes(package):
    assert lines_matching(r"\.write\(\w[\w.]*, Action\.", package) == []
    assert lines_matching(r"\.write\(\w[\w.]*, Action\.", "pipeline")


def test_reading_refuses_to_write_and_leaves_its_connection_as_it_was(campaign):
    for snapshot in (False, True):
        with pytest.raises(DBAPIError, match="read-only"), campaign.read(snapshot=snapshot) as connection:
            store_setting(connection, "name", "value")
        with campaign.write(JAZU, Action.UPKEEP) as connection:
            assert store_setting(connection, "name", str(snapshot))
            assert connection.exec_driver_sql("SHOW transaction_isolation").scalar() == "read committed"


def test_a_failed_or_lost_transaction_leaves_nothing(campaign):
    adding = Prepared("INSERT INTO settings VALUES (:name, '100%')")

    def fail(failure):
        with campaign.write(JAZU, Action.UPKEEP) as connection:
            adding.run(connection, name="a")
            failure(connection)

    def lose(connection):
        own = connection.exec_driver_sql("SELECT pg_backend_pid()").scalar()
        column(campaign, "SELECT pg_terminate_backend(:own, 5000)", own=own)

    def interrupt(_):
        raise KeyboardInterrupt

    for failure, error in (
        (lambda connection: adding.run(connection, name="a"), IntegrityError),
        (interrupt, KeyboardInterrupt),
        (lose, OperationalError),
    ):
        with pytest.raises(error):
            fail(failure)
        assert column(campaign, "SELECT value FROM settings WHERE name = 'a'") == []
    fail(lambda _: None)
    assert column(campaign, "SELECT value FROM settings WHERE name = 'a'") == ["100%"]


def test_each_actor_may_do_just_their_own_part(campaign):
    def allowed(actor):
        found = set()
        for action in Action:
            with suppress(NotAllowed), campaign.write(actor, action):
                found.add(action.name)
        return found

    of_maintainers = {action.name for action in Action} - {"JOIN", "OWN_ACCOUNT", "WORK", "UPKEEP"}
    volunteer, on_telegram = ScriptedVolunteer(campaign).now, Maintainer("volunteer 5", telegram_id=55)
    assert allowed(volunteer) == {"OWN_ACCOUNT", "WORK"}
    assert allowed(VISITOR) == {"JOIN"}
    assert allowed(JAZU) == {"UPKEEP", "ADD_SCANS", "SPLIT", "CHANGE_MODELS", "BACK_UP"}
    assert allowed(COMMAND_LINE) == allowed(LINK_HOLDER) == of_maintainers
    assert allowed(on_telegram) == set()
    add_maintainer(campaign, COMMAND_LINE, 55)
    assert allowed(on_telegram) == of_maintainers
    set_banned(campaign, on_telegram, volunteer.id, True)
    assert allowed(volunteer) == {"OWN_ACCOUNT"}
    assert column(campaign, "SELECT standing_set_by FROM volunteers") == ["volunteer 5"]


LOOKING_COMMANDS = (
    *("status", "policy", "rejudge", "volunteers", "explain 1", "links", "split", "stats", "models", "doctor"),
    *("models --save saved.jazu", "import labels.tsv --dry-run", "evaluate --split all"),
)


@pytest.mark.parametrize("has_starter", [False, True])
def test_looking_changes_nothing(campaign, cli, has_starter):
    label(campaign, dict.fromkeys(add_page(campaign, 4)[:3], "сөз"))
    ScriptedVolunteer(campaign).take()
    connect_bot(campaign, COMMAND_LINE, None, "a_bot")
    if has_starter:
        ensure_starter(campaign)
    rows(campaign, "UPDATE crops SET by_older_rules = label IS NOT NULL; UPDATE queue SET full_until = now()")
    rows(campaign, "INSERT INTO settings VALUES ('policy', 'assisted')")
    Path("a.jpg").write_bytes(some_image().jpeg)
    Path("labels.tsv").write_text("a.jpg\tбала\n", "utf-8")
    before = contents(campaign)
    for command in LOOKING_COMMANDS:
        code, _, errors = cli(*command.split())
        assert code == 0, errors
        assert contents(campaign) == before, command
    browser = Browser(campaign, "/signin")
    paths = [route.path for section in SECTIONS for route in section.router.routes if "GET" in route.methods]
    assert len(paths) > 25
    for path in paths:
        assert browser.get(re.sub(r"\{\w+\}", "1", path), follow_redirects=True).status_code < 500
        assert contents(campaign) == before, path


def test_a_preview_of_rejudge_uses_the_model_that_applying_it_stores(campaign, cli):
    label(campaign, dict.fromkeys(add_page(campaign, 2), "казак"))
    rows(campaign, "UPDATE crops SET status = 'accepted', label = 'казак', by_older_rules = true")
    preview = cli("rejudge", "--json")[1]
    assert preview.count('"new_label": null') == 2
    assert cli("rejudge", "--json", "--apply")[1] == preview
