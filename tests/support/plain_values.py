"""Values for testing the rules, with whatever a test does not care about filled in."""

import itertools
from datetime import date

from jazu.core.consensus.judging import CropHistory, StoredAnswer
from jazu.core.consensus.labels import Label
from jazu.core.volunteers.reputation import Record

DAY = date(2025, 3, 1)
_ids = itertools.count(1)


def stored_answer(text, marks=0, **facts):
    """From a volunteer who has given no other answer."""
    number = next(_ids)
    given = {"volunteer_id": number, "raw_text": text, "day": DAY, "record": Record().plus(marks)} | facts
    return StoredAnswer(id=number, text=text, marks=marks, **given)


def history(*answers, **facts):
    answers = [answer if isinstance(answer, StoredAnswer) else stored_answer(answer) for answer in answers]
    return CropHistory(answers=answers, **{"page_id": 1, "fingerprint": "ink", "rule": "waiting", "lot": 0.5} | facts)


def accepted_label(**facts):
    """One that two volunteers agreed on."""
    number = next(_ids)
    return Label(number, "сөз", f"ink {number}", 1, None, None, 2, 0.99, False, False)._replace(**facts)
