from dataclasses import replace

from jazu.core.choices import CampaignFacts, Choices, next_chore, next_guide_step

EMPTY = CampaignFacts(0, 0, 0, 0, 0, 0, 0, 0, has_bot=False)
BUSY = replace(EMPTY, pages=2, crops=300, answers=250, pending=180, accepted=120)


def test_the_guide_is_taken_up_where_it_was_left():
    named, scanned = Choices(name="Дәптер"), replace(EMPTY, pages=1, crops=9)
    assert [next_guide_step(Choices(), EMPTY), next_guide_step(named, EMPTY), next_guide_step(named, scanned)] == [
        "name",
        "scans",
        "cuts",
    ]
    assert next_guide_step(replace(named, steps_done=["cuts"]), replace(scanned, has_bot=True)) == "invite"
    assert next_guide_step(Choices(), BUSY) is None


def test_there_is_always_something_to_do_next():
    changes = {"held_pages": 1}, {"review": 1}, {}, {"audited": 100}, {"audited": 100, "pending": 0}
    assert [next_chore(replace(BUSY, **change)) for change in changes] == [
        "release",
        "review",
        "audit",
        "wait",
        "export",
    ]
