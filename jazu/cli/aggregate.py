"""`jazu aggregate`."""

from pathlib import Path
from typing import Annotated

import typer

from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, warn
from jazu.cli.project import settings_for
from jazu.errors import BadFile

MAX_ANSWER_CHARACTERS = 2000
MAX_ANSWERS_A_TASK = 100


def aggregate(
    answers: Annotated[Path, typer.Argument(help="A table with the columns task, worker and text.")],
    loose: Annotated[bool, typer.Option("--loose", help="Ignore case and punctuation.")] = False,
    as_json: JsonFlag = False,
    encoding: EncodingFlag = None,
) -> None:
    """Find the consensus of a table of answers, without a project."""
    from collections import Counter

    from jazu.core import aggregation
    from jazu.datasets import columns
    from jazu.text.alphabets import load_alphabet
    from jazu.text.cleaning import clean, loosen
    from jazu.text.tables import as_spreadsheet_text, read_table

    alphabet = load_alphabet(settings_for(None).alphabet)
    problems, usable, counts = Problems(), [], Counter[str]()
    for row in read_table(
        answers, {"task": columns.TASK, "worker": columns.WORKER, "text": columns.TEXT}, encoding=encoding
    ):
        task, worker, text = row.cells["task"], row.cells["worker"], clean(row.cells["text"], alphabet)
        counts[task] += 1
        if not (task and worker):
            problems.report(BadFile(answers, f"line {row.line} has no {'worker' if task else 'task'}"))
        elif len(text) > MAX_ANSWER_CHARACTERS:
            problems.report(BadFile(answers, f"line {row.line} has over {MAX_ANSWER_CHARACTERS} characters of text"))
        elif counts[task] > MAX_ANSWERS_A_TASK:
            problems.report(BadFile(answers, f"line {row.line}: a task may have at most {MAX_ANSWERS_A_TASK} answers"))
        else:
            usable.append(aggregation.CrowdAnswer(task, worker, loosen(alphabet.fold_case(text)) if loose else text))

    if not counts:
        warn(f"Warning: {answers} has a header but no answers.")
    if not as_json:
        print("task\ttext\tstatus\tconfidence")
    for task, verdict in aggregation.aggregate(usable, alphabet).items():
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
    problems.exit_if_any()
