import time

import pytest

# It notes each process in which it decides, beside its own file.
PLUGIN = """
import os
from pathlib import Path
from rackwise.shuttle import SchedulingPolicy

MARKS = Path(__file__).parent

class Newest(SchedulingPolicy):
    name = "newest"
    is_noted = False

    def choose(self, tier):
        if not self.is_noted:
            self.is_noted = True
            (MARKS / f"{os.getpid()}.mark").touch()
        return tier.retrievals[-1] if tier.retrievals else tier.storages[0]
"""


@pytest.fixture
def plugin(write):
    return write(PLUGIN, "newest.py")


@pytest.fixture
def wait_until():
    def wait_until(condition):
        for _ in range(6000):
            if condition():
                return
            time.sleep(0.01)
        pytest.fail("what was awaited never happened")

    return wait_until
