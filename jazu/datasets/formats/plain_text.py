"""Labels as plain text files: a line's in a .gt.txt file beside its image, as kraken reads them, or a page's alone."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import (
    ExportContents,
    Exporter,
    Format,
    Importer,
    ListedLabel,
    Listing,
    OnError,
    Unit,
)
from jazu.datasets.importing.folders import children, in_natural_order, open_file
from jazu.datasets.importing.image_files import ImageFiles, has_image_suffix
from jazu.datasets.importing.label_tables import SPACE_TOKEN
from jazu.datasets.splits import SPLITS
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import read_text
from jazu.text.tables import TableOptions

_SUFFIX = ".gt.txt"


def _write_lines(folder: ExportFolder, contents: ExportContents) -> None:
    """With lists of the lines for PyLaia."""
    folder.make_folders(*SPLITS)
    symbols = {SPACE_TOKEN}
    with ExitStack() as stack:
        lists = {
            name: stack.enter_context(folder.text(f"{name}.txt"))
            for it in SPLITS
            for name in (it, f"{it}_ids", f"{it}_text")
        }
        for line in contents.samples:
            name, tokens = f"{line.split}/{line.id}", [SPACE_TOKEN if it == " " else it for it in line.text]
            folder.write(f"{name}.jpg", line.image.jpeg)
            folder.write(f"{name}{_SUFFIX}", line.text.encode())
            lists[line.split].write(f"{name}.jpg {' '.join(tokens)}\n")
            lists[f"{line.split}_ids"].write(f"{name}.jpg\n")
            lists[f"{line.split}_text"].write(f"{name}.jpg {line.text}\n")
            symbols.update(tokens)
    folder.write(
        "syms.txt", "".join(f"{it} {number}\n" for number, it in enumerate(["<ctc>", *sorted(symbols)])).encode()
    )


def _write_transcripts(folder: ExportFolder, contents: ExportContents) -> None:
    for transcript in contents.transcripts:
        folder.make_folders(transcript.name.rpartition("/")[0])
        folder.write(transcript.name, transcript.text.encode())


def _find(inside: Mapping[str, Path]) -> list[Path]:
    """A plain .txt file counts too, if an image of its name is beside it."""
    images = {form for name in inside if has_image_suffix(name) for form in (name, name.rpartition(".")[0])}
    plain = [path for name, path in inside.items() if name.endswith(".txt") and name.removesuffix(".txt") in images]
    return in_natural_order([path for name, path in inside.items() if name.endswith(_SUFFIX)] or plain)


def _open(files: list[Path], options: TableOptions, _: ImageFiles) -> Iterator[Listing]:
    suffix = _SUFFIX if files[0].name.lower().endswith(_SUFFIX) else ".txt"

    def labels(on_error: OnError) -> Iterator[ListedLabel]:
        for path in files:
            try:
                text = read_text(path, options.encoding, open_file).strip()
            except BadFile as error:
                on_error(error)
            else:
                problem = Message("bad_label.several_lines") if "\n" in text else ""
                yield ListedLabel(path, None, path.name[: -len(suffix)], text, problem=problem)

    about = f"{len(files)} {suffix} files, each with the text of the image of its name"
    if (others := sum(map(has_image_suffix, children(files[0].parent))) - len(files)) > 0:
        about += f"; {others} images have none"
    yield Listing(files[0].parent, about, labels)


LINES = Format(
    "lines",
    Exporter("Whole lines, for kraken and PyLaia", _write_lines, Unit.LINES),
    Importer(_find, _open, layouts=(f"{_SUFFIX} files",), covers_subfolders=False),
)


TRANSCRIPTS = Format("text", Exporter("A transcript of each page", _write_transcripts, Unit.TRANSCRIPTS))
