"""Scans that arrive through the bot or the console wait in the database until a worker cuts them."""

import tempfile
from pathlib import Path

from sqlalchemy import Engine

from jazu.errors import BadFile
from jazu.pipeline.scans.cutting import cut_page
from jazu.pipeline.scans.ingest import Ingest, Scan
from jazu.segmentation import Region
from jazu.store import uploads
from jazu.store.uploads import Upload

MOST_ATTEMPTS = 3
MOST_PROBLEMS_SHOWN = 3


def cut_uploads(engine: Engine) -> None:
    """Several workers may do this at once. Pages stored before a crash are recognised, and not stored twice."""
    for upload in uploads.claim_each(engine):
        _cut_upload(engine, upload)


def _cut_upload(engine: Engine, upload: Upload) -> None:
    errors: list[BadFile] = []
    warnings: list[str] = []
    ingest = Ingest(engine, errors.append, warnings.append, [Region(*r) for r in upload.left_out], hold=upload.hold)
    if upload.attempts > MOST_ATTEMPTS:
        errors.append(BadFile(upload.name, "cutting it crashed, or there was not enough memory"))
    else:
        with tempfile.NamedTemporaryFile(prefix="jazu-upload-") as file:
            file.write(upload.data)
            file.flush()
            for task in ingest.plan([Scan(Path(file.name), upload.name)]):
                ingest.store(task, cut_page(task))
    problems = [*(error.cause for error in errors), *warnings][:MOST_PROBLEMS_SHOWN]
    uploads.finish(engine, upload.id, ingest.new_pages, "; ".join(problems) or None, failed=bool(errors))
