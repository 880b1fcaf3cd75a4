import re
from pathlib import Path

import pytest

from jazu.cli.app import make_app
from jazu.cli.settings import Settings, load_settings
from jazu.core.actors import COMMAND_LINE
from jazu.errors import JazuError
from jazu.pipeline.setup import set_alphabet
from jazu.text.alphabets import ALPHABETS

ROOT = Path(__file__).parents[2]


def test_flags_beat_the_environment_which_beats_the_file(tmp_path, monkeypatch):
    (tmp_path / "jazu.toml").write_text("WEB_PORT = 1\r\nlease_minutes = 1\r\nadmins = [1, 2]", "utf-16")
    monkeypatch.setenv("JAZU_WEB_PORT", "2")
    monkeypatch.setenv("JAZU_LEASE_MINUTES", "2")
    settings = load_settings(project=tmp_path, web_port=3)
    assert (settings.admins, settings.lease_minutes, settings.web_port) == ([1, 2], 2, 3)


@pytest.mark.parametrize(
    ("text", "cause"), [("port = 1", "no setting named"), ("admins = '@me'", "admins"), ("=", "TOML")]
)
def test_a_bad_settings_file_is_named(tmp_path, text, cause):
    (tmp_path / "jazu.toml").write_text(text)
    with pytest.raises(JazuError, match=rf"jazu\.toml: .*{cause}"):
        load_settings(project=tmp_path)


def test_the_example_file_loads():
    assert load_settings(project=ROOT / "examples").leave_out == ["0,0,100,12"]


def test_the_reference_names_every_setting_and_command():
    settings, commands = ((ROOT / "docs" / name).read_text("utf-8") for name in ("settings.md", "commands.md"))
    assert {name.lower() for name in re.findall(r"^\| `(?:JAZU_)?([A-Z_]+)`", settings, re.M)} == set(
        Settings.model_fields
    )
    assert set(re.findall(r"^\| `([a-z-]+)[ `]", commands, re.M)) == {
        command.name for command in make_app().registered_commands
    }


@pytest.mark.parametrize("command", ["status", "stats", "volunteers", "models", "policy", "links"])
def test_a_command_that_only_reads_leaves_the_alphabet_alone(campaign, cli, monkeypatch, command):
    set_alphabet(campaign, COMMAND_LINE, ALPHABETS["kk"])
    monkeypatch.setenv("JAZU_ALPHABET", "en")
    cli(command)
    assert campaign.alphabet == ALPHABETS["kk"]
