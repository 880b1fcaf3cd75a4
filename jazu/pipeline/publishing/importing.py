"""A dataset on disk -> accepted labels, and back."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from itertools import islice

from sqlalchemy import Connection

from jazu.core.actors import Action, Actor
from jazu.core.consensus.labels import ImportedLabel, ImportOutcome, KnownImage, outcome_of
from jazu.datasets.entries import Entry
from jazu.errors import BadFile
from jazu.images.crop_image import CropImage
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import CROPS_JUDGED_WHILE_WAITING, judge_stale_crops
from jazu.store.consensus import imports

BATCH_CROPS = 200


@dataclass
class Import:
    """One run: its options, and what it has done so far."""

    campaign: Campaign | None  # None for a dry run where there is no project yet
    actor: Actor
    dataset: str
    on_error: Callable[[BadFile], None]
    replace: bool = False  # correct other datasets' labels too
    dry_run: bool = False
    id: int | None = None  # None until something is stored
    new: int = 0
    corrected: int = 0
    known: int = 0
    by_split: Counter[str | None] = field(default_factory=Counter)
    copies_in_other_splits: int = 0
    # Each image's text and split, by its fingerprint and by its file.
    _seen: dict[str | None, tuple[str, str | None]] = field(default_factory=dict)

    def run(self, entries: Iterable[Entry]) -> "Import":
        remaining = iter(entries)
        while batch := list(islice(remaining, BATCH_CROPS)):
            loaded = [(entry, image) for entry in batch if (image := self._first_sight(entry))]
            if self.campaign is None or not loaded:
                self.new += len(loaded)
                self.by_split.update(entry.split for entry, _ in loaded)
                continue
            with self.campaign.read() if self.dry_run else self.campaign.write(self.actor, Action.IMPORT) as connection:
                imports.lock_imports(connection)
                for entry, image in loaded:
                    self._add(connection, entry, image)
        if self.campaign and self.id:  # Volunteers may have been marked against a label that was wrong.
            judge_stale_crops(self.campaign, CROPS_JUDGED_WHILE_WAITING)
        return self

    def _first_sight(self, entry: Entry) -> CropImage | None:
        """The image, unless it cannot be read or the dataset has listed it before."""
        name = None if entry.extract else str(entry.path)  # A file that is listed again need not be decoded again.
        if (earlier := self._seen.get(name)) is None:
            try:
                image = entry.load()
            except BadFile as error:
                self.on_error(error)
                return None
            own = entry.text, entry.split
            earlier = self._seen.setdefault(image.fingerprint, own)
            if name:
                self._seen[name] = earlier
            if earlier is own:
                return image
        if earlier[0] == entry.text:
            self.known += 1
            self.copies_in_other_splits += earlier[1] != entry.split
        else:
            self.on_error(
                BadFile(entry.path, Message("import.listed_twice", first=repr(earlier[0]), second=repr(entry.text)))
            )
        return None

    def _add(self, connection: Connection, entry: Entry, image: CropImage) -> None:
        label = ImportedLabel(entry.text, entry.split, entry.writer, **asdict(entry.provenance))
        known = imports.known_images(connection, image.fingerprint)
        outcome, crop = outcome_of(label, known, self.dataset, replace=self.replace)
        if crop and (refusal := _refusal(outcome, crop, label)):
            return self.on_error(BadFile(entry.path, refusal))
        if crop and crop.imported:
            old = crop.imported
            label = replace(label, split=label.split or old.split, writer=label.writer or old.writer)
        if not (self.dry_run or self._store(connection, outcome, crop, image, label)):
            return self._add(connection, entry, image)
        self.new += outcome in (ImportOutcome.NEW_CROP, ImportOutcome.NEW_LABEL)
        self.corrected += outcome is ImportOutcome.CORRECTED
        self.known += outcome is ImportOutcome.KNOWN
        self.by_split[entry.split] += 1

    def _store(
        self,
        connection: Connection,
        outcome: ImportOutcome,
        crop: KnownImage | None,
        image: CropImage,
        label: ImportedLabel,
    ) -> bool:
        """False if the image has come into the project meanwhile."""
        # What a second dataset confirms is recorded too, so that it stays when the first is taken back.
        if crop and outcome is ImportOutcome.KNOWN and (not crop.imported or crop.dataset == self.dataset):
            return True
        if (crop_id := crop.crop_id if crop else imports.add_crop(connection, image, label)) is None:
            return False
        if outcome in (ImportOutcome.NEW_LABEL, ImportOutcome.CORRECTED):
            imports.give_label(connection, crop_id, label)
        self.id = self.id or imports.add_import(connection, self.dataset)
        imports.record(connection, self.id, crop_id, label, made_crop=crop is None)
        return True


def _refusal(outcome: ImportOutcome, crop: KnownImage, label: ImportedLabel) -> str | None:
    if outcome is ImportOutcome.LEFT_OUT:
        return Message("import.left_out")
    if outcome is ImportOutcome.OTHER_DATASET_DIFFERS and crop.imported:
        return Message("import.other_dataset", old=repr(crop.imported.text), new=repr(label.text))
    if outcome is ImportOutcome.PROJECT_DIFFERS:
        key = "import.other_label" if crop.label else "import.no_word"
        return Message(key, old=repr(crop.label), new=repr(label.text), crop=crop.crop_id)
    return None


def take_back(campaign: Campaign, actor: Actor, import_id: int) -> tuple[int, int]:
    """Return how many labels are gone, and how many stay as another import gave them."""
    with campaign.write(actor, Action.IMPORT) as connection:
        imports.take_back_from_tasks(connection, import_id)
    gone = kept = 0
    while True:
        with campaign.write(actor, Action.IMPORT) as connection:
            imports.lock_imports(connection)
            if not (dropped := imports.drop_records(connection, import_id, BATCH_CROPS)):
                imports.drop_import(connection, import_id)
                break
            alone = [row for row in dropped if row.given is None]
            imports.remove_crops(connection, [row.crop_id for row in alone if row.made_crop])
            imports.remove_labels(connection, [row.crop_id for row in alone if not row.made_crop])
            for row in dropped:
                if row.given and row.was_newest:
                    imports.give_label(connection, row.crop_id, ImportedLabel(**row.given))
        gone, kept = gone + len(alone), kept + len(dropped) - len(alone)
    judge_stale_crops(campaign)
    return gone, kept
