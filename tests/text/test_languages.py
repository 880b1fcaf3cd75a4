import re
import string

import pytest

from jazu.text.languages import LANGUAGES, catalogue, messages_for


@pytest.mark.parametrize("language", LANGUAGES)
def test_catalogues_have_the_same_messages_fields_and_commands(language):
    def shape(text):
        fields = {name for _, name, _, _ in string.Formatter().parse(text) if name}
        return fields, set(re.findall(r"(?<!\w)/[a-z][A-Za-z_]+", text))

    def shapes(code):
        """Without the summaries of formats, whose originals are in the formats' own files."""
        return {key: shape(text) for key, text in catalogue(code).items() if not key.startswith("format.")}

    assert shapes(language) == shapes("en")


def test_the_first_known_language_is_chosen():
    assert messages_for(None, "de", "kok", "ru-RU", "kk").language == "ru"
