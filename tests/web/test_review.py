import re

from tests.support.console import Browser
from tests.support.projects import ScriptedVolunteer, add_page, explain


def test_a_maintainer_can_settle_a_crop_that_waits_for_a_third_answer(campaign):
    differing, half_done, _ = add_page(campaign, 3)
    ScriptedVolunteer(campaign).answer(half_done, "тау")
    for typed in ("қала", "дала"):
        ScriptedVolunteer(campaign).answer(differing, typed)
    maintainer = Browser(campaign, "/signin")

    def listed():
        return re.findall(r'data-crop="(\d+)"', maintainer.get("/review?queue=unsettled").text)

    assert listed() == [str(differing)]
    settled = maintainer.submit(f"/review/{differing}", choice="қала", queue="unsettled")
    assert settled.headers["location"] == "/review?queue=unsettled"
    assert (listed(), explain(campaign, differing).label) == ([], "қала")
