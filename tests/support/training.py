"""Shortcuts for the tests that train. Building a graph takes them far longer than its steps do."""

import os
from contextlib import contextmanager

from jazu.recognizer.training import learner, trainer

import tensorflow as tf  # isort: skip

# Batches this small gain nothing from threads, which only spin.
os.environ.setdefault("TF_NUM_INTRAOP_THREADS", "1")
os.environ.setdefault("TF_NUM_INTEROP_THREADS", "1")
# Or tf2onnx copies the whole graph before each of its passes, in case that one fails.
os.environ.setdefault("TF2ONNX_CATCH_ERRORS", "false")

BATCH_CROPS = 6
_learners = {}


def reuse_graphs(monkeypatch):
    """Trainings of one network share a `Learner`, which is put back to its start for each."""
    monkeypatch.setattr(learner, "CROPS_PER_DEVICE", BATCH_CROPS)
    monkeypatch.setattr(trainer, "Learner", reused_learner)


def reused_learner(build, hardware, decoding="ctc", optimizer="muon"):
    fresh = learner.Learner(build, hardware, decoding, optimizer)
    shapes = tuple(tuple(variable.shape) for variable in fresh.network.variables)
    kept = _learners.setdefault((shapes, hardware, decoding, optimizer, fresh.batch_crops), fresh)
    for variable, start in zip(kept.network.variables, fresh.network.variables, strict=True):
        variable.assign(start)
    kept.restore_optimizer(fresh.optimizer_state())
    return kept


@contextmanager
def unoptimised_graphs():
    """TensorFlow's optimising of a graph pays back only after hundreds of steps."""
    tf.config.optimizer.set_experimental_options({"disable_meta_optimizer": True})
    try:
        yield
    finally:
        tf.config.optimizer.set_experimental_options({"disable_meta_optimizer": False})
