import asyncio
import os
import sys

import pytest

from jazu.pipeline.jobs.processes import run_in_child
from jazu.pipeline.jobs.queues import JOBS


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has an idle class")
def test_training_gets_only_the_time_that_nothing_else_wants():
    assert asyncio.run(run_in_child(os.sched_getscheduler, 0, niceness=JOBS["train"].niceness)) == os.SCHED_IDLE
