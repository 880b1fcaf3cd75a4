from concurrent.futures import ThreadPoolExecutor

import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.annotating.answers import skip_crop
from jazu.pipeline.judging.judge import judge_stale_crops
from jazu.pipeline.scans.editing import save_boxes
from jazu.store.consensus import verdicts
from jazu.store.pages import pages
from tests.support.commands import wait_until
from tests.support.projects import ScriptedVolunteer, add_page, column, explain, label, rows


@pytest.mark.parametrize("answers", [["сөз"], ["сөз", None, None], [None, None, None]])
def test_a_crop_goes_to_review_once_nobody_is_left_and_a_newcomer_still_gets_it(campaign, answers):
    (crop,) = add_page(campaign, 1)
    volunteers = [ScriptedVolunteer(campaign) for _ in answers]
    for volunteer, typed in zip(volunteers, answers, strict=True):
        assert (volunteer.take(), explain(campaign, crop).status) == (crop, "pending")
        assert volunteer.answer(crop, typed) if typed else skip_crop(campaign, volunteer.now, crop)
        assert volunteer.take() is None
    assert (explain(campaign, crop).status, explain(campaign, crop).rule) == ("review", "nobody_left")
    assert ScriptedVolunteer(campaign).take() == crop


def test_boxes_can_be_saved_while_verdicts_are_judged_again(campaign):
    crops = add_page(campaign, 2)
    label(campaign, dict.fromkeys(crops, "сөз"))
    page_id = explain(campaign, crops[0]).page_id
    with campaign.engine.begin() as connection:
        verdicts.mark_stale(connection)
    with ThreadPoolExecutor(1) as threads:
        # The steps of `save_boxes`, held up until the judge waits for one of the crops.
        with campaign.engine.begin() as connection:
            pages.live_crops(connection, page_id, lock=True)
            judging = threads.submit(judge_stale_crops, campaign)
            wait_until(lambda: rows(campaign, "SELECT FROM pg_locks WHERE NOT granted"))
            pages.retire(connection, crops[:1])
        assert judging.result() == 2
    save_boxes(campaign, COMMAND_LINE, page_id, crops[1:], [], [])
    assert column(campaign, "SELECT status FROM crops") == ["replaced"] * 2
