"""What a user can see of jazu, as plain JSON values. record.py stores these, and the tests take them again."""

import inspect
import json
import os
import pkgutil
import re
from enum import EnumType
from pathlib import Path
from typing import get_args, get_origin

import typer
from pydantic import SecretStr
from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.cli.settings import load_settings
from jazu.images import read_page
from jazu.recognizer.reader import Reader
from tests.release.recordings import recorded

PYTHON_NAMES = [
    "jazu.errors:JazuError",
    "jazu.errors:BadFile",
    "jazu.images:read_page",
    "jazu.segmentation:segment_page",
    "jazu.segmentation:Region.parse",
    "jazu.recognizer.reader:Reader.load",
    "jazu.recognizer.reader:Reader.read",
    "jazu.recognizer.reader:Reader.look",
    "jazu.recognizer.reader:Look.log_likelihood",
    "jazu.recognizer.starter:starter_path",
]
# These name the best method of the day, so a release may change their defaults.
FREE_DEFAULTS = {"--arch", "--beam", "--method", "--binariser", "method", "binariser"}


def commands():
    group = typer.main.get_command(make_app())
    return {name: _command(command) for name, command in {"jazu": group, **group.commands}.items()}


def _command(command):
    arguments = [found for found in command.params if found.param_type_name == "argument"]
    options = [found for found in command.params if found.param_type_name == "option"]
    return {
        "required": [f"argument {place}" for place, found in enumerate(arguments, 1) if found.required]
        + [found.opts[0] for found in options if found.required],
        "arguments": {str(place): _values(found) for place, found in enumerate(arguments, 1)},
        "flags": {
            flag: _values(found) | ({} if flag in FREE_DEFAULTS else {"default": _plain(found.default)})
            for found in options
            for flag in found.opts + found.secondary_opts
        },
    }


def _values(parameter):
    kind = parameter.type_descriptor.annotation
    if get_origin(kind) is list:
        (kind,) = get_args(kind)
    many = parameter.multiple or parameter.nargs == -1
    if isinstance(kind, EnumType):
        return {"type": "choice", "many": many, "choices": {choice.value: True for choice in kind}}
    return {"type": kind.__name__, "many": many}


def named_choices(release, scratch):
    """The names that a flag takes, from the list that its command gives on meeting a wrong one."""
    train = ["train", release / "words", "--out", scratch / "never.jazu"]
    calls = [
        *([*train, flag] for flag in ("--arch", "--recipe", "--optimizer", "--schedule", "--augment")),
        *(["segment", release / "page.jpg", flag] for flag in ("--method", "--binariser")),
        ["synth", scratch / "never", "--alphabet"],
    ]
    found = {}
    for call in calls:
        error = CliRunner().invoke(make_app(), [*map(str, call), "nonesuch"]).exception
        found[f"{call[0]} {call[-1]}"] = re.findall(r"[\w-]+", re.split("choose from|one of", str(error))[1])
    return found


def signature(name):
    found = pkgutil.resolve_name(name)
    if inspect.isclass(found):
        bases = {"bases": {base.__name__: True for base in found.__mro__[1:]}}
        return bases | (_parameters(found) if inspect.isfunction(found.__init__) else {})
    return _parameters(found)


def _parameters(function):
    parameters = inspect.signature(function).parameters.values()
    by_place = [found.name for found in parameters if found.kind is not found.KEYWORD_ONLY]
    return {
        "required": [found.name for found in parameters if found.default is found.empty],
        "by_place": {str(place): name for place, name in enumerate(by_place, 1)},
        "defaults": {
            found.name: "free" if found.name in FREE_DEFAULTS else repr(found.default)
            for found in parameters
            if found.default is not found.empty and found.kind is not found.POSITIONAL_ONLY
        },
    }


def settings(project):
    found = load_settings(project=project)
    return {name: _plain(value) for name, value in found if name != "project"}


def _plain(value):
    if isinstance(value, SecretStr):
        return value.get_secret_value()
    return os.fspath(value) if isinstance(value, Path) else value


def json_calls(release):
    """The arguments of each command that has --json, but for `compare`, which has to train."""
    model, words = ("--model", release / "model.jazu"), release / "words"
    agreed = next(crop["id"] for crop in recorded(release, "tables")["crops"] if crop["rule"] == "agreement")
    return {
        "status": ["status"],
        "volunteers": ["volunteers"],
        "explain": ["explain", agreed],
        "rejudge": ["rejudge"],
        "stats": ["stats"],
        "aggregate": ["aggregate", release / "answers.csv"],
        "segment": ["segment", release / "page.jpg"],
        "recognize": ["recognize", release / "page.jpg", *model],
        "recognize --word": ["recognize", "--word", words / "1.jpg", *model],
        "evaluate": ["evaluate", words, *model],
    }


def json_keys(output):
    """Each key's path in a command's --json output, with its kind of value. A null shows no kind."""
    keys = {}

    def visit(value, path):
        kind = "number" if type(value) in (int, float) else type(value).__name__
        keys.setdefault(path, {}).update({} if value is None else {"kind": kind})
        if isinstance(value, dict):
            for key, member in value.items():
                visit(member, f"{path}.{key}")
        elif isinstance(value, list):
            for member in value:
                visit(member, f"{path}[]")

    for line in output.splitlines():
        visit(json.loads(line), "$")
    return keys


def tables(connection):
    """Every row of every table. A checksum stands for each image or file."""
    connection.exec_driver_sql("SET LOCAL TimeZone = 'UTC'")
    columns = {}
    for table, column, kind in connection.exec_driver_sql(
        """SELECT table_name, column_name, data_type FROM information_schema.columns
        WHERE table_schema = 'public' ORDER BY table_name, ordinal_position"""
    ):
        columns.setdefault(table, []).append(f'md5("{column}") AS "{column}"' if kind == "bytea" else f'"{column}"')
    query = 'SELECT row_to_json(found) FROM (SELECT {} FROM "{}") found ORDER BY found'
    return {
        table: connection.exec_driver_sql(query.format(", ".join(listed), table)).scalars().all()
        for table, listed in columns.items()
    }


def readings(release, model):
    """What the model makes of the release's words, and how likely it finds each of their labels on each of them."""
    labels = dict(line.split("\t") for line in (release / "words/labels.tsv").read_text("utf-8").splitlines())
    looks = Reader.load(model).look([read_page(release / "words" / name) for name in labels])
    return {
        name: {
            "text": look.reading.text,
            # The first release read by the ink alone.
            "confidence": getattr(look, "ink_reading", look.reading).confidence,
            "log_likelihoods": {label: look.log_likelihood(label) for label in labels.values()},
        }
        for name, look in zip(labels, looks, strict=True)
    }
