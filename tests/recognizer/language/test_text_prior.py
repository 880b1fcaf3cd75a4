import pytest

from jazu.recognizer.decoding.script_search import ScriptSearch
from jazu.recognizer.language.scripts import Language, scripts_for
from jazu.recognizer.language.text_prior import OWN
from tests.support.logits import TWO_SCRIPTS

PROSE = "балалар ертең мектепке барады және жаңа кітап оқиды мұғалім оларға қызықты сабақ туралы айтып береді"


@pytest.mark.parametrize(
    ("labels", "least", "most"),
    [({}, 0, 0), (dict.fromkeys(PROSE.split(), 1), 0, 0.05), (dict.fromkeys(PROSE.split(), 20), 0.7, 0.8)],
    ids=["none", "a little prose", "the same words again and again"],
)
def test_labels_get_the_share_that_they_earn(labels, least, most):
    language = Language(labels=labels)
    search = ScriptSearch.build(scripts_for(TWO_SCRIPTS, {}, language)[0], TWO_SCRIPTS, language)
    assert least <= search.prior.shares[OWN] <= most
