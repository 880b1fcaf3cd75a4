"""Assigns pages to train, val and test, so that a writer stays in one split and no page ever moves."""

import hashlib
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from jazu.datasets.entries import words_for
from jazu.errors import JazuError
from jazu.messages import Message
from jazu.text.comparing import normalise
from jazu.text.file_encoding import printable

SPLITS = ("train", "val", "test")
_OTHER_NAMES = {split: words_for(split) for split in SPLITS}
_FILLERS = words_for("filler")


class SplitBy(StrEnum):
    WRITER = "writer"  # else the document
    DOCUMENT = "document"
    PAGE = "page"
    CROP = "crop"


@dataclass(frozen=True)
class SplitPlan:
    by: SplitBy = SplitBy.WRITER
    shares: tuple[float, ...] = (0.7, 0.15, 0.15)
    seed: int = 0

    def __str__(self) -> str:
        return f"{self.by} {'/'.join(f'{100 * share:.4g}' for share in self.shares)} {self.seed}"

    @classmethod
    def parse(cls, text: str) -> "SplitPlan":
        by, ratios, seed = text.split()
        return cls(SplitBy(by), parse_ratios(ratios), int(seed))

    def hash_fraction(self, key: str) -> float:
        """A number from 0 to 1 that depends on the key and the seed alone."""
        return int.from_bytes(hashlib.blake2b(f"{self.seed} {key}".encode(), digest_size=6).digest()) / 2**48

    def by_content(self, key: str) -> str:
        fraction = self.hash_fraction(key)
        return "train" if fraction < self.shares[0] else "val" if fraction < 1 - self.shares[2] else "test"


@dataclass(frozen=True)
class PageFacts:
    id: int
    content_hash: str
    document: str
    writer: str | None
    crops: int
    split: str | None
    published: str | None = None  # the split in which an export has shown it


def split_named(name: str) -> str | None:
    name = name.strip().casefold()
    return next((split for split in SPLITS if name == split or name in _OTHER_NAMES[split]), None)


def split_in_name(name: str) -> str | None:
    """Of a folder or a file without its extension, such as `valid`, `gt_test` or `train-00000-of-00002`."""
    words = [word for word in re.split(r"[\W_]+", name.casefold()) if word and not word.isdigit()]
    telling = [word.removesuffix("set") for word in words if word not in _FILLERS]
    return split_named(telling[0]) if len(telling) == 1 else None


def parse_ratios(text: str) -> tuple[float, ...]:
    try:
        parts = [float(part) for part in re.split(r"[/,:; ]+", text.replace("%", "").strip())]
    except ValueError:
        parts = []
    if len(parts) != len(SPLITS) or min(parts) < 0 or not 0 < sum(parts) < math.inf:
        raise JazuError(Message("bad_dataset.ratios", given=repr(text)))
    return tuple(round(part / sum(parts), 4) for part in parts)


def split_pages(plan: SplitPlan, pages: Sequence[PageFacts], copies: Iterable[Sequence[int]] = ()) -> dict[int, str]:
    """Return a split for each page that has none. `copies` lists pages that share an identical crop."""
    sizes: Counter[str] = Counter()
    for page in pages:
        if page.split:
            sizes[page.split] += page.crops
    assigned: dict[int, str] = {}
    fresh = []
    for group in _groups(plan, [page for page in pages if page.crops], copies):
        if given := next((page.split for page in group if page.split), None):
            # Copies may join writers who are in different splits already. Each stays, and an export omits the copy.
            known = {_key(plan, page): page.split for page in group if page.split}
            for page in (page for page in group if not page.split):
                assigned[page.id] = known.get(_key(plan, page), given)
                sizes[assigned[page.id]] += page.crops
        else:
            fresh.append(group)

    total = sizes.total() + sum(map(_size, fresh))
    target = {split: share * total for split, share in zip(SPLITS, plan.shares, strict=True) if share}
    # A group too large for the small parts goes first, or it could land in one of them.
    fresh.sort(
        key=lambda g: (-max(_size(g), min(target.values())), plan.hash_fraction(min(page.content_hash for page in g)))
    )
    for done, group in enumerate(fresh):
        empty = [split for split in target if not sizes[split]]
        choices = empty if len(fresh) - done <= len(empty) else target
        split = max(choices, key=lambda split: target[split] - sizes[split])
        sizes[split] += _size(group)
        assigned |= {page.id: split for page in group}
    return assigned


def _size(group: list[PageFacts]) -> int:
    return sum(page.crops for page in group if not page.split)


def _key(plan: SplitPlan, page: PageFacts) -> str:
    if plan.by is SplitBy.WRITER and page.writer:
        return f"writer {page.writer}"
    return f"page {page.id}" if plan.by is SplitBy.PAGE else f"document {page.document}"


def _groups(plan: SplitPlan, pages: list[PageFacts], copies: Iterable[Sequence[int]]) -> list[list[PageFacts]]:
    keys = {page.id: _key(plan, page) for page in pages}
    joined: dict[str, str] = {}

    def root(name: str) -> str:
        while name in joined:
            name = joined[name]
        return name

    for page_ids in copies:
        roots = sorted({root(keys[page_id]) for page_id in page_ids if page_id in keys})
        joined.update((other, roots[0]) for other in roots[1:])
    groups = defaultdict(list)
    for page in pages:
        groups[root(keys[page.id])].append(page)
    return list(groups.values())


class ReadyCrops(NamedTuple):
    """Some crops of one writer that have no page."""

    writer: str
    given: str | None  # by the dataset that they came from
    published: str | None


@dataclass(frozen=True)
class WriterSplits:
    splits: dict[str, str]  # by the writer's key
    mixed: frozenset[str]  # writers whom imported datasets themselves put in several splits


def writer_splits(plan: SplitPlan, pages: Iterable[PageFacts], ready: Iterable[ReadyCrops]) -> WriterSplits:
    """The one split of each writer who is in any yet. Writers are often named late, after their pages have splits."""
    published, given, assigned, drawn = (defaultdict[str, set[str | None]](set) for _ in range(4))
    for page in pages:
        if page.writer and page.crops:
            published[writer_key(page.writer)].add(page.published)
            assigned[writer_key(page.writer)].add(page.split)
    for crops in ready:
        writer = writer_key(crops.writer)
        published[writer].add(None if crops.given else crops.published)
        given[writer].add(crops.given)
        drawn[writer].add(plan.by_content(f"writer {crops.writer}"))

    splits = {}
    for writer in published:
        # A published test split is cited, so it stays whole. Short of that, train wins: a model may have seen it.
        claims = [split for split in reversed(SPLITS) if split in published[writer]]
        claims += [split for source in (given, assigned, drawn) for split in SPLITS if split in source[writer]]
        if claims:
            splits[writer] = claims[0]
    return WriterSplits(splits, frozenset(writer for writer, found in given.items() if len(found - {None}) > 1))


@lru_cache(4096)
def writer_key(text: str) -> str:
    return normalise(printable(text.replace("\\", "/"))).casefold()
