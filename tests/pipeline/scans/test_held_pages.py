from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.scans.documents import release_pages
from tests.support.projects import ScriptedVolunteer, add_page


def test_held_pages_wait_for_their_release(campaign):
    (crop,) = add_page(campaign, 1, hold=True)
    volunteer = ScriptedVolunteer(campaign)
    assert volunteer.take() is None
    assert release_pages(campaign, COMMAND_LINE) == 1
    assert volunteer.take() == crop
