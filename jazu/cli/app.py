import typer

from jazu.cli.segment import segment

app = typer.Typer()
app.command()(segment)


@app.callback()
def options() -> None:
    """Turn scans of handwriting into a checked dataset."""


def main() -> None:
    app()
