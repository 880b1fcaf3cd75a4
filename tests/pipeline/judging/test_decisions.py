from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.judging import moderating
from jazu.store.consensus import review
from tests.support.projects import ScriptedVolunteer, add_page, explain, label


def test_a_maintainers_decision_outranks_answers_until_it_is_undone(campaign):
    (crop,) = add_page(campaign, 1)
    first, _ = label(campaign, {crop: "көз"})
    moderating.decide(campaign, COMMAND_LINE, crop, "сөз")
    ScriptedVolunteer(campaign).answer(crop, "көз")
    assert (explain(campaign, crop).label, first.now.record.wrong) == ("сөз", 1)
    moderating.undo_decision(campaign, COMMAND_LINE, crop)
    assert (explain(campaign, crop).label, first.now.record.wrong) == ("көз", 0)


def test_an_audit_gives_the_accuracy(campaign, cli):
    label(campaign, dict.fromkeys(add_page(campaign, 10), "сөз"))
    with campaign.read() as connection:
        sample = review.audit_sample(connection, 4)
    for crop, text in zip(sample, ["сөз", "сөз", "сөз", "көз"], strict=True):
        moderating.decide(campaign, COMMAND_LINE, crop, text, audit=True)
    assert "75.0% (95% interval 30.1% to 95.4%, from 4 audited labels)" in cli("status")[1]
