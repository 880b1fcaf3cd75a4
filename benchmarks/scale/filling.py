"""Fills a project by SQL with what a long campaign leaves behind.

The crops that the benchmarks meet show different synthetic words, as often as Kazakh has them. All others show one.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.learning.models import ensure_starter
from jazu.recognizer.language.word_lists import read_word_list
from jazu.recognizer.synthetic.words import render_word
from tests.support.projects import column, example_scan, rows

WORD = "мектеп"
VARIED_WORDS = 20_000
CROPS_ON_A_PAGE = 150
FIRST_TELEGRAM_ID = 2**33
BUSY_VOLUNTEER, BUSY_SHARE = 1, 30  # reads one crop in so many: 50,000 of 1.5 million
# Of every 100 crops; one more is in review and one half done. A third of them took three readers.
ACCEPTED = 85

_STEPS = (
    """INSERT INTO volunteers (name, telegram_id, language)
        SELECT 'Tester ' || n + :first - 1, n + :first - 1, 'en' FROM generate_series(1, :volunteers) n""",
    """INSERT INTO documents (path, file_hash, writer)
        SELECT 'scans/' || n || '.jpg', md5('' || n), 'w' || n / 3
        FROM generate_series(1, :crops / :on_a_page + 1) n""",
    """INSERT INTO pages (document_id, number, content_hash, width, height, left_out, crop_count)
        SELECT id, 1, file_hash, 1600, 1000, '[]', :on_a_page FROM documents ORDER BY id""",
    "INSERT INTO page_images SELECT id, :page FROM pages WHERE id < 50",
    f"""INSERT INTO crops (page_id, line_number, box, width, height, fingerprint, status, rule, label, confidence,
            doubt, readers, is_control, decided_at)
        SELECT 1 + n / :on_a_page, n % :on_a_page / 10, ARRAY[n % 10 * 150, n % :on_a_page / 10 * 60, 140, 50],
            :width, :height, left(md5('' || n), 24), CASE WHEN done THEN 'accepted' WHEN disputed THEN 'review'
            ELSE 'pending' END, CASE WHEN done THEN 'agreement' ELSE 'waiting' END,
            CASE WHEN done THEN translate('' || n::bigint * 7919 % 200003, '0123456789', 'аәбқеңорсі') END,
            0.99, random(), readers, done, now() - n % 90 * interval '1 day'
        FROM generate_series(0, :crops - 1) n, LATERAL (SELECT (hashint4(n) & 65535) % 100 AS kind) drawn,
            LATERAL (SELECT kind < {ACCEPTED} AS done, kind = {ACCEPTED} AS disputed,
                CASE WHEN kind < 28 OR kind = {ACCEPTED} THEN 3 WHEN kind < {ACCEPTED} THEN 2
                    WHEN kind = {ACCEPTED + 1} THEN 1 ELSE 0 END AS readers) facts""",
    """INSERT INTO queue (crop_id, answers_wanted, started, position)
        SELECT id, 2 - readers, readers > 0, 1e9 + random() * 1e6 FROM crops WHERE readers < 2""",
    "INSERT INTO crop_images SELECT id, :jpeg FROM crops",
    f"""INSERT INTO answers (crop_id, volunteer_id, raw_text, text, marks, message_id, day)
        SELECT id, CASE WHEN nth = 1 AND (id % {BUSY_SHARE} = 0 OR id % 190 = 1) THEN {BUSY_VOLUNTEER}
            ELSE 2 + (id * 31 + nth) % (:volunteers - 1) END, coalesce(label, :word), coalesce(label, :word),
            CASE WHEN label IS NULL THEN 65 ELSE 75 END, -id, decided_at
        FROM crops, generate_series(1, readers) nth""",
    """INSERT INTO records (volunteer_id, sent, checked, accepted, small_starts, special_typed)
        SELECT v.id, count(a.id), count(a.id), count(a.id), count(a.id), count(a.id) / 3
        FROM volunteers v LEFT JOIN answers a ON volunteer_id = v.id GROUP BY v.id""",
    "INSERT INTO daily_scores SELECT day, volunteer_id, count(*), count(*) FROM answers GROUP BY 1, 2",
    "UPDATE models SET proof_labels = 1000, proof_cer = 0.05, proved_at_labels = :crops, read_up_to = :crops",
)


def vary(campaign: Campaign, frequencies: Path, which: str) -> None:
    """Give a word and its image to the crops that the query names, and to their answers. `reading` holds the truth."""
    if column(campaign, "SELECT name FROM settings WHERE name = :name", name=f"varied {which}"):
        return
    counts, random = read_word_list(frequencies), np.random.default_rng(0)
    spelt = [word for word in counts if word.isalpha() and word.islower() and campaign.alphabet.can_spell(word)]
    weights = np.array([counts[word] for word in spelt], float)
    words = [spelt[place] for place in random.choice(len(spelt), VARIED_WORDS, p=weights / weights.sum())]
    images = {word: CropImage.from_pixels(render_word(word, random, neat=True)) for word in dict.fromkeys(words)}
    varying = f"""
        CREATE TEMP TABLE pool ON COMMIT DROP AS SELECT * FROM unnest(:words, :jpegs, :widths, :heights)
            WITH ORDINALITY pool (word, jpeg, width, height, place);
        CREATE TEMP TABLE chosen ON COMMIT DROP AS
            SELECT c.id, pool.* FROM ({which}) c JOIN pool ON place = 1 + c.id % {VARIED_WORDS};
        ANALYZE chosen;
        UPDATE crop_images SET jpeg = chosen.jpeg FROM chosen WHERE crop_id = id;
        UPDATE answers SET text = word, raw_text = word FROM chosen WHERE crop_id = chosen.id;
        UPDATE crops c SET reading = word, label = CASE WHEN label IS NOT NULL THEN word END,
            width = chosen.width, height = chosen.height FROM chosen WHERE c.id = chosen.id;
        INSERT INTO settings VALUES (:name, '')"""
    columns = {f"{name}s": [getattr(images[word], name) for word in words] for name in ("jpeg", "width", "height")}
    rows(campaign, varying, words=words, **columns, name=f"varied {which}")
    rows(campaign, "UPDATE crops SET reading = :word WHERE reading IS NULL AND label IS NULL", word=WORD)
    vacuum(campaign)


def vacuum(campaign: Campaign) -> None:
    with campaign.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        for command in ("VACUUM ANALYZE", "CHECKPOINT"):
            connection.exec_driver_sql(command)


def truths(campaign: Campaign) -> Callable[[int], str]:
    """What a careful volunteer types for a crop."""
    known = dict(rows(campaign, "SELECT id, reading FROM crops WHERE label IS NULL"))
    return lambda crop: known.get(crop) or column(campaign, "SELECT label FROM crops WHERE id = :id", id=crop)[0]


def fill(campaign: Campaign, crops: int, volunteers: int = 10_000) -> None:
    """Does nothing to a project that has crops. The starter model counts as proven, so it weighs every answer."""
    if column(campaign, "SELECT id FROM crops LIMIT 1"):
        return
    ensure_starter(campaign)
    image = CropImage.from_pixels(render_word(WORD, np.random.default_rng(0), neat=True))
    values = {"crops": crops, "volunteers": volunteers, "on_a_page": CROPS_ON_A_PAGE, "first": FIRST_TELEGRAM_ID}
    for step in _STEPS:
        rows(campaign, step, **values, **vars(image), page=example_scan(), word=WORD)
    vacuum(campaign)
    campaign.refresh()
