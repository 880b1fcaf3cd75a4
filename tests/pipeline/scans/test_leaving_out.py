import numpy as np

from jazu.core.actors import COMMAND_LINE
from jazu.core.pages.boxes import NewCrop, NewPage
from jazu.images import encode_jpeg
from jazu.pipeline.scans.editing import Scope, clear_new_regions, save_boxes, spread_regions
from jazu.pipeline.scans.ingest import Ingest
from jazu.segmentation.geometry import Box, Region
from jazu.store.consensus.labels import stream_answers
from jazu.store.pages.crops import image_of
from tests.support.projects import add_page, column, label, rows, some_image

NAME_FIELD = Region(0, 0.1, 0.205, 0.06)  # the first word of the first line, and 3 pixels of the second


def draw_region(campaign, page_id):
    crops = dict(rows(campaign, "SELECT id, box FROM crops WHERE page_id = :page", page=page_id))
    save_boxes(campaign, COMMAND_LINE, page_id, list(crops), [Box(*box) for box in crops.values()], [NAME_FIELD])


def test_a_region_drawn_once_leaves_every_page_and_its_answers(campaign, monkeypatch):
    monkeypatch.setattr("jazu.pipeline.scans.editing.PAGES_WHILE_WAITING", 1)
    pages = [add_page(campaign, 3) for _ in range(3)]
    label(campaign, {crop: "аты" if crop == page[0] else "сөз" for page in pages for crop in page})
    draw_region(campaign, 1)
    spread_regions(campaign, COMMAND_LINE, 1, Scope.EVERYWHERE)
    assert clear_new_regions(campaign) == 1
    assert column(campaign, "SELECT label FROM crops WHERE label IS NOT NULL") == ["сөз"] * 6
    with campaign.read() as connection:
        assert {text for _, _, text, _ in stream_answers(connection)} == {"сөз"}
        assert image_of(connection, pages[2][1]).pixels()[:, :4].min() > 240, "the part that reaches in is blank"
    assert column(campaign, "SELECT crop_count FROM pages") == [2, 2, 2]


def test_it_also_leaves_a_later_page_that_was_being_cut_meanwhile(campaign):
    add_page(campaign, 1)
    draw_region(campaign, 1)
    spread_regions(campaign, COMMAND_LINE, 1, Scope.SAME_NUMBER)
    jpeg = encode_jpeg(np.zeros((800, 600, 3), np.uint8))
    for number in (1, 2):
        page = NewPage(
            "a.pdf", "a", number, str(number), 600, 800, jpeg, [], [NewCrop(1, (20, 100, 64, 24), some_image())]
        )
        Ingest(campaign, COMMAND_LINE, print, print)._add_page(page, None)
    assert column(campaign, "SELECT is_left_out FROM crops ORDER BY id") == [True, True, False]
