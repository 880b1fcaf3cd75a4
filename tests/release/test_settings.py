from jazu.cli.settings import load_settings
from tests.release import observing
from tests.release.recordings import broken_promises, recorded


def test_the_settings_file_gives_the_same_values(release):
    assert broken_promises(recorded(release, "settings")["values"], observing.settings(release)) == []


def test_the_defaults_are_the_same(release, tmp_path):
    assert broken_promises(recorded(release, "settings")["defaults"], observing.settings(tmp_path)) == []


def test_the_environment_variables_give_the_same_values(release, tmp_path, monkeypatch):
    then = recorded(release, "settings")
    for name, value in then["values"].items():
        separator = ";" if name == "leave_out" else ","
        monkeypatch.setenv(
            then["variables"][name], separator.join(map(str, value if isinstance(value, list) else [value]))
        )
    monkeypatch.setenv(then["variables"]["project"], str(tmp_path))
    assert broken_promises(then["values"], observing.settings(None)) == []
    assert load_settings().project == tmp_path
