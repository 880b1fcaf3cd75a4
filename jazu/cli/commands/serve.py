"""`jazu run`, `demo`, `bot`, `web` and `worker`."""

from pathlib import Path
from typing import Annotated

import typer

from jazu.cli.output import warn
from jazu.cli.project import ProjectFlag, settings_for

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
    from jazu.cli.restarting import restart_after_crashes

    crash = restart_after_crashes()
    from jazu.cli.wiring import Services, serve

    settings = settings_for(project, web_host=host, web_port=port)
    serve(
        settings,
        Services(
            bot=True, web=True, queues=(), scans=scans or (), installs_training=install_training, last_crash=crash
        ),
    )


def demo(host: HostFlag = None, port: PortFlag = None, install_training: InstallFlag = False) -> None:
    """Run on two synthetic pages, in a project of their own."""
    from jazu.cli.demo import DEMO_PROJECT, Demo
    from jazu.cli.wiring import Services, serve

    this = Demo()
    scans = [this.write_pages()]
    warn(f"This demo uses two synthetic pages, in the project {DEMO_PROJECT}. Its console can start a real project.")
    settings = settings_for(DEMO_PROJECT, web_host=host, web_port=port)
    serve(settings, Services(bot=True, web=True, queues=(), scans=scans, installs_training=install_training, demo=this))
    if this.was_left:
        this.become_real_run(settings.web_host, install_training)


def bot(
    project: ProjectFlag = None,
    wait: Annotated[bool, typer.Option("--wait", help="With no token, wait for one from the console.")] = False,
) -> None:
    """Serve the Telegram bot alone."""
    from jazu.cli.wiring import Services, serve

    serve(settings_for(project), Services(bot=True, waits_for_token=wait))


def web(host: HostFlag = None, port: PortFlag = None, project: ProjectFlag = None) -> None:
    """Serve the console alone."""
    from jazu.cli.wiring import Services, serve

    serve(settings_for(project, web_host=host, web_port=port), Services(web=True))


def worker(
    queue: Annotated[
        list[str] | None, typer.Option(help="segment, read, train or backup; by default all. May be repeated.")
    ] = None,
    project: ProjectFlag = None,
) -> None:
    """Do the background jobs alone: cut uploads, read crops, train and back up."""
    from jazu.cli.wiring import Services, serve

    serve(settings_for(project), Services(queues=[name for given in queue or () for name in given.split(",")]))
