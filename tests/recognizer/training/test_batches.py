from itertools import islice

import numpy as np
import pytest

from jazu.recognizer.training.batches import AUGMENTATIONS, Batches, Sample, StackMix, augment, letter_borders

STRIPES = np.zeros((24, 60), np.uint8)
STRIPES[6:18, 5::10] = STRIPES[6:18, 6::10] = 200


def test_without_augmentations_an_image_is_unchanged():
    assert np.array_equal(augment(STRIPES, 60, (), np.random.default_rng(0)), STRIPES)


@pytest.mark.parametrize("kind", sorted(set(AUGMENTATIONS) - {"stackmix"}))
def test_each_augmentation_changes_a_copy_and_keeps_its_ink(kind):
    random, original = np.random.default_rng(0), STRIPES.copy()
    images = [augment(original, 60, {kind}, random) for _ in range(30)]
    assert np.array_equal(original, STRIPES)
    assert any(not np.array_equal(image[:, :60], STRIPES) for image in images)
    assert all(image.sum() > STRIPES.sum() / 2 for image in images)


def test_batches_keep_labels_with_their_images_and_like_widths_together():
    samples = [Sample(np.full((24, 10 * number), 255, np.uint8), (number,)) for number in range(1, 9)]
    for batch in islice(Batches(samples, 4, (), np.random.default_rng(0)), 10):
        assert batch.images[:, 0].sum(axis=(1, 2)).tolist() == [10 * batch.classes[0, 0]] * 4


def spelt(*classes):
    """A sample whose letters are 12 columns of their own class, and an output that peaks in the middle of each."""
    image = np.repeat(np.array([classes] * 24, np.uint8), 12, axis=1)
    path = [0, 0, classes[0], 0, 0, classes[1], 0, 0]
    return Sample(image, classes), np.eye(6)[path]


def test_stackmix_spells_a_new_word_from_the_letters_of_others():
    samples, outputs = zip(spelt(1, 2), spelt(3, 4), strict=True)
    mix, random = StackMix(samples, outputs), np.random.default_rng(0)
    assert mix.respell(Sample(STRIPES, (4, 1, 2)), random).image[0].tolist() == [4] * 12 + [1] * 12 + [2] * 12
    assert mix.respell(Sample(STRIPES, (1, 5)), random).image is STRIPES


def test_a_misread_crop_gives_no_letters():
    assert letter_borders(spelt(1, 2)[0], spelt(1, 3)[1]) == []
