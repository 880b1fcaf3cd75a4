"""/documents: naming, ordering, pausing and deleting the scanned files."""

from typing import Any

from fastapi import APIRouter, HTTPException, Response
from sqlalchemy import Connection, Row

from jazu.pipeline.scans.documents import (
    MAX_NAME_CHARACTERS,
    delete_document,
    describe_document,
    pause_document,
    serve_document_first,
)
from jazu.store.pages import documents
from jazu.web.visit import Id, MaintainerVisit

DOCUMENTS_LISTED = 50

router = APIRouter()


@router.get("/documents")
def list_documents(visit: MaintainerVisit, q: str = "") -> Response:
    offset, search = visit.number("from"), "".join(filter(str.isprintable, q))
    with visit.campaign.read() as connection:
        found = documents.listed(connection, DOCUMENTS_LISTED + 1, offset, search)
    paging = offset, DOCUMENTS_LISTED, offset + len(found)
    return visit.page("documents", documents=found[:DOCUMENTS_LISTED], paging=paging, search=search)


@router.get("/documents/{document_id}")
def show(visit: MaintainerVisit, document_id: Id, done: str = "") -> Response:
    with visit.campaign.read() as connection:
        document, pages = _document(connection, document_id), documents.pages_of(connection, document_id)
    return visit.page("document", document=document, pages=pages, longest=MAX_NAME_CHARACTERS, done=done)


@router.post("/documents/{document_id}")
def change(visit: MaintainerVisit, document_id: Id) -> Response:
    campaign, action = visit.campaign, visit.text("action")
    if action in ("pause", "resume"):
        pause_document(campaign, visit.maintainer, document_id, action == "pause")
    elif action == "first":
        serve_document_first(campaign, visit.maintainer, document_id)
    elif action == "save":
        describe_document(
            campaign, visit.maintainer, document_id, visit.text("name"), visit.text("writer"), visit.number("place")
        )
    else:
        raise HTTPException(400)
    return visit.redirect(f"/documents/{document_id}?done={action}")


@router.get("/documents/{document_id}/delete")
def warn_of_loss(visit: MaintainerVisit, document_id: Id) -> Response:
    with visit.campaign.read() as connection:
        document, loss = _document(connection, document_id), documents.contents(connection, document_id)
    return visit.page("delete_document", document=document, loss=loss)


@router.post("/documents/{document_id}/delete")
def delete(visit: MaintainerVisit, document_id: Id) -> Response:
    """If more would be lost than was shown, that is shown first."""
    with visit.campaign.read() as connection:
        answers = documents.contents(connection, document_id).answers
    if not visit.text("answers") or answers > visit.number("answers"):
        return visit.redirect(f"/documents/{document_id}/delete")
    delete_document(visit.campaign, visit.maintainer, document_id)
    return visit.redirect("/documents")


def _document(connection: Connection, document_id: int) -> Row[Any]:
    if (found := documents.document(connection, document_id)) is None:
        raise HTTPException(404)
    return found
