"""The project's crops as a model may use them: some to learn from, others to be checked on."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from jazu.core.actors import JAZU
from jazu.core.consensus.labels import Label, UnlabelledCrop
from jazu.core.models.promotion import FEWEST_VALIDATION_CROPS, Crop, SplitLabels, with_enough_validation
from jazu.datasets.splits import SplitPlan
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.publishing.splits import assign_splits, labels_with_splits
from jazu.store.consensus import labels
from jazu.store.pages.crops import images_of

# Of a larger project, a random sample is used.
MOST_UNLABELLED_CROPS = 200_000
_BATCH_CROPS = 256


def split_labels(campaign: Campaign, *, only_looking: bool = False) -> SplitLabels:
    """Unless it is only looking, the pages keep the splits that they get now."""
    return with_enough_validation(list(labels_with_splits(campaign, only_looking=only_looking)), _random_rank)


def labels_in(campaign: Campaign, split: str, *, only_looking: bool = False) -> list[Label]:
    return [label for label, side in split_labels(campaign, only_looking=only_looking) if side == split]


def unlabelled_in(campaign: Campaign, split: str) -> list[UnlabelledCrop]:
    """In a random order."""
    with campaign.read() as connection:
        found = labels.unlabelled_crops(connection, MOST_UNLABELLED_CROPS)
    if not found:
        return []
    splitter = assign_splits(campaign, JAZU)
    with_splits: Sequence[tuple[UnlabelledCrop, str | None]] = [(crop, splitter.split_of(crop)) for crop in found]
    return [
        crop
        for crop, side in with_enough_validation(with_splits, _random_rank, FEWEST_VALIDATION_CROPS)
        if side == split
    ]


def with_images(campaign: Campaign, wanted: Iterable[Crop]) -> Iterator[tuple[Crop, CropImage]]:
    """A crop that was deleted meanwhile, as its page was cut again, is passed over."""
    remaining = iter(wanted)
    while batch := list(islice(remaining, _BATCH_CROPS)):
        with campaign.read() as connection:
            images = images_of(connection, [crop.crop_id for crop in batch])
        yield from ((crop, images[crop.crop_id]) for crop in batch if crop.crop_id in images)


def _random_rank(crop: Label | UnlabelledCrop) -> float:
    return SplitPlan().hash_fraction(f"{crop.fingerprint}+")
