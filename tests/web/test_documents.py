import re

from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.judging.moderating import decide
from jazu.pipeline.status import campaign_status
from tests.support.console import Browser
from tests.support.projects import FixedChance, ScriptedVolunteer, add_page, column, label


def test_naming_ordering_and_setting_a_writer(campaign):
    for _ in range(3):
        add_page(campaign, 1)
    maintainer = Browser(campaign, "/signin")
    maintainer.submit("/documents/3", action="save", name="Хат", writer=" S12 ", place=1)
    maintainer.submit("/documents/1", action="save", place=99)
    add_page(campaign, 1)
    listing = maintainer.get("/documents").text
    assert re.findall(r'href="/documents/(\d)"', listing) == ["3", "2", "1", "4"]
    assert all(shown in listing for shown in ("Хат", "s12"))


def test_a_paused_document_is_served_to_nobody_and_one_can_come_first(campaign):
    (labelled, half_done, untouched), _, (urgent,) = (
        add_page(campaign, 3),
        add_page(campaign, 20),
        add_page(campaign, 1),
    )
    decide(campaign, COMMAND_LINE, labelled, "сөз")
    ScriptedVolunteer(campaign).answer(half_done, "сөз")
    maintainer = Browser(campaign, "/signin")
    maintainer.submit("/documents/1", action="pause")
    maintainer.submit("/documents/3", action="first")
    assert ScriptedVolunteer(campaign, FixedChance(0)).take() == urgent
    assert untouched not in [ScriptedVolunteer(campaign).take() for _ in range(43)]
    maintainer.submit("/documents/1", action="resume")
    assert ScriptedVolunteer(campaign).take() == half_done


def test_deleting_says_first_what_will_be_lost(campaign):
    doomed, (kept,) = add_page(campaign, 3), add_page(campaign, 1)
    first, _ = label(campaign, {doomed[0]: "сөз", kept: "сөз"})
    maintainer = Browser(campaign, "/signin")
    assert "1 page, 3 words, 2 answers and 1 accepted label." in maintainer.get("/documents/1/delete").text
    first.answer(doomed[1], "тағы")
    held = first.take()
    assert maintainer.submit("/documents/1/delete", answers=2).headers["location"] == "/documents/1/delete"
    maintainer.submit("/documents/1/delete", answers=3)
    counts = campaign_status(campaign).progress
    assert (counts.pages, counts.crops, counts.answers, counts.accepted) == (1, 1, 2, 1)
    assert (column(campaign, "SELECT id FROM crops"), first.answer(held, "кеш"), first.now.record.sent) == (
        [kept],
        None,
        3,
    )
