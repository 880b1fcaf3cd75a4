"""`jazu aggregate`."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.labelled import ColumnFlag, SheetFlag, table_options
from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, warn
from jazu.cli.project import settings_for
from jazu.errors import BadFile
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.core.consensus.verdicts import Verdict

MAX_TEXT_CHARACTERS = 2000
MAX_ANSWERS_A_TASK = 100


def aggregate(
    answers: Annotated[Path, typer.Argument(help="A table with the columns task, worker and text.")],
    loose: Annotated[bool, typer.Option("--loose", help="Ignore case and punctuation.")] = False,
    as_json: JsonFlag = False,
    encoding: EncodingFlag = None,
    columns: ColumnFlag = None,
    sheet: SheetFlag = None,
) -> None:
    """Find the consensus of a table of answers, without a project."""
    from jazu.core.consensus import aggregation
    from jazu.datasets.importing.answer_table import ANSWERS, NumberedAnswer, in_batches, table_file
    from jazu.datasets.importing.dataset_reader import SHOWN_ROWS
    from jazu.datasets.importing.folders import open_file
    from jazu.text.alphabets import load_alphabet
    from jazu.text.cleaning import clean, loosen
    from jazu.text.comparing import normalise
    from jazu.text.tables import open_table

    alphabet, problems, path = load_alphabet(settings_for(None).alphabet), Problems(), table_file(answers)
    table = open_table(path, ANSWERS, table_options(encoding, columns, sheet), open_file)
    if first_rows := list(islice(table, SHOWN_ROWS)):
        warn(f"{path}: {table.description()}.")
    else:
        warn(f"Warning: {path} has a header but no answers.")
    for row in first_rows:
        warn("  " + ", ".join(f"{role} {cell[:60]!r}" for role, cell in row.cells.items()))

    def usable() -> Iterator[NumberedAnswer]:
        for row in table:
            task, worker, text = row.cells["task"], normalise(row.cells["worker"]), clean(row.cells["text"], alphabet)
            if row.problem:
                problems.report(row.error(path))
            elif not (task and worker):
                key = "bad_table.no_worker" if task else "bad_table.no_task"
                problems.report(BadFile(path, Message(key, number=row.line)))
            elif len(text) > MAX_TEXT_CHARACTERS:
                cause = Message("bad_table.long_answer", number=row.line, most=MAX_TEXT_CHARACTERS)
                problems.report(BadFile(path, cause))
            else:
                yield task, row.line, worker, loosen(alphabet.fold_case(text)) if loose else text

    def report_surplus(line: int) -> None:
        problems.report(BadFile(path, Message("bad_table.many_answers", number=line, most=MAX_ANSWERS_A_TASK)))

    if not as_json:
        print("task\ttext\tstatus\tconfidence")
    for batch in in_batches(usable(), MAX_ANSWERS_A_TASK, report_surplus):
        given = (aggregation.CrowdAnswer(task, worker, text) for task, _, worker, text in batch)
        for task, verdict in aggregation.aggregate(given, alphabet).items():
            _print(task, verdict, as_json)
    problems.exit_if_any()


def _print(task: str, verdict: "Verdict", as_json: bool) -> None:
    from jazu.text.tables import as_spreadsheet_text

    record = {
        "task": task,
        "text": verdict.text or "",
        "status": verdict.status,
        "confidence": round(verdict.confidence, 4),
    }
    if as_json:
        print_json(record)
    else:
        print("\t".join(as_spreadsheet_text(" ".join(str(value).split())) for value in record.values()))
