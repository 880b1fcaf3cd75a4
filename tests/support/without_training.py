"""A pytest plugin that skips the tests which need TensorFlow, on a computer for which it has no wheel.

Anywhere else a missing TensorFlow fails them.
"""

import re

import pytest

from jazu.pipeline.learning.training_state import is_training_unavailable

REASON = "TensorFlow has no wheel for this computer"
_ITS_ERRORS = re.compile(r"No module named '(keras|onnx|tensorflow|tf2onnx)'|TensorFlow has no build for this computer")
# These wait for a training, or catch its error, so their failures would not name the cause.
_ALSO_TRAINING = re.compile(r"cli/commands/test_train\.py|release/test_queued_jobs\.py|test_the_names_that_flags_take")


def pytest_runtest_setup(item):
    if _ALSO_TRAINING.search(item.nodeid) and is_training_unavailable():
        pytest.skip(REASON)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _excused((yield), collector)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _excused((yield), item)


def _excused(report, node):
    if report.failed and is_training_unavailable() and _ITS_ERRORS.search(report.longreprtext):
        report.outcome, report.longrepr = "skipped", (str(node.path), 0, REASON)
    return report
