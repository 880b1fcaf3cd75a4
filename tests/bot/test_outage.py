import pytest

from tests.support.console import Browser
from tests.support.people import crop_in, words_of
from tests.support.projects import rows, standing_answers


def fill_disk_for(campaign, table):
    """PostgreSQL's own error for a full disk. benchmarks/full_disk.py fills a real one."""
    refusing = f"""
        CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
        CREATE TRIGGER no_room BEFORE INSERT ON {table} EXECUTE FUNCTION refuse()"""
    rows(campaign, refusing)


@pytest.mark.parametrize("table", ["inbox", "answers"])
def test_on_a_full_disk_an_answer_is_not_acknowledged_and_counts_when_there_is_room(campaign, crops, person, table):
    photo = person.say("/getImage")
    fill_disk_for(campaign, table)
    assert "not saved yet" in person.say("сөз")["text"]
    assert standing_answers(campaign) == []
    rows(campaign, "DROP FUNCTION refuse CASCADE")
    assert "Saved: сөз" in words_of(person.next())
    assert standing_answers(campaign) == [(crop_in(photo), "сөз")]


def test_the_browser_is_told_so_too(campaign, crops):
    browser = Browser(campaign, "/join")
    browser.submit("/annotate/name", name="Reader")
    browser.get("/annotate")
    fill_disk_for(campaign, "answers")
    ((crop,),) = rows(campaign, "SELECT crop_id FROM task_items ORDER BY task_id LIMIT 1")
    refusal = browser.submit("/annotate", crop=crop, text="сөз")
    assert (refusal.status_code, "disk is full" in refusal.text) == (503, True)
