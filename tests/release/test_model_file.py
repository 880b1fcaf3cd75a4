import json
import zipfile

import pytest

from tests.release import observing
from tests.release.recordings import recorded


def test_it_reads_the_same_texts_with_the_same_likelihoods(release):
    now = observing.readings(release, release / "model.jazu")
    for name, then in recorded(release, "readings").items():
        assert now[name]["text"] == then["text"]
        # The network runs in 8-bit integers, which processors round differently.
        assert now[name]["confidence"] == pytest.approx(then["confidence"], abs=0.02)
        assert now[name]["log_likelihoods"] == pytest.approx(then["log_likelihoods"], rel=0.03, abs=0.03)


def test_training_goes_on_from_it(release, cli, tmp_path):
    """At so low a rate nothing is learnt, so only the old weights can account for the right readings."""
    old, new = release / "model.jazu", tmp_path / "new.jazu"
    code, _, errors = cli(
        "train", release / "words", "--from", old, "--learning-rate", 1e-7, "--minutes", 0.002, "--out", new
    )
    assert code == 0, errors
    texts = [
        [word["text"] for word in found.values()]
        for found in (observing.readings(release, new), recorded(release, "readings"))
    ]
    assert texts[0] == texts[1]
    (old_network, old_crops), (new_network, new_crops) = origins(old), origins(new)
    assert new_network == old_network
    assert new_crops > old_crops


def origins(model):
    with zipfile.ZipFile(model) as file:
        return json.loads(file.read("model.json"))["architecture"], set(file.read("trained_on.txt").split())
