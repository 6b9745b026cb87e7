"""Whatever serves vehicles first come, first served: pickers, a lift, a lane, a place."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.engine.events import Clock
from rackwise.engine.tallies import Meter
from rackwise.engine.trace import Trace


class Client(Device):
    """A device that waits in at most one queue at a time."""

    def __init__(self, clock: Clock, name: str, busy: Meter, trace: Trace | None) -> None:
        super().__init__(clock, name, busy, trace)
        self.behind: Client = self  # itself at the end of a queue
        self.awaited: Server | None = None

    def awaits(self) -> Device | None:
        return None if self.awaited is None else self.awaited.holder

    def admitted(self) -> None:
        """Tells a client that has waited that its turn has come."""
        raise NotImplementedError


@final
class Server:
    """Serves so many clients at once."""

    def __init__(self, name: str, capacity: i64) -> None:
        self.name: Final = name
        self.room = capacity
        self.holder: Client | None = None  # the latest to be admitted
        self._first: Client | None = None
        self._last: Client | None = None

    def admit(self, client: Client) -> bool:
        """Lets the client in, or puts it into the queue if there is no room."""
        if self.room:
            self.room -= 1
            self.holder = client
            return True
        last = self._last
        if last is None:
            self._first = client
        else:
            last.behind = client
        self._last, client.behind, client.awaited = client, client, self
        return False

    def release(self) -> None:
        first = self._first
        if first is None:
            self.room += 1
        else:
            self.hand_to(first)
            first.admitted()

    def hand_to(self, client: Client) -> None:
        """Takes a client out of the queue, and makes it the holder in place of another."""
        before: Client | None = None
        current = self._first
        while current is not None and current is not client:
            before, current = current, current.behind
        is_last = client is self._last
        if before is None:
            self._first = None if is_last else client.behind
        else:
            before.behind = before if is_last else client.behind
        if is_last:
            self._last = before
        self.holder, client.awaited = client, None


@final
class Crew:
    """The pickers of a station. Each has a meter."""

    def __init__(self, name: str, meters: list[Meter]) -> None:
        self.server: Final = Server(name, len(meters))
        self._meters: Final = vec[Meter](meters)
        self._until: Final = vec[float]([0.0] * len(meters))

    def book(self, start: float, end: float) -> i64:
        """Returns the first picker who is free."""
        picker: i64 = 0
        while self._until[picker] > start:
            picker += 1
        self._until[picker] = end
        self._meters[picker].add(start, end)
        return picker
