import time

from jazu.pipeline.access import SHORT_LINK_MINUTES, Access
from tests.support.console import Browser


def test_links_expire_and_can_be_renewed(campaign, monkeypatch):
    maintainer, access = Browser(campaign, "/signin"), Access(campaign)
    short, later = access.short_lived_key(), time.time() + 60 * SHORT_LINK_MINUTES + 5
    assert access.admits_maintainer(short)
    monkeypatch.setattr("itsdangerous.TimestampSigner.get_timestamp", lambda _: int(later))
    assert not access.admits_maintainer(short)
    assert maintainer.get("/").status_code == 200
    access.renew()
    assert maintainer.get("/").status_code == 401
