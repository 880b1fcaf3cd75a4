from jazu.pipeline.access import Access
from tests.support.console import Browser
from tests.support.projects import ScriptedVolunteer, add_page, column, explain


def test_banning_and_metrics(campaign):
    (crop,), maintainer = add_page(campaign, 1), Browser(campaign, "/signin")
    for volunteer in (ScriptedVolunteer(campaign), ScriptedVolunteer(campaign)):
        volunteer.answer(crop, "сөз")
    token = {"authorization": f"Bearer {Access(campaign).metrics_key}"}
    assert 'jazu_crops{status="accepted"} 1.0' in Browser(campaign).get("/metrics", headers=token).text
    maintainer.submit("/volunteers/1", action="ban")
    assert explain(campaign, crop).status == "pending"
    maintainer.submit("/volunteers/1", action="unban")
    assert column(campaign, "SELECT label FROM crops") == ["сөз"]
