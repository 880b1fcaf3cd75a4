import pytest

from jazu.core.consensus.labels import Audit


def test_the_audit_interval_is_wilsons():
    assert Audit(100, 100).interval == pytest.approx((0.9630, 1.0), abs=1e-4)
    assert Audit(10, 5).interval == pytest.approx((0.2366, 0.7634), abs=1e-4)
