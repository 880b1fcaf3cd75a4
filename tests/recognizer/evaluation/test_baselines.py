import pytest

from jazu.recognizer.evaluation.baselines import NO_RANKING, Baseline, latex_table, markdown_table
from jazu.recognizer.evaluation.scores import ScoredReading, score


def baseline(reading, stalled):
    scores = score([ScoredReading("", "қала", reading, 1.0)])
    return Baseline("flor", "task", scores, 1, None, 1, 1.0, 9, 1.0, 5.0, 0, [(5.0, 2.0)], [(5.0, 3.0)], stalled)


@pytest.mark.parametrize(
    ("reading", "stalled", "cell"), [("кала", True, "yes"), ("қала", False, "no, stopped"), ("", True, "no, stuck")]
)
def test_a_row_says_whether_its_network_converged(reading, stalled, cell):
    result = baseline(reading, stalled)
    markdown, latex = markdown_table([result]), latex_table([result], "In brackets are 95% intervals.")
    assert f"| {cell} |\n" in markdown
    assert f"& {cell} \\\\\n" in latex
    assert result.figures()["converged"] == (cell == "yes")
    assert (NO_RANKING in markdown) == (NO_RANKING in latex) == (cell != "yes")
    assert latex.count("%") - latex.count("\\%") == 1  # its one comment


def test_a_saved_result_is_kept_only_for_its_own_task(tmp_path):
    baseline("кала", stalled=True).save(path := tmp_path / "flor.json")
    assert Baseline.saved_in(path, "task").converged
    assert Baseline.saved_in(path, "another") is None
