"""`jazu run`, `demo`, `bot`, `web` and `worker`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from jazu.cli.output import warn
from jazu.cli.project import ProjectFlag, settings_for

DEMO_PROJECT = Path("jazu-demo")

HostFlag = Annotated[str | None, typer.Option(help="The console's address; 0.0.0.0 opens it to the network.")]
PortFlag = Annotated[int | None, typer.Option(min=0, max=65535, help="The console's port.")]
InstallFlag = Annotated[
    bool, typer.Option("--install-training", help="Install the train extra in the background, if it is missing.")
]


def run(
    scans: Annotated[list[Path] | None, typer.Argument(metavar="[SCANS]...", help="Scans, or folders of them.")] = None,
    host: HostFlag = None,
    port: PortFlag = None,
    project: ProjectFlag = None,
    install_training: InstallFlag = False,
) -> None:
    """Ingest scans, then serve the bot, the console and a worker until Ctrl-C."""
    from jazu.cli.wiring import serve

    settings = settings_for(project, web_host=host, web_port=port)
    serve(settings, bot=True, web=True, queues=(), scans=scans or (), installs_training=install_training)


def demo(host: HostFlag = None, port: PortFlag = None, install_training: InstallFlag = False) -> None:
    """Run on two synthetic pages, in a project of their own."""
    from jazu.cli.wiring import serve
    from jazu.images import encode_png
    from jazu.recognizer.synthetic.examples import example_pages

    for name in ("JAZU_DATABASE_URL", "JAZU_ALPHABET", "JAZU_LEAVE_OUT"):  # these describe the user's real work
        os.environ.pop(name, None)
    scans = DEMO_PROJECT / "synthetic-pages"
    scans.mkdir(parents=True, exist_ok=True)
    for number, page in enumerate(example_pages(), start=1):
        if not (path := scans / f"synthetic-{number}.png").exists():
            path.write_bytes(encode_png(page.pixels))
    warn(f"This demo uses two synthetic pages, in the project {DEMO_PROJECT}. For your own scans, see `jazu run`.")
    settings = settings_for(DEMO_PROJECT, web_host=host, web_port=port)
    serve(settings, bot=True, web=True, queues=(), scans=[scans], installs_training=install_training)


def bot(project: ProjectFlag = None) -> None:
    """Serve the Telegram bot alone."""
    from jazu.cli.wiring import serve

    serve(settings_for(project), bot=True)


def web(host: HostFlag = None, port: PortFlag = None, project: ProjectFlag = None) -> None:
    """Serve the console alone."""
    from jazu.cli.wiring import serve

    serve(settings_for(project, web_host=host, web_port=port), web=True)


def worker(
    queue: Annotated[
        list[str] | None, typer.Option(help="segment, read or train; by default all. May be repeated.")
    ] = None,
    project: ProjectFlag = None,
) -> None:
    """Do the background jobs alone: cut uploads, read crops and train."""
    from jazu.cli.wiring import serve

    serve(settings_for(project), queues=[name for given in queue or () for name in given.split(",")])
