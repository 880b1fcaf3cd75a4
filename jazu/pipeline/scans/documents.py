"""Naming, ordering, pausing and deleting documents, and releasing the pages that were held."""

from jazu.core.actors import Action, Actor
from jazu.datasets.splits import writer_key
from jazu.errors import JazuError
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.store.pages import documents, pages, uploads
from jazu.store.pages.documents import document
from jazu.store.tasks import queue
from jazu.text.comparing import normalise

MAX_NAME_CHARACTERS = 200


def describe_document(campaign: Campaign, actor: Actor, document_id: int, name: str, writer: str, place: int) -> None:
    """An empty name or writer is none, and a place of 0 leaves the order alone."""
    if max(len(name), len(writer)) > MAX_NAME_CHARACTERS:
        raise JazuError(Message("settings.long_name", most=MAX_NAME_CHARACTERS))
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        if (found := document(connection, document_id)) is None:
            raise JazuError(Message("web.not_found"))
        if place not in (0, found.place):
            documents.move(connection, document_id, place)
        documents.change(connection, document_id, name=normalise(name) or None, writer=writer_key(writer) or None)


def pause_document(campaign: Campaign, actor: Actor, document_id: int, paused: bool) -> None:
    """Whoever has one of its crops on screen may still answer it."""
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        documents.set_paused(connection, document_id, paused)


def serve_document_first(campaign: Campaign, actor: Actor, document_id: int) -> None:
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        documents.serve_first(connection, document_id)


def delete_document(campaign: Campaign, actor: Actor, document_id: int) -> None:
    """It is paused first, so that nobody is being handed one of its crops."""
    pause_document(campaign, actor, document_id, True)
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        documents.delete(connection, document_id)


def release_pages(campaign: Campaign, actor: Actor, page_id: int | None = None) -> int:
    """Release one page, or all. Return how many were held."""
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        if page_id is None:
            uploads.release(connection)
        return pages.release(connection, page_id)


def release_words(campaign: Campaign, actor: Actor) -> int:
    """Release the crops that came ready cut. Return how many were held."""
    with campaign.write(actor, Action.EDIT_PAGES) as connection:
        return queue.release_held(connection, None)
