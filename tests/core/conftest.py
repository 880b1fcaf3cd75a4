import pytest


@pytest.fixture
def postgres():
    pytest.fail("The rules are tested on plain values. A test that needs a database belongs in tests/pipeline.")
