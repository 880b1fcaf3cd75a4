"""Values for testing the rules, with whatever a test does not care about filled in."""

import itertools
from datetime import date

from jazu.core.consensus.judging import CropHistory
from jazu.core.consensus.labels import Label
from jazu.core.tasks.answers import Answer
from jazu.core.volunteers.reputation import Record

DAY = date(2025, 3, 1)
_ids = itertools.count(1)


def stored_answer(text, marks=0, **facts):
    """From a volunteer who has given no other answer."""
    number = next(_ids)
    given = {"volunteer_id": number, "raw_text": text, "day": DAY, "record": Record().plus(marks)} | facts
    return Answer(id=number, crop_id=1, text=text, marks=marks, **given)


def history(*answers, **facts):
    answers = [answer if isinstance(answer, Answer) else stored_answer(answer) for answer in answers]
    return CropHistory(
        answers=answers, **{"page_id": 1, "fingerprint": "ink", "rule": "waiting", "random_rank": 0.5} | facts
    )


def accepted_label(**facts):
    """One that two volunteers agreed on."""
    number = next(_ids)
    return Label(number, "сөз", f"ink {number}", 1, None, None, 2, 0.99, False, False)._replace(**facts)
