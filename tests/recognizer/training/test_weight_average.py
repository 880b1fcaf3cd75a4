import keras
import numpy as np
import pytest

from jazu.recognizer.training.weights import WeightAverage


def test_the_average_lags_behind_the_network_and_gives_it_back():
    network = keras.Sequential([keras.Input((1,)), keras.layers.Dense(1, use_bias=False)])
    average = WeightAverage(network, kept_share=0.25)
    for weight in (4.0, 8.0):
        network.set_weights([np.full((1, 1), weight)])
        average.update()
    with average.in_use():
        assert network.get_weights()[0].item() == pytest.approx(7)
    assert network.get_weights()[0].item() == 8
