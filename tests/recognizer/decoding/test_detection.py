import pytest

from jazu.recognizer.decoding.detection import adapted_to, leading_language
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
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


def test_a_plain_word_of_another_script_is_still_read():
    assert adapted("kk").read(written("Windows")).text == "Windows"


def test_a_long_run_of_one_language_does_not_shut_out_the_next():
    decoder = DECODER
    for _ in range(8):
        decoder = adapted("kk", decoder)
    assert [leading_language(adapted(language, decoder)) for language in ("ru", "de")] == ["ru", "de"]
