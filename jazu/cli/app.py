"""The `jazu` command. Each command imports its heavy libraries itself, so that the others start fast."""

import atexit
import gc
import os
import signal
import sys
import time
from importlib import import_module
from typing import Annotated

import typer

from jazu.cli.output import warn
from jazu.errors import JazuError

# For each panel of the help, the modules of `jazu.cli.commands` and their commands.
_COMMANDS = {
    "Serve": {"serve": "run demo bot web worker"},
    "Run a campaign": {
        "ingest": "ingest release",
        "campaign": "status policy rejudge volunteers ban unban explain links models",
    },
    "Datasets": {"export": "export split", "datasets": "import_dataset stats", "aggregate": "aggregate"},
    "Segment and read": {name: name for name in ("segment", "recognize", "train", "evaluate", "compare", "synth")},
    "Operate": {"maintenance": "backup restore upgrade_postgres doctor"},
}
START_SECONDS, OBJECTS_BETWEEN_EARLY_COLLECTIONS = 1, 20_000


def make_app(wanted: str = "") -> typer.Typer:
    """With only the `wanted` command, if there is one of that name, as loading the others takes time."""
    commands = {
        function.removesuffix("_dataset").replace("_", "-"): (panel, module, function)
        for panel, modules in _COMMANDS.items()
        for module, functions in modules.items()
        for function in functions.split()
    }
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(options)
    for name in [wanted] if wanted in commands else commands:
        panel, module, function = commands[name]
        app.command(name, rich_help_panel=panel)(getattr(import_module(f"jazu.cli.commands.{module}"), function))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"jazu {version('jazu')}")
        raise typer.Exit


def options(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Turn scans of handwriting into a checked dataset."""


def _collect_less_at_start_and_end() -> None:
    """Looking for garbage among the imported modules would be a fifth of a short command's time."""
    usual, started = gc.get_threshold(), time.monotonic()

    def back_to_usual(*_: object) -> None:
        if time.monotonic() - started > START_SECONDS:
            gc.set_threshold(*usual)
            gc.callbacks.remove(back_to_usual)

    if usual[0] < OBJECTS_BETWEEN_EARLY_COLLECTIONS:
        gc.set_threshold(OBJECTS_BETWEEN_EARLY_COLLECTIONS)
        gc.callbacks.append(back_to_usual)
        atexit.register(gc.freeze)


def main() -> None:
    # Ending as on Ctrl-C lets a command stop the embedded database and remove what it left half written.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    _collect_less_at_start_and_end()
    sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    try:
        make_app(*sys.argv[1:2])()
    except JazuError as error:
        warn(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        warn(f"Error: {f'{os.fsdecode(error.filename)}: ' if error.filename else ''}{error.strerror or error}")
        sys.exit(1)
