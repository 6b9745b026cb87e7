"""The waiting lane in front of a lift, on one tier."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.engine.events import NEVER
from rackwise.engine.runs import Runs
from rackwise.systems.roaming.core.outlook import Job
from rackwise.systems.roaming.core.site import Landing


@final
class Lane:
    """The safe end of every route.

    A shuttle goes to a tier only when a place here is promised to it. Nobody knows when the lift
    will come, but however long that takes, the shuttle is in nobody's way but its followers'.
    So all stays on the open track are finite, a route always exists, and none waits for a lift.
    """

    def __init__(self, landing: Landing, lift: i64, tier: i64, runs: Runs) -> None:
        self.landing: Final = landing
        self.lift: Final = lift
        self.tier: Final = tier
        self.promised: i64 = 0
        self.unrouted: Final[list[Job]] = []  # the promised jobs, in order, before their routing
        self.unrouted_without_job: i64 = 0
        self.queue: Final[list[Device]] = []
        self.head_since = NEVER  # when the first shuttle came to rest at the lift
        self.last_arrival = 0.0  # at the tail, of the shuttle that was routed last
        self.cleared: Final = vec[float]([0.0] * landing.places)  # NEVER while a position is held
        self._runs: Final = runs
        self._routed: i64 = 0
        self._boarded: i64 = 0
        self._boardings: Final = vec[float]([-NEVER] * landing.places)  # the latest ones' ends

    def has_room(self) -> bool:
        return self.promised < self.landing.places

    def admit(self) -> float:
        """For the next shuttle to be routed: when the gap that it needs has reached the tail."""
        places = self.landing.places
        gap_opened = self._boardings[self._routed % places]
        self._routed += 1
        return gap_opened + float(places - 1) * self.landing.move_up

    def longest_run(self, position: i64, now: float) -> i64:
        """Returns how far a shuttle can move up if it starts now.

        The next position must be clear.
        """
        cells: i64 = 1
        while cells < position and self._is_clear(position, cells + 1, now):
            cells += 1
        return cells

    def notify_follower(self, shuttle: Device) -> None:
        behind = self.queue.index(shuttle) + 1
        if behind < len(self.queue):
            self.queue[behind].notify()

    def board(self, aboard: float) -> None:
        """The first shuttle will be in the lift at that time."""
        self.queue.pop(0)
        self.head_since, self.cleared[0] = NEVER, aboard
        self._boardings[self._boarded % self.landing.places] = aboard
        self._boarded += 1
        self.promised -= 1
        if self.queue:
            self.queue[0].notify()

    def _is_clear(self, position: i64, cells: i64, now: float) -> bool:
        for cell in range(cells, 1, -1):
            if self.cleared[position - cell] > now + self._runs.passing(cell - 1, cells):
                return False
        return True
