"""Leases on crops.

Locks are always taken in this order: one volunteer, one crop, then records by volunteer id.
"""

from sqlalchemy import Connection, text

from jazu.core.tasks.task import Assignment, Held, LeaseTerms, Queue
from jazu.store.postgres.prepared import NO_WAIT_FOR_DISK, Prepared, later, together
from jazu.store.tables import IN_QUEUE, WANTED

CONTROL_CANDIDATES = 30  # looked at before giving up, so that somebody who has seen them all costs little
# For so long, a crop that turns on a special letter goes to somebody without the layout only if nothing else is left.
KEPT_FOR_LAYOUT_SECONDS = 3600

_LEASES = "(SELECT count(*) FROM assignments a WHERE a.crop_id = c.id AND a.expires_at > statement_timestamp())"
_HAS_ROOM = f"{WANTED} AND least(c.readers_wanted, :most_at_once) > {_LEASES}"
_SAME_PERSON = """ARRAY(SELECT CAST(:volunteer AS bigint) UNION ALL
    SELECT id FROM volunteers WHERE person = (SELECT person FROM volunteers WHERE id = :volunteer))"""
# OFFSET 0 keeps these as probes for each crop. As joins they could read all of a busy volunteer's answers.
_UNSEEN = f"""
    NOT EXISTS (SELECT FROM answers WHERE crop_id = c.id AND volunteer_id = ANY({_SAME_PERSON})
        AND withdrawn_at IS NULL OFFSET 0)
    AND NOT EXISTS (SELECT FROM skips WHERE crop_id = c.id AND volunteer_id = :volunteer OFFSET 0)"""
_FREE = f"{_UNSEEN} AND c.id <> :open_crop"
_QUEUES = {
    Queue.HALF_DONE: f"""c.started AND c.queue_position >= (
        SELECT queue_cursor FROM volunteers WHERE id = :volunteer) AND NOT (
        :lacks_layout AND c.wants_layout
        AND c.queue_position > extract(epoch FROM now()) - {KEPT_FOR_LAYOUT_SECONDS})""",
    Queue.UNTOUCHED: "NOT c.started",
}
_ROOM_FOR_ME = f"{_HAS_ROOM} AND {_FREE}"


def _first(queue: str) -> str:
    return f"SELECT c.id FROM crops c WHERE {IN_QUEUE} AND {queue} AND {_ROOM_FOR_ME} ORDER BY c.queue_position LIMIT 1"


def full_until(room: str) -> str:
    """SQL for the moment at which the crop `c` has fewer than `room` leases. Null if it has that now."""
    return f"""CASE WHEN {room} > 0 THEN (
        SELECT expires_at FROM assignments WHERE crop_id = c.id AND expires_at > statement_timestamp()
        ORDER BY expires_at DESC OFFSET greatest({room} - 1, 0) LIMIT 1) END"""


def _put_back(which: str, room: str = "c.readers_wanted") -> str:
    """A half-done crop goes to the end of its queue, as volunteers' cursors may have passed it."""
    return f"""
        UPDATE crops c SET taken_until = {full_until(room)},
            queue_position = CASE WHEN started THEN extract(epoch FROM clock_timestamp()) ELSE queue_position END
        WHERE id = ANY(ARRAY(SELECT id FROM crops WHERE {which} FOR NO KEY UPDATE SKIP LOCKED))"""


_ROOM = "least(c.readers_wanted, :most_at_once)"
# coalesce() looks no further than the first queue that has one.
_LOCK_FIRST = Prepared(
    f"SELECT coalesce({', '.join(f'({_first(_QUEUES[queue])} FOR NO KEY UPDATE SKIP LOCKED)' for queue in Queue)})"
)
_FIND_AHEAD = [Prepared(_first(_QUEUES[queue])) for queue in Queue]
_FIND_BEHIND = Prepared(_first("c.started"))
_FIND_TAKEN = Prepared(f"SELECT c.id FROM crops c WHERE taken_until IS NOT NULL AND {_ROOM_FOR_ME} LIMIT 1")
_ADVANCE_CURSOR = Prepared(f"""
    UPDATE volunteers SET ran_out_of_work = false, waits_for_leases = false, queue_cursor = coalesce(
        (SELECT c.queue_position FROM crops c WHERE {IN_QUEUE} AND c.started
            AND c.queue_position >= volunteers.queue_cursor AND {_UNSEEN} ORDER BY c.queue_position LIMIT 1),
        (SELECT max(queue_position) FROM crops WHERE {IN_QUEUE} AND started), queue_cursor)
    WHERE id = :volunteer""")
_TAKE_OUT = Prepared(f"""
    UPDATE crops c SET taken_until = {full_until(_ROOM)} WHERE id = :crop AND {_ROOM} <= {_LEASES} AND {WANTED}""")
_LEASED = Prepared("SELECT crop_id FROM assignments WHERE volunteer_id = :volunteer AND is_next = :is_next")
_PUT_BACK = Prepared(_put_back("id = ANY(CAST(:crops AS bigint[])) AND taken_until IS NOT NULL"))
_PUT_BACK_EXPIRED = Prepared(_put_back("taken_until <= statement_timestamp() ORDER BY taken_until LIMIT 500", _ROOM))
_FIND_CONTROL = Prepared(f"""
    SELECT c.id FROM (
        (SELECT id, is_control, paused FROM crops WHERE label IS NOT NULL AND lot >= :lot ORDER BY lot
            LIMIT {CONTROL_CANDIDATES})
        UNION ALL
        (SELECT id, is_control, paused FROM crops WHERE label IS NOT NULL AND lot < :lot ORDER BY lot DESC
            LIMIT {CONTROL_CANDIDATES})
    ) c WHERE c.is_control AND NOT c.paused AND {_FREE} LIMIT 1""")
# The query that locked the crop may not have seen a lease that was committed while it ran, so this looks again.
_LEASE = Prepared(f"""
    INSERT INTO assignments (volunteer_id, is_next, crop_id, is_control, expires_at)
    SELECT :volunteer, :is_next, c.id, :is_control, statement_timestamp() + :lease FROM crops c
    WHERE c.id = :crop AND (:is_control OR {_HAS_ROOM})""")
_RENEW = Prepared(f"""
    UPDATE assignments held SET expires_at = statement_timestamp() + :lease FROM crops c
    WHERE held.volunteer_id = :volunteer AND held.is_next = :is_next
    AND c.id = held.crop_id AND c.status <> 'replaced' AND (
        held.is_control AND c.label IS NOT NULL OR NOT held.is_control AND (
            held.expires_at > statement_timestamp() AND {WANTED} OR {_HAS_ROOM}))
    RETURNING crop_id""")
_LOCK_VOLUNTEER = Prepared("SELECT id FROM volunteers WHERE id = :volunteer FOR NO KEY UPDATE")
_LOCK_CROP = Prepared("SELECT id FROM crops WHERE id = :crop FOR NO KEY UPDATE")
_HELD = Prepared(
    "SELECT is_next, crop_id, is_control, shown_in_message FROM assignments WHERE volunteer_id = :volunteer"
)
_DROP = Prepared("DELETE FROM assignments WHERE volunteer_id = :volunteer AND is_next = :is_next")
_MOVE_UP = text("UPDATE assignments SET is_next = false WHERE volunteer_id = :volunteer")


def lock_held(connection: Connection, volunteer_id: int) -> Held:
    """Lock the volunteer, and return their assignments."""
    rows = together(connection, [_LOCK_VOLUNTEER(volunteer=volunteer_id), _HELD(volunteer=volunteer_id)])
    by_is_next = {row.is_next: Assignment(row.crop_id, row.is_control, row.shown_in_message) for row in rows}
    return Held(by_is_next.get(False), by_is_next.get(True))


def lock_crop(connection: Connection, crop_id: int) -> None:
    later(connection, [_LOCK_CROP(crop=crop_id)])


def lock_free_crop(
    connection: Connection, volunteer_id: int, held: Held, terms: LeaseTerms, *, lacks_layout: bool
) -> int | None:
    """The first crop in the queues that is new to the volunteer and has room for another lease."""
    values = _search(volunteer_id, held) | vars(terms) | {"lacks_layout": lacks_layout}
    if crop_id := together(connection, [_ADVANCE_CURSOR(**values), _LOCK_FIRST(**values)])[0][0]:
        return int(crop_id)
    # Before saying that the work is done: a free crop may be locked for a moment, have slipped behind the cursor,
    # or not be back in its queue yet.
    for query in (_FIND_BEHIND, _FIND_AHEAD[-1], _FIND_TAKEN):
        if crop_id := query.scalar(connection, **values):
            lock_crop(connection, crop_id)
            return int(crop_id)
    return None


def put_back_expired(connection: Connection, terms: LeaseTerms) -> None:
    later(connection, [NO_WAIT_FOR_DISK(), _PUT_BACK_EXPIRED(**vars(terms))])


def run_out_of_work(connection: Connection, volunteer_id: int) -> None:
    """A crop that is new to the volunteer, and that they could not get, is in somebody else's hands."""
    noting = f"""UPDATE volunteers SET ran_out_of_work = true, waits_for_leases = EXISTS (
        SELECT FROM assignments held JOIN crops c ON c.id = held.crop_id
        WHERE held.volunteer_id <> :volunteer AND {WANTED} AND {_UNSEEN}) WHERE id = :volunteer"""
    connection.execute(text(noting), {"volunteer": volunteer_id})


def has_free_crop(connection: Connection, volunteer_id: int, terms: LeaseTerms) -> bool:
    values = _search(volunteer_id, Held()) | vars(terms) | {"lacks_layout": False}
    return any(query.scalar(connection, **values) for query in _FIND_AHEAD)


def has_queue(connection: Connection) -> bool:
    either = (f"EXISTS (SELECT FROM crops WHERE {IN_QUEUE} AND {part})" for part in ("started", "NOT started"))
    return bool(connection.scalar(text(f"SELECT {' OR '.join(either)}")))


def control_word_near(connection: Connection, volunteer_id: int, held: Held, lot: float) -> int | None:
    """One that is new to the volunteer, and whose own lot is near that one."""
    return _FIND_CONTROL.scalar(connection, **_search(volunteer_id, held), lot=lot)


def lease(connection: Connection, volunteer_id: int, wanted: Assignment, terms: LeaseTerms, *, is_next: bool) -> None:
    """The crop may have no room after all: see `leased_crop`."""
    values = {"volunteer": volunteer_id, "is_next": is_next, "crop": wanted.crop_id, "is_control": wanted.is_control}
    values |= vars(terms)
    taking_out = [] if wanted.is_control else [_TAKE_OUT(**values)]
    later(connection, [_LEASE(**values), *taking_out])


def leased_crop(connection: Connection, volunteer_id: int, *, is_next: bool) -> int | None:
    return _LEASED.scalar(connection, volunteer=volunteer_id, is_next=is_next)


def renew(connection: Connection, volunteer_id: int, terms: LeaseTerms, *, is_next: bool) -> bool:
    """False if the crop no longer needs the volunteer."""
    return bool(_RENEW.scalar(connection, volunteer=volunteer_id, is_next=is_next, **vars(terms)))


def move_up(connection: Connection, volunteer_id: int) -> None:
    connection.execute(_MOVE_UP, {"volunteer": volunteer_id})


def close(connection: Connection, volunteer_id: int, *, is_next: bool = False) -> None:
    """Its crop's next verdict puts that back in the queue."""
    later(connection, [_DROP(volunteer=volunteer_id, is_next=is_next)])


def release(connection: Connection, volunteer_id: int) -> None:
    """A crop that somebody has locked just now is back in its queue when the lease would have run out."""
    dropping = text("DELETE FROM assignments WHERE volunteer_id = :volunteer RETURNING crop_id")
    if crop_ids := connection.scalars(dropping, {"volunteer": volunteer_id}).all():
        _PUT_BACK.run(connection, crops=crop_ids)


def hand_back(connection: Connection, volunteer_id: int, assignment: Assignment, terms: LeaseTerms) -> None:
    """Give the volunteer a crop that they had before, in place of their current one."""
    release(connection, volunteer_id)
    connection.execute(
        text("""INSERT INTO assignments (volunteer_id, crop_id, is_control, expires_at)
                VALUES (:volunteer, :crop, :is_control, statement_timestamp() + :lease)"""),
        {
            "volunteer": volunteer_id,
            "crop": assignment.crop_id,
            "is_control": assignment.is_control,
            "lease": terms.lease,
        },
    )


def _search(volunteer_id: int, held: Held) -> dict[str, object]:
    return {"volunteer": volunteer_id, "open_crop": held.current.crop_id if held.current else 0}
