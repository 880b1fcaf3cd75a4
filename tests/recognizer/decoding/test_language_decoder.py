import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.language_decoder import LanguageDecoder, adapted_to, leading_language
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.language.scripts import Language
from jazu.text.alphabets import ALPHABETS, script_of
from tests.support.logits import TWO_SCRIPTS, look_at, seeded, written

DECODER = LanguageDecoder(TWO_SCRIPTS)
TEXTS = {
    "kk": "балалар ертең мектепке барады және жаңа кітап оқиды",
    "ru": "завтра дети пойдут в школу читать новые книги с большим интересом",
    "ru-old": "завтра дѣти пойдутъ въ школу читать новыя книги съ большимъ интересомъ",
    "de": "morgen gehen die Kinder zur Schule und lesen neue Bücher",
    "en": "tomorrow the children will walk to school and read their books",
    "kk-latin": "balalar erteñ mektepke barady jäne jaña kıtap oqidy",
    None: "xqzw vvkfj zzgq wqxk jjvz fqwz kxvq gzzx qqwv xjzf vkqz wwzq",
}


def text_of(logits, **language):
    return (LanguageDecoder(TWO_SCRIPTS, Language(**language)) if language else DECODER).read(logits).text


@pytest.mark.parametrize(
    ("logits", "text"),
    [
        (written("кұқықтарыңыздан", к=("қ", 0.35)), "құқықтарыңыздан"),
        (written("которай", а=("ы", 0.2)), "который"),
        (written("человькъ", ь=("ѣ", 0.2)), "человѣкъ"),
        (written("Hauptstrabe", b=("ß", 0.2)), "Hauptstraße"),
    ],
)
def test_doubtful_ink_gives_way_to_the_spelling(logits, text):
    assert text_of(logits) == text


@pytest.mark.parametrize(
    ("text", "rivals"),
    [("кұқықтар", {"к": ("қ", 0.003)}), ("Бозылмок", {"о": ("а", 0.003)}), ("ҚМДБ", {"Д": ("А", 0.003)})],
)
def test_plain_ink_stands_against_it(text, rivals):
    assert text_of(written(text, **rivals)) == text


@pytest.mark.parametrize(("text", "rivals"), [("21/78", {"/": ("1", 0.3)}), ("105б", {"б": ("6", 0.3)})])
def test_a_number_is_read_by_its_ink(text, rivals):
    assert text_of(written(text, **rivals)) == text


def test_a_doubtful_reading_is_less_confident():
    plain, doubtful = written("бала"), written("бала", б=("д", 0.5))
    assert DECODER.read(doubtful).confidence < 0.7 < DECODER.read(plain).confidence
    assert list(DECODER.decode(doubtful).alternatives)[:2] in (["бала", "дала"], ["дала", "бала"])


@pytest.mark.parametrize(("alphabet", "text"), [("kk", "сор"), ("en", "cop")])
def test_the_alphabet_settles_a_word_that_looks_the_same_in_two_scripts(alphabet, text):
    assert text_of(written("сор"), alphabet=ALPHABETS[alphabet]) == text


def test_a_letter_outside_the_alphabet_is_read_only_once_a_label_holds_it():
    logits = written("қала", қ=("к", 0.001))
    assert text_of(logits, alphabet=ALPHABETS["ru"]) == "кала"
    assert text_of(logits, alphabet=ALPHABETS["ru"], labels={"қыз": 1}) == "қала"


def test_classes_that_are_ruled_out_cost_a_text_nothing():
    in_script = DECODER.in_script_of(written("сор"), "сор")
    assert in_script.log_likelihood("сор") == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("source", ["labels", "lexicon"])
def test_the_projects_own_words_win_where_the_ink_is_in_doubt(source):
    logits = written("Мектеб", б=("п", 0.4))
    assert text_of(logits) == "Мектеп"
    assert text_of(logits, **{source: {"мектеб": 30, "китаб": 30}}) == "Мектеб"


def test_a_script_with_no_spelling_model_loses_no_letter():
    frames = [frame for letter in "λυπες" for frame in ({letter: 0.6, "_": 0.4}, {"_": 1.0})]
    greek = "αβγδεζηθικλμνξοπρστυφχψως"
    assert LanguageDecoder(greek).read(look_at(greek, *frames)).text == "λυπες"


@seeded
@given(st.integers(0, 1000), st.integers(1, 40), st.sampled_from([0.1, 3, 50]))
def test_any_output_gives_a_text_in_one_script_and_a_probability(seed, frames, sharpness):
    noise = np.random.default_rng(seed).normal(0, sharpness, (frames, len(TWO_SCRIPTS) + 1))
    logits = Logits(ctc.log_softmax(noise), TWO_SCRIPTS, Calibration(), text_decoder=DECODER)
    for reading in (logits.reading, logits.ink_reading):
        assert len(set(filter(None, map(script_of, reading.text)))) <= 1
        assert 0 <= reading.confidence <= 1
    assert math.isfinite(logits.log_likelihood(logits.reading.text))


def adapted(language, decoder=DECODER):
    return adapted_to(decoder, [written(word) for word in TEXTS[language].split() * 4])


@pytest.mark.parametrize("language", TEXTS)
def test_the_language_of_a_batch_is_found(language):
    assert leading_language(adapted(language)) == language


def test_a_word_that_fits_two_scripts_follows_its_batch():
    assert [adapted(language).read(written("а")).text for language in ("ru", "en")] == ["а", "a"]


def test_an_unclear_first_letter_is_a_capital_among_names_and_among_labels_that_are_names():
    names = TEXTS["kk"].title().split() * 4
    among_names = adapted_to(DECODER, list(map(written, names)))
    with_labels = LanguageDecoder(TWO_SCRIPTS, Language(labels=Counter(names)))
    unclear = written("Семей", С=("с", 0.5))
    readings = [decoder.read(unclear).text for decoder in (adapted("kk"), among_names, with_labels)]
    assert readings == ["семей", "Семей", "Семей"]
    assert among_names.read(written("семей")).text == "семей"


def test_a_plain_word_of_another_script_is_still_read():
    assert adapted("kk").read(written("Windows")).text == "Windows"


def test_a_long_run_of_one_language_does_not_shut_out_the_next():
    decoder = DECODER
    for _ in range(8):
        decoder = adapted("kk", decoder)
    assert [leading_language(adapted(language, decoder)) for language in ("ru", "de")] == ["ru", "de"]
