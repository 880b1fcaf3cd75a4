import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.core.pages.boxes import NewCrop, NewPage
from jazu.core.tasks.answers import Reason
from jazu.images import encode_jpeg
from jazu.images.crop_image import CropImage
from jazu.pipeline.annotating.answers import give_reason
from jazu.pipeline.judging.judge import judge_stale_crops
from jazu.pipeline.judging.moderating import set_banned
from jazu.pipeline.scans.repairs import repair_crops
from jazu.segmentation import Box
from jazu.store.consensus import verdicts
from jazu.store.pages import pages
from tests.segmentation.scenes import overlap, written
from tests.support.projects import ScriptedVolunteer, column, label, rows, standing_answers

PIXELS, BOXES = written([["жақсы", 12, "кітап", 60, "мек", 4, "теп", 60, "бала"]])
BOTH, WHOLE = Box.around([BOXES["жақсы"], BOXES["кітап"]]), Box.around([BOXES["мек"], BOXES["теп"]])
MERGED, HEAD, TAIL, LAST = 1, 2, 3, 4


@pytest.fixture(autouse=True)
def _badly_cut_page(campaign):
    boxes = [BOTH, BOXES["мек"], BOXES["теп"], BOXES["бала"]]
    crops = [NewCrop(1, box, CropImage.from_pixels(PIXELS[box.grown(4).slices])) for box in boxes]
    with campaign.engine.begin() as connection:
        pages.add_page(connection, NewPage("a", "a", 1, "a", *PIXELS.shape[1::-1], encode_jpeg(PIXELS), [], crops))


def call_cut_badly(campaign, *crop_ids):
    for volunteer in label(campaign, dict.fromkeys(crop_ids)):
        for crop_id in crop_ids:
            give_reason(campaign, volunteer.now, crop_id, Reason.CUT_BADLY)


def repaired(campaign):
    """The live crops that repairs have made."""
    repair_crops(campaign, 100)
    assert repair_crops(campaign, 100) == 0
    return rows(campaign, "SELECT id, box, label FROM crops WHERE id > 4 AND status <> 'replaced' ORDER BY id")


def replaced(campaign):
    return column(campaign, "SELECT id FROM crops WHERE status = 'replaced' ORDER BY id")


def test_two_agreed_words_get_a_crop_each_and_lose_it_with_a_ban(campaign):
    first, _ = label(campaign, {MERGED: "жақсы кітап"})
    answers, parts = standing_answers(campaign), repaired(campaign)
    assert [part.label for part in parts] == ["жақсы", "кітап"]
    assert min(overlap(Box(*part.box), BOXES[part.label]) for part in parts) > 0.85
    assert (standing_answers(campaign), replaced(campaign)) == (answers, [MERGED])

    with campaign.engine.begin() as connection:
        verdicts.mark_stale(connection)
    judge_stale_crops(campaign)
    assert repaired(campaign) == parts
    set_banned(campaign, COMMAND_LINE, first.id, True)
    judge_stale_crops(campaign)
    assert [part.label for part in repaired(campaign)] == [None, None]
    assert column(campaign, "SELECT answers_wanted FROM queue WHERE crop_id > 4") == [2, 2]


def test_parts_that_do_not_show_their_words_are_asked_again_and_never_repaired(campaign):
    label(campaign, {MERGED: "университет ойыншық"})
    first, second = repaired(campaign)
    assert (first.label, second.label) == (None, None)
    label(campaign, {first.id: "екі сөз"})
    call_cut_badly(campaign, second.id)
    assert [part.id for part in repaired(campaign)] == [first.id, second.id]


def test_two_fragments_are_joined_and_served_once(campaign):
    call_cut_badly(campaign, HEAD, TAIL)
    (joined,) = repaired(campaign)
    assert (Box(*joined.box), replaced(campaign)) == (WHOLE, [HEAD, TAIL])
    assert ScriptedVolunteer(campaign).take() == joined.id
    call_cut_badly(campaign, joined.id)
    assert repaired(campaign) == [joined]


@pytest.mark.parametrize(("typed", "gone"), [("мектеп", [HEAD, TAIL]), ("мек теп", [TAIL, 5]), ("мек", [TAIL, 5])])
def test_a_labelled_neighbour_goes_only_once_the_joined_crop_is_one_new_word(campaign, typed, gone):
    label(campaign, {HEAD: "мек"})
    call_cut_badly(campaign, TAIL)
    (joined,) = repaired(campaign)
    assert replaced(campaign) == [TAIL]
    label(campaign, {joined.id: typed})
    repaired(campaign)
    assert replaced(campaign) == gone


def test_a_rejection_for_another_reason_and_a_label_from_an_earlier_release_stay(campaign):
    label(campaign, {HEAD: None, MERGED: "жақсы кітап"})
    rows(campaign, "UPDATE crops SET by_older_rules = true WHERE label IS NOT NULL")
    assert (repaired(campaign), replaced(campaign)) == ([], [])
