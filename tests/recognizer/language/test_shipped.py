import pytest

from jazu.errors import BadFile
from jazu.recognizer.language.scripts import SHIPPED, model_path
from jazu.recognizer.language.spelling_model import SpellingModel


@pytest.mark.parametrize("name", SHIPPED)
def test_a_model_knows_nearly_all_of_its_letters_and_no_others(name):
    known, listed = set(SpellingModel.load(model_path(name)).letters), set(SHIPPED[name].letters)
    assert known <= listed
    assert len(listed - known) <= 2


def test_a_damaged_model_is_named(tmp_path):
    (tmp_path / "kk.npz").write_bytes(model_path("kk").read_bytes()[:1000])
    with pytest.raises(BadFile, match=r"kk\.npz: .*install jazu again"):
        SpellingModel.load(tmp_path / "kk.npz")
