"""What import-linter cannot see: a transaction begun on the wrong floor, or a write among the queries."""

import re
from pathlib import Path

import pytest

import jazu


def lines_matching(pattern, package):
    files = sorted((Path(jazu.__file__).parent / package).rglob("*.py"))
    assert files
    lines = ((file.name, line.strip()) for file in files for line in file.read_text(encoding="utf-8").splitlines())
    return [(name, line) for name, line in lines if re.search(pattern, line)]


@pytest.mark.parametrize("package", ["bot", "web", "cli", "store"])
def test_no_other_floor_commits(package):
    found = lines_matching(r"engine\.begin\(|\.commit\(|AUTOCOMMIT|with quick_(transaction|connection)\(\w+\.", package)
    # Creating and migrating the database come before there is a campaign.
    assert [(name, line) for name, line in found if (package, name) != ("store", "database.py")] == []


def test_the_stores_queries_only_read():
    assert lines_matching(r"\b(INSERT|UPDATE|DELETE|TRUNCATE)\b|\b(insert|update|delete)\(", "store/queries") == []
