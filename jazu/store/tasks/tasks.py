"""The tasks that volunteers hold, and their leases."""

from sqlalchemy import Connection, text

from jazu.core.tasks.task import Item, LeaseTerms, Task, TaskKind
from jazu.store.postgres.prepared import Prepared
from jazu.store.tables import WANTED
from jazu.store.tasks import queue

_DROP_EMPTY = """DELETE FROM tasks t WHERE volunteer_id = :volunteer
    AND NOT EXISTS (SELECT FROM task_items WHERE task_id = t.id)"""
_HAS_ROOM = f"EXISTS (SELECT FROM queue q WHERE q.crop_id = c.id AND {queue.HAS_ROOM})"
# The query that locked the crop may not have seen a lease that was committed while it ran, so this looks again.
_LEASE = Prepared(f"""
    WITH dropped AS ({_DROP_EMPTY}),
    task AS (INSERT INTO tasks (volunteer_id, kind, expires_at)
        SELECT :volunteer, :kind, statement_timestamp() + :lease FROM crops c
        WHERE c.id = :crop AND (:needs_no_room OR {_HAS_ROOM}) RETURNING id)
    INSERT INTO task_items SELECT id, :crop, :is_control FROM task RETURNING task_id""")
_DROP_NEEDLESS = Prepared(f"""
    DELETE FROM task_items own USING tasks task, crops c
    WHERE own.task_id = :task AND task.id = own.task_id AND c.id = own.crop_id AND NOT CASE
        WHEN own.is_control THEN c.label IS NOT NULL
        WHEN task.expires_at > statement_timestamp() THEN EXISTS (SELECT FROM queue WHERE crop_id = c.id AND {WANTED})
        ELSE {_HAS_ROOM} END
    RETURNING own.crop_id""")
_RENEW = Prepared("UPDATE tasks SET expires_at = statement_timestamp() + :lease WHERE id = :task")
_CLOSE = Prepared("""DELETE FROM task_items USING tasks
    WHERE id = task_id AND volunteer_id = :volunteer AND crop_id = :crop""")


def lease(
    connection: Connection, volunteer_id: int, item: Item, terms: LeaseTerms, *, needs_room: bool = True
) -> Task | None:
    """Hand out a task of one word to type. None if its crop has no room after all."""
    values = {"volunteer": volunteer_id, "kind": TaskKind.TYPE.value, "crop": item.crop_id} | vars(terms)
    needs_no_room = item.is_control or not needs_room
    task_id = _LEASE.run(connection, **values, is_control=item.is_control, needs_no_room=needs_no_room).scalar()
    if task_id and not item.is_control:
        queue.mark_if_full(connection, item.crop_id, terms)
    return Task(task_id, TaskKind.TYPE, (item,)) if task_id else None


def renew(connection: Connection, task: Task, terms: LeaseTerms) -> Task | None:
    """Return the task without the crops that no longer need its volunteer, if any is left."""
    for crop_id in sorted(item.crop_id for item in task.items):
        queue.lock_crop(connection, crop_id)
    dropped = _DROP_NEEDLESS.run(connection, task=task.id, **vars(terms)).scalars().all()
    _RENEW.run(connection, task=task.id, **vars(terms))
    left = tuple(item for item in task.items if item.crop_id not in dropped)
    return Task(task.id, task.kind, left, task.shown_in_message) if left else None


def close_item(connection: Connection, volunteer_id: int, crop_id: int) -> None:
    """The crop's next verdict puts it back in the queue."""
    _CLOSE.run(connection, volunteer=volunteer_id, crop=crop_id)


def release(connection: Connection, volunteer_id: int) -> None:
    dropping = text("""WITH dropped AS (DELETE FROM tasks WHERE volunteer_id = :volunteer RETURNING id)
        SELECT crop_id FROM task_items JOIN dropped ON id = task_id""")
    if crop_ids := connection.scalars(dropping, {"volunteer": volunteer_id}).all():
        queue.put_back(connection, crop_ids)


def forget_what_was_shown(connection: Connection) -> None:
    """No message then counts as an answer to a task until its picture has been sent again."""
    connection.execute(text("UPDATE tasks SET shown_in_message = NULL"))
