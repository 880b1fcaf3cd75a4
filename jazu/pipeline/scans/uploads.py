"""Scans that arrive through the bot or the console wait in the database until a worker cuts them."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from sqlalchemy.exc import DBAPIError

from jazu.core.actors import JAZU, Action, Actor
from jazu.errors import BadFile
from jazu.images import find_scans
from jazu.messages import Message, joined, with_values
from jazu.pipeline.campaign import KEEP_ALL, Campaign
from jazu.pipeline.scans.cutting import cut_page
from jazu.pipeline.scans.ingest import Ingest, Scan
from jazu.segmentation import Region
from jazu.store.pages import uploads
from jazu.store.pages.uploads import Upload, waiting
from jazu.store.settings import setting

MAX_UPLOAD_MB = 200
MAX_NAME_CHARACTERS = 200
MOST_ATTEMPTS = 3
MOST_PROBLEMS_SHOWN = 3


def add_upload(
    campaign: Campaign, actor: Actor, name: str, data: bytes, left_out: Sequence[Sequence[float]], hold: bool
) -> int:
    name = "".join(filter(str.isprintable, PureWindowsPath(name).name))[-MAX_NAME_CHARACTERS:] or "scan"
    with campaign.write(actor, Action.ADD_SCANS) as connection:
        return uploads.add_upload(connection, name, data, left_out, hold)


def cut_uploads(campaign: Campaign) -> None:
    """Several workers may do this at once. Pages stored before a crash are recognised, and not stored twice."""
    with campaign.read() as connection:
        upload_ids = waiting(connection)
    for upload_id in upload_ids:
        with campaign.read() as holder:
            with campaign.write(JAZU, Action.ADD_SCANS) as connection:
                upload = uploads.begin_attempt(connection, upload_id) if uploads.try_lock(holder, upload_id) else None
            try:
                if upload:
                    _cut_upload(campaign, upload)
            except (DBAPIError, OSError):  # a full disk is no fault of the file's
                with suppress(DBAPIError), campaign.write(JAZU, Action.ADD_SCANS) as connection:
                    uploads.forgive_attempt(connection, upload_id)
                raise


def _cut_upload(campaign: Campaign, upload: Upload) -> None:
    errors: list[BadFile] = []
    warnings: list[str] = []
    ingest = Ingest(
        campaign, JAZU, errors.append, warnings.append, [Region(*r) for r in upload.left_out], hold=upload.hold
    )
    with campaign.read() as connection:
        ingest.keep_all = setting(connection, KEEP_ALL) == "true"
    if upload.attempts > MOST_ATTEMPTS:
        errors.append(BadFile(upload.name, Message("cause.crashed")))
    else:
        with tempfile.NamedTemporaryFile(prefix="jazu-upload-") as file:
            file.write(upload.data)
            file.flush()
            for task in ingest.plan(_scans_in(Path(file.name), upload.name, errors.append, warnings.append)):
                ingest.store(task, cut_page(task))
    causes = (error.cause if str(error.path) == upload.name else error.message for error in errors)
    problems = [*causes, *warnings][:MOST_PROBLEMS_SHOWN]
    with campaign.write(JAZU, Action.ADD_SCANS) as connection:
        uploads.finish(connection, upload.id, ingest.new_pages, joined(problems, "; ") or None, failed=bool(errors))


def _scans_in(
    file: Path, name: str, on_error: Callable[[BadFile], None], on_warning: Callable[[str], None]
) -> list[Scan]:
    """The file itself, or those in it if it is a zip. They are called by the upload's name."""

    def renamed(text: str) -> str:
        return with_values(text, lambda value: value.replace(str(file), name))

    def failed(error: BadFile) -> None:
        on_error(BadFile(renamed(str(error.path)), renamed(error.cause)))

    found = find_scans([file], failed, lambda text: on_warning(renamed(text)))
    return [Scan(path, renamed(str(path))) for path in found]
