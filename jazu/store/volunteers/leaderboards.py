"""Volunteers ranked by accepted answers, so that spam earns nothing."""

from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import Connection, text

PAGE_ROWS = 10


class Period(StrEnum):
    TODAY = "today"
    WEEK = "week"  # the last seven days
    ALL = "all"


@dataclass(frozen=True)
class Place:
    rank: int
    volunteer_id: int
    name: str
    accepted: int


@dataclass(frozen=True)
class Leaderboard:
    places: list[Place]
    page: int
    pages: int
    own: Place | None


def leaderboard(connection: Connection, period: Period, page: int, volunteer_id: int | None) -> Leaderboard:
    """Pages count from 1; one past either end gives the nearest that exists."""
    recent = """(SELECT volunteer_id, sum(sent) AS sent, sum(accepted) AS accepted FROM daily_scores
        WHERE day > current_date - :days GROUP BY volunteer_id)"""
    ranking = text(f"""
        WITH ranked AS (
            SELECT rank() OVER (ORDER BY accepted DESC) AS rank, id, name, accepted,
                (row_number() OVER (ORDER BY accepted DESC, id) - 1) / :rows + 1 AS page
            FROM {"records" if period is Period.ALL else recent} scores JOIN volunteers ON id = volunteer_id
            WHERE sent > 0 AND standing <> 'banned'),
        last AS (SELECT max(page) AS pages FROM ranked)
        SELECT * FROM ranked, last WHERE page = least(:page, pages) OR id = :own ORDER BY rank, id""")
    values = {"days": 1 if period is Period.TODAY else 7, "rows": PAGE_ROWS, "page": max(1, page), "own": volunteer_id}
    rows = connection.execute(ranking, values).all()
    pages = rows[0].pages if rows else 1
    page = min(max(1, page), pages)
    own = next((Place(*row[:4]) for row in rows if row.id == volunteer_id), None)
    return Leaderboard([Place(*row[:4]) for row in rows if row.page == page], page, pages, own)


@dataclass(frozen=True)
class Tally:
    today: int
    sent: int
    accepted: int


def todays_tally(connection: Connection, volunteer_id: int) -> Tally:
    query = text("""SELECT coalesce((SELECT sent FROM daily_scores WHERE day = current_date AND volunteer_id = :id), 0),
        sent, accepted FROM records WHERE volunteer_id = :id""")
    return Tally(*connection.execute(query, {"id": volunteer_id}).one())
