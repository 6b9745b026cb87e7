"""What a replay records, so that any stretch of it can be judged afterwards."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec

from rackwise.engine.ledger import Ledger

_LEAST_INTERVAL: Final = 30.0  # seconds between two readings of the meters
_MOST_READINGS: Final = 200_000.0


@final
class Timeline:
    """The times of each line, and readings of the ledger's meters while lines are under way.

    A line is `requested`, and `released` with its wave. It is `cleared` when the line before it in
    its order lets it start, `called` when it has a load, and `finished` when that has been
    delivered. `storage_times` are the seconds that it then took to store each line's load again.
    """

    def __init__(self, ledger: Ledger, requested: vec[float]) -> None:
        count = len(requested)
        self.requested: Final = requested
        self.released = requested
        self.cleared = requested
        self.called = requested
        self.finished: Final = vec[float]([0.0] * count)
        self.storage_times = vec[float]()
        self.meter_names: Final = ledger.meter_names()
        # Each reading is its time, followed by the mean elapsed seconds for each meter name.
        self.readings = vec[float]()
        self.calendar: Final = ledger.calendar
        self._ledger: Final = ledger
        span = requested[count - 1] - requested[0]
        self._interval: Final = max(_LEAST_INTERVAL, span / _MOST_READINGS)
        self._next_reading = 0.0

    def tick(self, now: float) -> None:
        """Takes a reading if one is due."""
        if now >= self._next_reading:
            self.take_reading(now)

    def take_reading(self, now: float) -> None:
        # The margin keeps rounding from deciding about an event exactly one interval later.
        self._next_reading = now + self._interval - 1e-4
        self.readings = append(self.readings, now)
        for name in self.meter_names:
            self.readings = append(self.readings, self._ledger.mean_elapsed(name, now))
