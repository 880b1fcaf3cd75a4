"""What the campaign's crowd is like, and which crops have nobody left to ask."""

import json

from sqlalchemy import Connection, text

from jazu.core.volunteers.crowd import Crowd
from jazu.core.volunteers.crowd_rates import Settled
from jazu.core.volunteers.reputation import Record
from jazu.store.consensus.progress import special_share
from jazu.store.settings import setting
from jazu.store.tables import IN_QUEUE
from jazu.store.tasks.queue import LEASES

CROWD_SETTING = "crowd"
ACTIVE_DAYS = 3
# While other crops are untouched, the campaign is under way and volunteers may be about to join.
WAIT_FOR_NEWCOMERS_SECONDS = 600

_NOBODY_LEFT = text(f"""
    WITH active AS MATERIALIZED (
        SELECT id, coalesce(person, id) AS person FROM volunteers
        WHERE standing IN ('active', 'warned') AND (telegram_id IS NOT NULL OR browser_name IS NOT NULL) AND (
            created_at > now() - interval '{ACTIVE_DAYS} days'
            OR id IN (SELECT volunteer_id FROM daily_scores WHERE day >= current_date - {ACTIVE_DAYS})))
    SELECT crop_id FROM queue q JOIN crops c ON c.id = crop_id WHERE {IN_QUEUE} AND started AND status = 'pending'
        AND position <= extract(epoch FROM now()) - CASE
            WHEN EXISTS (SELECT FROM queue WHERE {IN_QUEUE} AND NOT started)
            THEN {WAIT_FOR_NEWCOMERS_SECONDS} ELSE 0 END
        AND NOT EXISTS (SELECT {LEASES} OFFSET 0)
        AND NOT EXISTS (SELECT FROM active WHERE person NOT IN (
            SELECT coalesce(v.person, v.id) FROM volunteers v WHERE v.id = ANY(ARRAY(
                SELECT volunteer_id FROM answers WHERE crop_id = c.id AND withdrawn_at IS NULL
                UNION ALL SELECT volunteer_id FROM skips WHERE crop_id = c.id))) OFFSET 0)
    ORDER BY position LIMIT :most""")


def crops_with_nobody_left(connection: Connection, most: int) -> list[int]:
    """Those that wait for an answer, though every volunteer of the last few days has answered or skipped them."""
    return list(connection.scalars(_NOBODY_LEFT, {"most": most}))


def stored_crowd(connection: Connection) -> Crowd:
    learnt = setting(connection, CROWD_SETTING)
    return Crowd(**json.loads(learnt or "{}") | {"special_share": special_share(connection)})


def newest_records(connection: Connection, most: int) -> list[Record]:
    query = text(f"SELECT {', '.join(Record._fields)} FROM records ORDER BY volunteer_id DESC LIMIT :most")
    return [Record(*row) for row in connection.execute(query, {"most": most})]


def newest_settled(connection: Connection, most: int) -> list[Settled]:
    """Labels with the answers that led to them."""
    query = text("""
        SELECT label, ARRAY(
            SELECT text FROM answers WHERE crop_id = c.id AND text IS NOT NULL
                AND withdrawn_at IS NULL AND NOT is_control)
        FROM crops c WHERE label IS NOT NULL AND given_label IS NULL ORDER BY decided_at DESC LIMIT :most""")
    return [Settled(*row) for row in connection.execute(query, {"most": most})]
