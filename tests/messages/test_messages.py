import ast
import io
import pickle
import re
import tomllib
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jazu
from jazu.core.actors import COMMAND_LINE
from jazu.core.choices import Chore, Step
from jazu.core.consensus.rules import Policy, Rule, Status
from jazu.core.tasks.answer_text import Refusal
from jazu.core.tasks.answers import Reason
from jazu.datasets.formats import EXPORTERS
from jazu.errors import BadFile, JazuError
from jazu.messages import (
    LANGUAGES,
    PLURAL_FORMS,
    Message,
    Messages,
    catalogue,
    fill,
    from_stored,
    has_stray_brace,
    messages_for,
    placeholders_in,
    plural_forms_in,
    to_stored,
)
from jazu.pipeline.operating.jobs import JOBS
from jazu.pipeline.publishing.selection import CAVEATS, OMISSIONS
from jazu.pipeline.scans.editing import Scope
from jazu.pipeline.scans.uploads import add_upload, cut_uploads
from jazu.text.alphabets import ALPHABETS
from tests.support.console import Browser

SOURCE = Path(jazu.__file__).parent
FAMILIES = {
    "refusal.": Refusal,
    "reason.": Reason,
    "step.": Step,
    "guide.": Step,
    "next.": Chore,
    "next.to_": Chore,
    "policy.": Policy,
    "rule.": Rule,
    "status.": Status,
    "scope.": Scope,
    "job.": JOBS,
    "alphabet.": ALPHABETS,
    "format.": EXPORTERS,
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_catalogues_have_the_same_messages_fields_and_commands(language):
    def shape(text):
        return placeholders_in(text), set(re.findall(r"(?<!\w)/[a-z][A-Za-z_]+", text))

    def shapes(code):
        """Without the summaries of formats, whose originals are in the formats' own files."""
        return {key: shape(text) for key, text in catalogue(code).items() if not key.startswith("format.")}

    assert shapes(language) == shapes("en")


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_message_is_translated_and_has_all_its_plural_forms(language):
    for key, text in catalogue(language).items():
        assert not has_stray_brace(text), key
        assert {len(forms) for forms in plural_forms_in(text)} <= {PLURAL_FORMS[language]}, key
        has_words = re.search("[a-z]", re.sub(r"\{\w+\}", "", catalogue("en").get(key, "")))
        assert language == "en" or not has_words or re.search("[а-яА-Я]", text), key


@pytest.mark.parametrize("language", ["kk", "ru"])
def test_every_message_that_the_code_names_exists(language):
    sections = "|".join({key.partition(".")[0] for key in catalogue("en")})
    files = [
        *SOURCE.glob("web/templates/*"),
        *(f for part in ("bot", "web", "pipeline") for f in (SOURCE / part).rglob("*.py")),
    ]
    named = {
        key for file in files for key in re.findall(rf"""["']((?:{sections})\.\w*[a-z])["']""", file.read_text("utf-8"))
    }
    named |= {f"{start}{name}" for start, names in FAMILIES.items() for name in names}
    assert len(named) > 300
    assert {key for key in named - set(catalogue(language)) if not key.endswith((".html", ".csv", ".txt"))} == set()


def calls_of(*names):
    for file in SOURCE.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in names:
                yield f"{file.name}:{node.lineno}", node


def test_no_error_is_raised_with_an_english_sentence():
    def kinds(error):
        return {error.__name__}.union(*map(kinds, error.__subclasses__()))

    errors = list(calls_of(*kinds(JazuError), "Unusable", "UnfitLabel", "NoSuchImage"))
    assert len(errors) > 150
    written = (ast.Constant, ast.JoinedStr, ast.BinOp)
    assert [place for place, call in errors if call.args and isinstance(call.args[-1], written)] == []


def test_each_message_is_given_the_values_that_its_text_names():
    known = [(place, call) for place, call in calls_of("Message") if isinstance(call.args[0], ast.Constant)]
    assert len(known) > 150
    for place, call in known:
        given = {keyword.arg for keyword in call.keywords}
        assert None in given or placeholders_in(catalogue("en")[call.args[0].value]) <= given, place


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_key_stands_in_two_files(language):
    files = (tomllib.loads(file.read_text("utf-8")) for file in (SOURCE / "messages" / language).glob("*.toml"))
    assert sum(len(section) for file in files for section in file.values()) == len(catalogue(language))


@given(st.text())
def test_a_name_is_never_translated_however_its_message_travels(name):
    error = BadFile(f"Homepage 3: {name}", Message("scan.on_page", number=2, cause=Message("cause.empty")))
    empty = catalogue("kk")["cause.empty"]
    for message in (error.message, pickle.loads(pickle.dumps(error)).message, from_stored(to_stored(error.message))):
        assert message == f"Homepage 3: {name}: page 2: the file is empty"
        assert Messages("kk").text(message) == f"Homepage 3: {name}: 2-бет: {empty}"
    assert from_stored(to_stored(name)) == name


@pytest.mark.parametrize("stored", ["the file is empty", "", "7", "[1]", '{"message": 1}', '{"a": 1}'])
def test_an_error_that_an_earlier_release_stored_is_shown_as_it_is(stored):
    assert Messages("ru").text(from_stored(stored)) == stored


def test_a_stored_error_whose_key_is_gone_stays_english():
    assert from_stored(to_stored(Message("cause.empty")).replace("cause.empty", "cause.gone")) == "the file is empty"


def test_a_zip_in_russian_names_its_empty_file_untouched(campaign):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr("Homepage 3.pdf", b"")
    add_upload(campaign, COMMAND_LINE, "page 2: scans.zip", archive.getvalue(), [], False)
    cut_uploads(campaign)
    shown = Browser(campaign, "/signin").get("/pages", headers={"accept-language": "ru"}).text
    assert f"page 2: scans.zip/Homepage 3.pdf: {catalogue('ru')['cause.empty']}" in shown


def test_plurals():
    counts = 0, 1, 2, 5, 11, 21, 22, 112, "1\u202f001"
    assert [fill("{n:а|ы|_}", {"n": n}, "ru") for n in counts] == list("_аы__аы_а")
    assert [fill("{n} {n:page|pages}", {"n": n}, "en") for n in (1, 21)] == ["1 page", "21 pages"]


def test_a_wording_that_no_longer_fits_its_message_is_passed_over():
    assert Messages("en", {("en", "work.saved"): "{gone}"})("work.saved", text="{a}") == "Saved: {a}"


def test_the_first_known_language_is_chosen():
    assert messages_for(None, "de", "kok", "ru-RU", "kk").language == "ru"


@pytest.mark.parametrize("language", ["kk", "ru"])
def test_what_an_export_leaves_out_or_warns_of_is_translated(language):
    for warning in (*OMISSIONS.values(), *CAVEATS.values()):
        translated = Messages(language).text(Message(warning, count=7))
        assert ("7" in translated, "label" in translated) == (True, False)
