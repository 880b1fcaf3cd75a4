"""What keeps an export's test split from being a fair test, counted so that the export can say it."""

from collections import Counter

from sqlalchemy import Connection

from jazu.core.label import Label
from jazu.core.rules import VOLUNTEERS_TO_AGREE
from jazu.datasets.splits import SplitBy, SplitPlan
from jazu.recognizer.learnt_crops import learnt_fingerprints
from jazu.store.queries import labels, models

CAVEATS = {
    "trained_on": "{count} test labels are of crops or pages that a model of this project trained on.",
    "model_decided": "{count} test labels were decided by a model. --human-only leaves them out.",
    "one_reader": "{count} imported test labels rest on one reader.",
    "maintainer_alone": "{count} test labels were set by a maintainer, with fewer than two volunteers' answers.",
}


class HeldOut:
    def __init__(self, plan: SplitPlan) -> None:
        self._by_page = plan.by is not SplitBy.CROP
        self._counts = dict.fromkeys(CAVEATS, 0)
        self._on_pages: Counter[int] = Counter()
        self._alone: Counter[str] = Counter()  # by fingerprint

    def add(self, label: Label) -> None:
        is_alone = label.readers < VOLUNTEERS_TO_AGREE
        self._counts["model_decided"] += label.model_decided or (label.by_model and is_alone)
        self._counts["one_reader"] += label.has_one_reader
        self._counts["maintainer_alone"] += label.by_maintainer and is_alone
        if label.page_id and self._by_page:  # A crop that was cut anew has another fingerprint, but the same ink.
            self._on_pages[label.page_id] += 1
        else:
            self._alone[label.fingerprint] += 1

    def counts(self, snapshot: Connection) -> dict[str, int]:
        page_of: dict[str, int | None] = dict.fromkeys(self._alone)
        page_of.update(labels.fingerprints_on(snapshot, list(self._on_pages)))
        seen = {
            fingerprint
            for model in (models.all_models(snapshot) if page_of else ())
            for fingerprint in learnt_fingerprints(models.model_bytes(snapshot, model.id))
            if fingerprint in page_of
        }
        on_pages = sum(self._on_pages[page_id or 0] for page_id in {page_of[fingerprint] for fingerprint in seen})
        return self._counts | {"trained_on": on_pages + sum(self._alone[fingerprint] for fingerprint in seen)}
