import pytest

from jazu.core.consensus.labels import Audit, ImportedLabel, ImportOutcome, KnownImage, outcome_of


def test_the_audit_interval_is_wilsons():
    assert Audit(100, 100).interval == pytest.approx((0.9630, 1.0), abs=1e-4)
    assert Audit(10, 5).interval == pytest.approx((0.2366, 0.7634), abs=1e-4)


def test_an_import_never_brings_back_an_image_that_was_left_out():
    private = KnownImage(1, None, is_on_page=True, is_left_out=True, is_decided=False)
    assert outcome_of(ImportedLabel("сөз"), [private], "set", replace=True) == (ImportOutcome.LEFT_OUT, private)
