from collections import Counter

import pytest

from jazu.recognizer.decoding.language_decoder import LanguageDecoder, adapted_to, leading_language
from jazu.recognizer.language.scripts import Language
from tests.support.logits import TWO_SCRIPTS, written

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
