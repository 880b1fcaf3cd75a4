import pytest

from jazu.core.tasks.answer_text import may_be_chatter


@pytest.mark.parametrize(
    "text", ["Стоп!", "не  знаю", "білмеймін", "былмеймын", "?", "?!", "...", "))", "I don’t know"]
)
def test_talk_is_doubted_whatever_the_model_reads(text):
    assert may_be_chatter(text, text)


@pytest.mark.parametrize("text", ["қала", "кім?", "жоқ", "-", ",", "знаю", "стопка"])
def test_words_are_not(text):
    assert not may_be_chatter(text, None)


def test_a_greeting_that_the_picture_seems_to_show_costs_no_tap():
    assert (may_be_chatter("Сәлем,", "салем"), may_be_chatter("Сәлем,", "мектеп")) == (False, True)
