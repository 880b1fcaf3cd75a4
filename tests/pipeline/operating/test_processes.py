import asyncio
import os
import sys

import pytest

from jazu.pipeline.operating.jobs import JOBS
from jazu.pipeline.operating.processes import run_in_child


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has an idle class")
def test_training_gets_only_the_time_that_nothing_else_wants():
    assert asyncio.run(run_in_child(os.sched_getscheduler, 0, niceness=JOBS["train"].niceness)) == os.SCHED_IDLE
