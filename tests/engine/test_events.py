"""Compiled actors cannot be subclassed here, so these tests run the clock's source."""

import runpy
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import rackwise

SOURCE = runpy.run_path(str(Path(rackwise.__file__).parent / "engine" / "events.py"))


class Sleeper(SOURCE["Actor"]):
    def __init__(self, clock, name, naps, log):
        super().__init__(clock)
        self.name, self.naps, self.log = name, list(naps), log
        self.nap()

    def nap(self):
        if self.naps:
            self.clock.wake(self, self.clock.now + self.naps.pop(0))

    def resume(self):
        self.log.append((self.clock.now, self.name))
        self.nap()


@given(st.lists(st.lists(st.integers(1, 5), min_size=1), min_size=1, max_size=40))
def test_events_run_in_order_of_time_and_ties_in_order_of_the_actors(plans):
    clock, log = SOURCE["Clock"](), []
    for name, naps in enumerate(plans):
        Sleeper(clock, name, naps, log)
    while clock.run(SOURCE["NEVER"], 7):
        pass
    ends = [(sum(naps[: n + 1]), name) for name, naps in enumerate(plans) for n in range(len(naps))]
    assert log == sorted(ends)


def test_run_stops_at_the_given_time_and_can_go_on():
    clock, log = SOURCE["Clock"](), []
    Sleeper(clock, "a", [2, 2, 2], log)
    assert not clock.run(5.0, 100)
    assert (clock.now, log) == (5, [(2, "a"), (4, "a")])
    clock.run(9.0, 100)
    assert log[-1] == (6, "a")
