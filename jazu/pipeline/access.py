"""The secrets in the links that let people in."""

import hmac
from dataclasses import astuple

from itsdangerous import BadData, URLSafeTimedSerializer

from jazu.core.actors import LINK_HOLDER, Action, Actor, Maintainer, may
from jazu.pipeline.campaign import Campaign
from jazu.store.settings import renew_secret, secret, setting, store_setting

SHORT_LINK_MINUTES = 10
RETIRED_KEYS_KEPT = 20
NEW_MAINTAINER = "new maintainer"
_RENEWED = ("maintainer link", "invitation", "sessions", "metrics", NEW_MAINTAINER)
_RETIRED = "retired session keys"


class Access:
    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign

    @property
    def maintainer_key(self) -> str:
        return self._secret("maintainer link")

    @property
    def invitation_key(self) -> str:
        return self._secret("invitation")

    @property
    def session_key(self) -> str:
        return self._secret("sessions")

    @property
    def retired_session_keys(self) -> list[str]:
        """The newest first. They let nobody in, but still show which volunteer a browser was."""
        with self._campaign.read() as connection:
            return (setting(connection, _RETIRED) or "").split()

    @property
    def webhook_key(self) -> str:
        return self._secret("webhook")

    @property
    def metrics_key(self) -> str:
        return self._secret("metrics")

    @property
    def new_maintainer_key(self) -> str:
        """Makes one person a maintainer on Telegram."""
        return self._secret(NEW_MAINTAINER)

    def short_lived_key(self, maintainer: Maintainer) -> str:
        return URLSafeTimedSerializer(self.maintainer_key).dumps(astuple(maintainer))

    def maintainer_with(self, key: str) -> Maintainer | None:
        try:
            found = Maintainer(*URLSafeTimedSerializer(self.maintainer_key).loads(key, 60 * SHORT_LINK_MINUTES))
        except BadData:
            return LINK_HOLDER if same_secret(key, self.maintainer_key) else None
        return found if self.is_still_in(found) else None

    def is_still_in(self, maintainer: Maintainer) -> bool:
        with self._campaign.read() as connection:
            return may(maintainer, Action.SET_UP, self._campaign.maintainers(connection))

    def admits_volunteer(self, key: str) -> bool:
        return same_secret(key, self.invitation_key)

    def renew(self, actor: Actor) -> None:
        """Ends every link and every browser session."""
        with self._campaign.write(actor, Action.SET_UP) as connection:
            retired = [secret(connection, "sessions"), *(setting(connection, _RETIRED) or "").split()]
            store_setting(connection, _RETIRED, " ".join(retired[:RETIRED_KEYS_KEPT]))
            for name in _RENEWED:
                renew_secret(connection, name)

    def _secret(self, name: str) -> str:
        with self._campaign.read() as connection:
            return secret(connection, name)


def same_secret(given: str, true: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), true.encode())
