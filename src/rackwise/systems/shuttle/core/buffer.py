"""The conveyor places between a lift and a tier."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import Actor


@final
class Buffer:
    """Filled by one device and emptied by another.

    A tote holds its place from the start of its unloading to the end of its loading.
    """

    def __init__(self, capacity: i64) -> None:
        self.count: i64 = 0  # not counting a tote that is being fetched
        self._capacity: Final = capacity
        self._fetched_at = 0.0
        self._blocked: Actor | None = None

    def has_place(self, time: float) -> bool:
        """Returns whether a place is sure to be free at that time."""
        places = self._capacity - self.count
        return places > 1 or (places == 1 and self._fetched_at <= time)

    def put(self) -> None:
        self.count += 1

    def fetch(self, done: float) -> None:
        """A device is on its way, and will have loaded the first tote at that time."""
        self.count -= 1
        self._fetched_at = done
        blocked = self._blocked
        if blocked is not None:
            self._blocked = None
            blocked.clock.wake(blocked, done)

    def wake_when_free(self, device: Actor) -> None:
        if self.count < self._capacity:
            device.clock.wake(device, self._fetched_at)
        else:
            self._blocked = device
