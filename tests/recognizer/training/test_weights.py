import io

import keras
import numpy as np
import pytest

from jazu.recognizer.training.weights import WeightAverage, from_npz, with_more_classes


def test_added_classes_leave_the_known_ones_alone():
    kernel, bias = with_more_classes([np.ones((2, 2)), np.array([3.0, -1])], [np.zeros((2, 3)), np.zeros(3)])
    assert (kernel.tolist(), bias.tolist()) == ([[1, 1, 0], [1, 1, 0]], [3, -1, -1])


def test_weights_are_never_unpickled():
    buffer = io.BytesIO()
    np.savez(buffer, np.array([print], object))
    with pytest.raises(ValueError, match="allow_pickle"):
        from_npz(buffer.getvalue())


def test_the_average_lags_behind_the_network_and_gives_it_back():
    network = keras.Sequential([keras.Input((1,)), keras.layers.Dense(1, use_bias=False)])
    average = WeightAverage(network, kept_share=0.25)
    for weight in (4.0, 8.0):
        network.set_weights([np.full((1, 1), weight)])
        average.update()
    with average.in_use():
        assert network.get_weights()[0].item() == pytest.approx(7)
    assert network.get_weights()[0].item() == 8
