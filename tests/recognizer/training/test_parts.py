import io
from itertools import islice

import numpy as np
import pytest

from jazu.recognizer.training.augmentation import AUGMENTATIONS, augment
from jazu.recognizer.training.batches import Batches, Sample, StackMix, letter_borders
from jazu.recognizer.training.optimizers import orthogonalised
from jazu.recognizer.training.recipe import SCHEDULES
from jazu.recognizer.training.weights import from_npz, with_more_classes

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


@pytest.mark.parametrize("name", SCHEDULES)
def test_a_schedule_starts_and_ends_low_and_peaks_between(name):
    rates = [SCHEDULES[name](done) for done in np.linspace(0, 0.999, 200)]
    assert 0 <= min(rates) <= max(rates[0], rates[-1]) < 0.03
    assert 0.8 < max(rates) <= 1


@pytest.mark.parametrize("shape", [(8, 40), (40, 8)])
def test_muon_evens_out_the_directions_of_an_update(shape):
    matrix = np.random.default_rng(0).normal(size=(8, 40)) * np.geomspace(1, 20, 8)[:, None]
    evened = orthogonalised(np.float32(matrix if shape == (8, 40) else matrix.T), "float32").numpy()
    assert evened.shape == shape
    assert np.linalg.svd(evened, compute_uv=False) == pytest.approx(1, abs=0.35)


def test_added_classes_leave_the_known_ones_alone():
    kernel, bias = with_more_classes([np.ones((2, 2)), np.array([3.0, -1])], [np.zeros((2, 3)), np.zeros(3)])
    assert (kernel.tolist(), bias.tolist()) == ([[1, 1, 0], [1, 1, 0]], [3, -1, -1])


def test_weights_are_never_unpickled():
    buffer = io.BytesIO()
    np.savez(buffer, np.array([print], object))
    with pytest.raises(ValueError, match="allow_pickle"):
        from_npz(buffer.getvalue())
