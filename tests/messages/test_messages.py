import ast
import re
from pathlib import Path

import pytest

import jazu
from jazu.core.choices import Chore, Step
from jazu.core.consensus.rules import Policy, Rule, Status
from jazu.core.tasks.answer_text import Refusal
from jazu.core.tasks.answers import Reason
from jazu.datasets.formats import EXPORTERS
from jazu.messages import (
    LANGUAGES,
    PLURAL_FORMS,
    Messages,
    catalogue,
    fill,
    has_stray_brace,
    messages_for,
    placeholders_in,
    plural_forms_in,
)
from jazu.pipeline.operating.jobs import JOBS
from jazu.pipeline.publishing.selection import CAVEATS, OMISSIONS
from jazu.pipeline.scans.editing import Scope
from jazu.text.alphabets import ALPHABETS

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
        assert language == "en" or re.search("[а-яА-Я]", text), key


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


def test_each_cause_for_which_a_scan_is_refused_is_translated():
    def written(node):
        return (
            node.value
            if isinstance(node, ast.Constant)
            else "".join(part.value if isinstance(part, ast.Constant) else "7" for part in node.values)
        )

    calls = (node for file in SOURCE.glob("images/*.py") for node in ast.walk(ast.parse(file.read_text("utf-8"))))
    raised = [
        call.args[-1] for call in calls if getattr(getattr(call, "func", None), "id", "") in ("Unusable", "BadFile")
    ]
    causes = {written(cause) for cause in raised if isinstance(cause, ast.Constant | ast.JoinedStr)}
    untranslated = {cause for cause in causes if re.search("[a-z]{3}", Messages("ru").cause(cause))}
    assert len(causes) > 15
    # No upload can give the first three, and the last two are whole only with their values.
    assert untranslated == {
        "it is not a file",
        "there is no such file in the archive",
        "there is no page 7 (the file has 7)",
        "it is not a 7 file",
        "the 7 holds no scans (7)",
    }
    assert Messages("kk").cause("page 2: it is not a JPEG, PNG or PDF file") == "2-бет: бұл JPEG, PNG не PDF файлы емес"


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
        translated = Messages(language).cause(warning.format(count=7))
        assert ("7" in translated, "label" in translated) == (True, False)
