from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.judging import moderating
from tests.support.projects import ScriptedVolunteer, add_page, explain, label


def test_a_ban_reopens_labels_and_lifting_it_brings_them_back(campaign):
    (crop,) = add_page(campaign, 1)
    banned, _ = label(campaign, {crop: "сөз"})
    moderating.set_banned(campaign, COMMAND_LINE, banned.id, True)
    assert explain(campaign, crop).status == "pending"
    assert (banned.take(), ScriptedVolunteer(campaign).take()) == (None, crop)
    moderating.set_banned(campaign, COMMAND_LINE, banned.id, False)
    assert explain(campaign, crop).label == "сөз"
