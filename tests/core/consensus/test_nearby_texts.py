import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from jazu.core.consensus.nearby_texts import looks_like_junk, spellings_behind, with_neighbours
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]


def fewer_special_letters_are_likelier(texts):
    return -np.array([sum(letter in KK.special_letters for letter in text) for text in texts], float)


def one_edit_from(text):
    for place, character in enumerate(text):
        if character.isalpha():
            before, after = text[:place], text[place + 1 :]
            yield before + after
            for letter in KK.capital if character.isupper() else KK.small:
                yield from (before + letter + after, before + character + letter + after)
                if not before[-1:].isalpha():
                    yield before + letter + character + after


@given(st.text("аабҚқz1,-", min_size=1, max_size=8))
def test_neighbours_are_all_the_texts_one_letter_away_and_each_is_there_once(text):
    first, *neighbours = packed = with_neighbours(text, KK)
    assert (first, packed[1:], packed[-1]) == (text, neighbours, [text, *neighbours][-1])
    assert sorted(neighbours) == sorted(set(one_edit_from(text)) - {text, ""})
    assert {Levenshtein.distance(text, other) for other in neighbours} <= {1}


@given(st.text("акнгоуиыб", min_size=1, max_size=50))
def test_spellings_hold_the_typed_text_and_only_what_it_may_stand_for(typed):
    spellings = spellings_behind(typed, KK, fewer_special_letters_are_likelier)
    assert next(iter(spellings)) == typed
    assert sum(spellings.values()) == pytest.approx(1)
    assert all(text == typed or KK.is_typed_without_layout(typed, text) for text in list(spellings)[:20])


@pytest.mark.parametrize(("text", "is_junk"), [("ааааа", True), ("хахахаха", True), ("тааа", False), ("10000", False)])
def test_what_looks_like_junk(text, is_junk):
    assert looks_like_junk(text) == is_junk
