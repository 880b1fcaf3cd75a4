import pytest

from tests.release.recordings import RELEASES


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def restored(release, campaign, cli):
    """The engine of a project into which the release's backup was restored. `cli` runs on it too."""
    code, _, errors = cli("restore", release / "backup.zip")
    assert code == 0, errors
    return campaign.engine
