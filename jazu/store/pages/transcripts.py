"""The words of pages, and the search through them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from sqlalchemy import Connection, text

from jazu.core.pages.transcript import PageWord, Term
from jazu.store.pages.documents import IN_ORDER
from jazu.store.tables import HAS_TEXT, WORDS_TO_FIND

MOST_HITS = 2000  # of one word; the search says so when there are more
MOST_HITS_TO_COMBINE = 20_000  # of each of several words
MOST_LINES_READ = 500  # to look for the other words in them
_WORDS = f"SELECT {', '.join(field.name for field in fields(PageWord))} FROM crops"

_Line = tuple[int, int]  # its page's id, and its number


@dataclass(frozen=True)
class FoundLine:
    page_id: int
    line_number: int
    number: int  # of the page
    path: str
    name: str | None


@dataclass(frozen=True)
class SearchResult:
    lines: list[FoundLine]  # those asked for, of `total`
    total: int
    is_complete: bool


def words_on(connection: Connection, page_id: int) -> list[PageWord]:
    query = text(f"{_WORDS} WHERE page_id = :page AND status <> 'replaced'")
    return [PageWord(*row) for row in connection.execute(query, {"page": page_id})]


def words_in(connection: Connection, line: FoundLine) -> list[PageWord]:
    query = text(f"{_WORDS} WHERE page_id = :page_id AND line_number = :line_number AND status <> 'replaced'")
    return [PageWord(*row) for row in connection.execute(query, vars(line))]


def search(connection: Connection, terms: Sequence[Term], most: int, offset: int) -> SearchResult:
    """The lines that hold every term, in the order of the documents."""
    # Expecting to meet its limit soon, the planner would work out the words of every crop instead.
    connection.execute(text("SET LOCAL enable_seqscan = off; SET LOCAL jit = off; SET LOCAL work_mem = '32MB'"))
    limit = MOST_HITS if len(terms) == 1 else MOST_HITS_TO_COMBINE
    lines: set[_Line] | None = None
    sample, unchecked = set[_Line](), []
    for term in terms:
        if lines is not None and len(lines) <= MOST_LINES_READ:
            unchecked.append(term)
            continue
        hits = _hits(connection, term, limit + 1)
        if len(hits) > limit:
            sample = sample or set(hits)
            unchecked.append(term)
        else:
            lines = set(hits) if lines is None else lines & set(hits)
    is_complete, lines = lines is not None, sample if lines is None else lines
    if len(terms) > 1 and unchecked:
        is_complete = is_complete and len(lines) <= MOST_LINES_READ
        lines = _those_with(connection, set(sorted(lines)[:MOST_LINES_READ]), unchecked)
    query = text(f"""
        SELECT page_id, line_number, p.number, d.path, d.name
        FROM unnest(CAST(:pages AS bigint[]), CAST(:lines AS int[])) hit (page_id, line_number)
            JOIN pages p ON p.id = page_id JOIN documents d ON d.id = p.document_id
        ORDER BY {IN_ORDER}, p.number, line_number LIMIT :most OFFSET :offset""")
    rows = connection.execute(query, _columns(lines) | {"most": most, "offset": offset})
    return SearchResult([FoundLine(*row) for row in rows], len(lines), is_complete)


def _hits(connection: Connection, term: Term, most: int) -> list[_Line]:
    query = text(f"""
        SELECT page_id, line_number FROM crops WHERE {HAS_TEXT} AND coalesce(label, reading) ~ :pattern
            AND {WORDS_TO_FIND} @@ CAST(CAST(jazu_words(:text) AS text) || ':*' AS tsquery) LIMIT :most""")
    return list(map(tuple, connection.execute(query, vars(term) | {"most": most})))


def _those_with(connection: Connection, lines: set[_Line], terms: Sequence[Term]) -> set[_Line]:
    query = text(f"""
        SELECT page_id, line_number
        FROM unnest(CAST(:pages AS bigint[]), CAST(:lines AS int[])) hit (page_id, line_number)
        WHERE (SELECT string_agg(coalesce(label, reading), ' ') FROM crops
            WHERE page_id = hit.page_id AND line_number = hit.line_number AND {HAS_TEXT}) ~ ALL(:patterns)""")
    return set(map(tuple, connection.execute(query, _columns(lines) | {"patterns": [term.pattern for term in terms]})))


def _columns(lines: set[_Line]) -> dict[str, object]:
    return {"pages": [page_id for page_id, _ in lines], "lines": [number for _, number in lines]}
