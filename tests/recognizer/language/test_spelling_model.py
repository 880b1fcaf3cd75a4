import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.recognizer.language.spelling_model import automaton_of, follow, train_spelling
from tests.support.logits import seeded

word_counts = st.dictionaries(st.text("абв", min_size=1, max_size=14), st.integers(1, 500), min_size=1, max_size=20)


def chances_after(model, start):
    """Of the word's end, and then of each letter."""
    nodes, node = automaton_of([model]).nodes, 1
    for letter in start:
        node, _ = follow(nodes, node, model.letters.index(letter) + 1)
    return [follow(nodes, node, symbol)[1] for symbol in range(len(model.letters) + 1)]


@seeded
@given(word_counts, st.sampled_from([None, 12, 40]), st.data())
def test_the_chances_after_any_start_sum_to_one_however_it_is_pruned(words, most, data):
    model = train_spelling(words, most)
    chances = chances_after(model, data.draw(st.text(model.letters, max_size=14)))
    assert min(chances) > 0
    assert sum(chances) == pytest.approx(1, abs=0.25)  # Each step of backing off is rounded to a byte.
    assert most is None or len(model) <= most


def test_a_suffix_carries_over_to_a_new_stem():
    model = train_spelling(
        dict.fromkeys(["балалар", "қалалар", "таулар", "аталар", "қойлар", "айлар", "сулар", "ана"], 1)
    )
    chances = chances_after(model, "қанала")
    assert chances.index(max(chances)) == model.letters.index("р") + 1
