import html
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from jazu.core.pages.transcript import terms_of
from jazu.store.pages import transcripts
from jazu.text.alphabets import ALPHABETS
from tests.support.console import Browser
from tests.support.projects import add_page, rows

TEXTS = ["Қалада", "кала,", "бір", "ақ-қара", '"Өмір"', "сыр", "сир", "екі сөз", "бір", "o'qish"]


def with_texts(campaign, texts):
    for crop, text in zip(add_page(campaign, len(texts)), texts, strict=True):
        rows(campaign, "UPDATE crops SET status = 'accepted', label = :text WHERE id = :id", text=text, id=crop)


def found(maintainer, query, **more):
    page = maintainer.get("/search", params={"q": query, **more}).raise_for_status().text
    return list(map(html.unescape, re.findall(r"<mark[^>]*>(.*?)</mark>", page)))


def test_the_search_forgives_case_special_letters_and_punctuation(campaign):
    with_texts(campaign, TEXTS)
    maintainer = Browser(campaign, "/signin")
    expected = {
        "кала": ["Қалада", "кала,"],
        "ҚАЛА": ["Қалада", "кала,"],
        "омир": ['"Өмір"'],
        "быр": ["бір", "бір"],
        "сыр": ["сыр"],
        "кара": ["ақ-қара"],
        "соз бир": ["екі сөз", "бір"],
        "oʻq": ["o'qish"],
        "ала": [],
        "%_\\:*'\0": [],
    }
    assert {query: found(maintainer, query) for query in expected} == expected
    assert found(maintainer, "қала", exact="on") == ["Қалада"]


@pytest.mark.parametrize("query", ["бір", "бір кала"])
def test_the_search_says_when_it_has_not_listed_everything(campaign, monkeypatch, query):
    for name in ("MOST_HITS", "MOST_HITS_TO_COMBINE"):
        monkeypatch.setattr(transcripts, name, 1)
    with_texts(campaign, TEXTS)
    assert "too common" in Browser(campaign, "/signin").get("/search", params={"q": query}).text


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=40)
@given(st.data())
def test_a_word_of_any_alphabet_is_found_as_anybody_would_type_it(campaign, data):
    alphabet = data.draw(st.sampled_from(list(ALPHABETS.values())))
    word = data.draw(st.text(alphabet.small.strip("ʻʼ"), min_size=1, max_size=8))
    with_texts(campaign, [alphabet.with_capital_start(word)])
    typed = "".join(
        data.draw(st.sampled_from(letter + alphabet.typed_without_layout.get(letter, ""))) for letter in word
    )
    with campaign.read() as connection:
        lines = transcripts.search(connection, terms_of(typed, alphabet), 100, 0).lines
    assert lines[-1].page_id == rows(campaign, "SELECT max(id) FROM pages")[0][0]


def test_readings_are_marked_as_unchecked_and_found(campaign):
    with_texts(campaign, ["бір", "екі"])
    rows(campaign, "UPDATE crops SET status = 'pending', label = NULL, reading = 'үш' WHERE id = 2")
    maintainer = Browser(campaign, "/signin")
    words = re.findall(r'<a class="word (\w+)".*?>(.*?)</a>', maintainer.get("/pages/1/text").text)
    assert (words, found(maintainer, "уш")) == ([("accepted", "бір"), ("unchecked", "үш")], ["үш"])
