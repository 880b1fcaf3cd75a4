from pathlib import Path

import keras
import numpy as np
import pytest
import tensorflow as tf

from jazu.recognizer.training.optimizers import OPTIMIZERS, make_optimizer, orthogonalised
from jazu.recognizer.training.weights import from_npz

# The first kernel and the last are Adam's. The others are a convolution's, and attention's two kinds.
SHAPES = {
    "first_kernel": (2, 3),
    "kernel": (2, 2, 2, 3),
    "query_kernel": (4, 2, 2),
    "out_kernel": (2, 2, 4),
    "bias": (3,),
    "last_kernel": (3, 2),
}
# From commit 611e66d: the variables and the optimizer's state after two steps, and the variables after a third.
RELEASED = from_npz(Path(__file__).with_name("muon.npz").read_bytes())
AFTER_TWO, STATE_AFTER_TWO, AFTER_THREE = RELEASED[:6], RELEASED[6:-6], RELEASED[-6:]


def drawn(seed):
    random = np.random.default_rng(seed)
    return [random.standard_normal(shape, np.float32) for shape in SHAPES.values()]


def stepped(values, steps, state=None):
    variables = [keras.Variable(value, name=name) for name, value in zip(SHAPES, values, strict=True)]
    muon = make_optimizer("muon", variables, "float32")
    muon.build(variables)
    if state:
        muon.set_weights(state)
    muon.learning_rate = 0.05
    for step in steps:
        muon.apply(list(map(tf.constant, drawn(step))), variables)
    return [variable.numpy() for variable in variables], [variable.numpy() for variable in muon.variables]


def assert_same(arrays, expected):
    for array, wanted in zip(arrays, expected, strict=True):
        np.testing.assert_allclose(array, wanted, atol=1e-5, strict=True)


def test_muon_makes_the_released_updates_and_keeps_the_same_state():
    variables, state = stepped(drawn(0), [1, 2])
    assert_same([*variables, *state], [*AFTER_TWO, *STATE_AFTER_TWO])


def test_muon_resumes_from_the_state_in_a_released_checkpoint():
    assert_same(stepped(AFTER_TWO, [3], STATE_AFTER_TWO)[0], AFTER_THREE)


@pytest.mark.parametrize("shape", [(8, 40), (40, 8)])
def test_muon_evens_out_the_directions_of_an_update(shape):
    matrix = np.random.default_rng(0).normal(size=(8, 40)) * np.geomspace(1, 20, 8)[:, None]
    evened = orthogonalised(np.float32(matrix if shape == (8, 40) else matrix.T), "float32").numpy()
    assert evened.shape == shape
    assert np.linalg.svd(evened, compute_uv=False) == pytest.approx(1, abs=0.35)


@pytest.mark.parametrize("name", OPTIMIZERS)
def test_an_optimizer_is_the_one_that_was_named(name):
    assert type(make_optimizer(name, [], "float32")).__name__.lower() == name
