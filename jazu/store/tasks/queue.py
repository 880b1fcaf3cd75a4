"""Which crop a volunteer gets next. A crop's row in the queue changes only while the crop itself is locked."""

from collections.abc import Sequence

from sqlalchemy import Connection, text

from jazu.core.consensus.rules import VOLUNTEERS_TO_AGREE
from jazu.core.tasks.task import LONGEST_DELAY_SECONDS, LeaseTerms
from jazu.store.postgres.prepared import Prepared
from jazu.store.tables import IN_QUEUE, WANTED

CONTROL_CANDIDATES = 30  # looked at before giving up, so that somebody who has seen them all costs little
# For so long, a crop that turns on a special letter goes to somebody without the layout only if nothing else is left.
KEPT_FOR_LAYOUT_SECONDS = 3600

# These are conditions on a row `q` of the queue.
LEASES = """FROM task_items i JOIN tasks t ON t.id = i.task_id
    WHERE i.crop_id = q.crop_id AND t.expires_at > statement_timestamp()"""
_ROOM = "least(q.answers_wanted, :most_at_once)"
HAS_ROOM = f"{WANTED} AND {_ROOM} > (SELECT count(*) {LEASES})"
_SAME_PERSON = """ARRAY(SELECT CAST(:volunteer AS bigint) UNION ALL
    SELECT id FROM volunteers WHERE person = (SELECT person FROM volunteers WHERE id = :volunteer))"""
# OFFSET 0 keeps these as probes for each crop. As joins they could read all of a busy volunteer's answers.
_UNSEEN = f"""
    NOT EXISTS (SELECT FROM answers WHERE crop_id = q.crop_id AND volunteer_id = ANY({_SAME_PERSON})
        AND withdrawn_at IS NULL OFFSET 0)
    AND NOT EXISTS (SELECT FROM skips WHERE crop_id = q.crop_id AND volunteer_id = :volunteer OFFSET 0)"""
_NEW_TO_ME = f"{_UNSEEN} AND q.crop_id <> ALL(CAST(:held AS bigint[]))"
_HALF_DONE = f"""started AND position >= (SELECT queue_cursor FROM volunteers WHERE id = :volunteer)
    AND NOT (:lacks_layout AND wants_layout AND position > extract(epoch FROM now()) - {KEPT_FOR_LAYOUT_SECONDS})"""
_IS_PAUSED = "EXISTS (SELECT FROM pages p JOIN documents d ON d.id = p.document_id WHERE p.id = c.page_id AND d.paused)"

_EXPIRED = "full_until <= statement_timestamp()"
_ADVANCE_CURSOR = Prepared(f"""
    UPDATE volunteers SET ran_out_of_work = false, waits_for_leases = false, queue_cursor = coalesce(
        (SELECT position FROM queue q WHERE {IN_QUEUE} AND started
            AND position >= volunteers.queue_cursor AND {_UNSEEN} ORDER BY position LIMIT 1),
        (SELECT max(position) FROM queue WHERE {IN_QUEUE} AND started), queue_cursor)
    WHERE id = :volunteer""")
_FIND_CONTROL = Prepared(f"""
    SELECT q.crop_id FROM (
        (SELECT id, is_control, page_id FROM crops WHERE label IS NOT NULL AND random_rank >= :rank
            ORDER BY random_rank LIMIT {CONTROL_CANDIDATES})
        UNION ALL
        (SELECT id, is_control, page_id FROM crops WHERE label IS NOT NULL AND random_rank < :rank
            ORDER BY random_rank DESC LIMIT {CONTROL_CANDIDATES})
    ) c, LATERAL (SELECT c.id AS crop_id) q WHERE c.is_control AND NOT {_IS_PAUSED} AND {_NEW_TO_ME} LIMIT 1""")
_LOCK_CROP = Prepared("SELECT FROM crops WHERE id = :crop FOR NO KEY UPDATE")
_REMOVE = Prepared("DELETE FROM queue WHERE crop_id = ANY(CAST(:crops AS bigint[]))")


def _first(part: str, order: str = "position") -> str:
    return f"""SELECT q.crop_id FROM queue q JOIN crops c ON c.id = q.crop_id
        WHERE {part} AND {HAS_ROOM} AND {_NEW_TO_ME} ORDER BY {order} LIMIT 1"""


def _full_until(room: str) -> str:
    """The moment at which the crop has fewer than `room` leases. Null if it has that now."""
    return f"""CASE WHEN {room} > 0 THEN (
        SELECT expires_at {LEASES} ORDER BY expires_at DESC OFFSET greatest({room} - 1, 0) LIMIT 1) END"""


def _putting_back(which: str, room: str) -> Prepared:
    """A half-done crop goes to the end of its queue, as volunteers' cursors may have passed it."""
    return Prepared(f"""
        UPDATE queue q SET full_until = {_full_until(room)},
            position = CASE WHEN started THEN extract(epoch FROM clock_timestamp()) ELSE position END
        WHERE crop_id = ANY(ARRAY(SELECT id FROM crops WHERE id = ANY(ARRAY(SELECT crop_id FROM queue WHERE {which}))
            FOR NO KEY UPDATE SKIP LOCKED))""")


_IN_ORDER = [_first(f"{IN_QUEUE} AND {part}") for part in (_HALF_DONE, "NOT started")]
# coalesce() looks no further than the first part that has a crop.
_LOCK_FIRST = Prepared(
    f"SELECT coalesce({', '.join(f'({first} FOR NO KEY UPDATE OF c SKIP LOCKED)' for first in _IN_ORDER)})"
)
_FIND = Prepared(f"SELECT coalesce(({'), ('.join(_IN_ORDER)}), ({_first(_EXPIRED, 'full_until')}))")
# A free crop may be locked for a moment, have slipped behind the cursor, or not be back in its queue yet.
_FIND_ANYWHERE = Prepared(f"""SELECT coalesce(({_first(f"{IN_QUEUE} AND started")}), ({_IN_ORDER[-1]}),
    ({_first("full_until IS NOT NULL", "full_until")}))""")
_MARK_FULL = Prepared(f"""UPDATE queue q SET full_until = {_full_until(_ROOM)}
    WHERE crop_id = :crop AND {WANTED} AND NOT ({HAS_ROOM})""")
_PUT_BACK = _putting_back("crop_id = ANY(CAST(:crops AS bigint[])) AND full_until IS NOT NULL", "answers_wanted")
_PUT_BACK_EXPIRED = _putting_back(f"{_EXPIRED} ORDER BY full_until LIMIT 500", _ROOM)
_ASK_AGAIN = Prepared(f"""
    INSERT INTO queue (crop_id, answers_wanted, paused, started, position, wants_layout, full_until)
    SELECT c.id, :wanted, {_IS_PAUSED}, true, extract(epoch FROM clock_timestamp()), :wants_layout,
        {_full_until("CAST(:wanted AS int)")}
    FROM crops c, LATERAL (SELECT c.id AS crop_id) q WHERE c.id = :crop
    ON CONFLICT (crop_id) DO UPDATE SET answers_wanted = :wanted, started = true, position = excluded.position,
        wants_layout = :wants_layout, full_until = excluded.full_until""")


def lock_crop(connection: Connection, crop_id: int) -> None:
    _LOCK_CROP.run(connection, crop=crop_id)


def lock_free_crop(
    connection: Connection, volunteer_id: int, held: list[int], terms: LeaseTerms, *, lacks_layout: bool
) -> int | None:
    """The first crop that is new to the volunteer and has room for another lease."""
    values = {"volunteer": volunteer_id, "held": held, "lacks_layout": lacks_layout} | vars(terms)
    _ADVANCE_CURSOR.run(connection, **values)
    if crop_id := _LOCK_FIRST.run(connection, **values).scalar():
        return crop_id
    if crop_id := _FIND_ANYWHERE.run(connection, **values).scalar():
        lock_crop(connection, crop_id)
    return crop_id


def has_free_crop(connection: Connection, volunteer_id: int, terms: LeaseTerms) -> bool:
    return bool(_FIND.run(connection, volunteer=volunteer_id, held=[], lacks_layout=False, **vars(terms)).scalar())


def has_crops(connection: Connection) -> bool:
    either = (f"EXISTS (SELECT FROM queue WHERE {IN_QUEUE} AND {part})" for part in ("started", "NOT started"))
    return bool(connection.scalar(text(f"SELECT {' OR '.join(either)}")))


def control_word_near(connection: Connection, volunteer_id: int, held: list[int], random_rank: float) -> int | None:
    """One that is new to the volunteer."""
    return _FIND_CONTROL.run(connection, volunteer=volunteer_id, held=held, rank=random_rank).scalar()


def run_out_of_work(connection: Connection, volunteer_id: int) -> None:
    """A crop that is new to the volunteer, and that they could not get, is in somebody else's hands."""
    noting = f"""UPDATE volunteers SET ran_out_of_work = true, waits_for_leases = EXISTS (
        SELECT FROM tasks t JOIN task_items i ON i.task_id = t.id JOIN queue q USING (crop_id)
        WHERE t.volunteer_id <> :volunteer AND {WANTED} AND {_UNSEEN}) WHERE id = :volunteer"""
    connection.execute(text(noting), {"volunteer": volunteer_id})


def mark_if_full(connection: Connection, crop_id: int, terms: LeaseTerms) -> None:
    _MARK_FULL.run(connection, crop=crop_id, **vars(terms))


def put_back(connection: Connection, crop_ids: Sequence[int]) -> None:
    """A crop that somebody has locked just now is back in its queue when the lease would have run out."""
    _PUT_BACK.run(connection, crops=list(crop_ids))


def put_back_expired(connection: Connection, terms: LeaseTerms) -> None:
    _PUT_BACK_EXPIRED.run(connection, **vars(terms))


def add(connection: Connection, crop_ids: Sequence[int], *, hold: bool = False, first: bool = False) -> None:
    position = "0" if first else f"extract(epoch FROM now()) + {LONGEST_DELAY_SECONDS} * random()"
    adding = text(f"""INSERT INTO queue (crop_id, answers_wanted, paused, position)
        SELECT id, :wanted, {_IS_PAUSED}, {position} FROM crops c WHERE id = ANY(CAST(:crops AS bigint[]))""")
    connection.execute(adding, {"crops": list(crop_ids), "wanted": 0 if hold else VOLUNTEERS_TO_AGREE})


def remove(connection: Connection, crop_ids: Sequence[int]) -> None:
    _REMOVE.run(connection, crops=list(crop_ids))


def follow_verdict(connection: Connection, crop_id: int, answers_wanted: int, *, wants_layout: bool) -> None:
    if answers_wanted:
        _ASK_AGAIN.run(connection, crop=crop_id, wanted=answers_wanted, wants_layout=wants_layout)
    else:
        remove(connection, [crop_id])


def release_held(connection: Connection, page_ids: Sequence[int] | None) -> int:
    """Those of the pages or, with None, those that have no page. Return how many that was."""
    which = "page_id IS NULL" if page_ids is None else "page_id = ANY(CAST(:pages AS bigint[]))"
    releasing = text(f"""UPDATE queue SET answers_wanted = {VOLUNTEERS_TO_AGREE} WHERE answers_wanted = 0
        AND crop_id IN (SELECT id FROM crops WHERE {which} AND status = 'pending' ORDER BY id FOR NO KEY UPDATE)""")
    return connection.execute(releasing, {"pages": page_ids}).rowcount
