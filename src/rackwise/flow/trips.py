"""What a workstation needs of a SKU, and the trip of a load that is called for it."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.devices import Device
from rackwise.flow.orders import Order


@final
@mypyc_attr(free_list_len=1)
class Line:
    """An order line that is open at a workstation."""

    def __init__(self, order: Order, index: i64, stock_wait: float) -> None:
        self.order: Final = order
        self.index: Final = index
        self.units = i64(order.line_units[index])  # These are still to be picked.
        self.stock_wait: Final = stock_wait  # This is that of its need, when it joined.
        self.behind: Line | None = None


@final
@mypyc_attr(free_list_len=1)
class Need:
    """The open lines of one SKU at one workstation, oldest first, and the loads called for them.

    Every called load but the latest is needed whole, or the next would not have been called.
    """

    def __init__(self, stop: Stop, sku: i64, beside: Need | None) -> None:
        self.stop: Final = stop
        self.sku: Final = sku
        self.first: Line | None = None
        self.last: Line | None = None
        self.wanted: i64 = 0  # the units of its lines
        self.coming: i64 = 0  # the units in its called loads
        self.latest_load: i64 = -1
        self.due = 0.0
        self.is_queued = False  # It waits for a call, or for a load of its SKU to be stored.
        self.beside = beside  # This is the need of another workstation for the same SKU.
        self.behind: Need | None = None
        # The working time in which it has found no free load, and when the present spell began.
        self.stock_wait = 0.0
        self.short_since = -1.0

    def add(self, order: Order, index: i64, worked: float) -> None:
        spell = worked - self.short_since if self.short_since >= 0.0 else 0.0
        line, last = Line(order, index, self.stock_wait + spell), self.last
        if last is None:
            self.first, self.due = line, order.due
        else:
            last.behind, self.due = line, min(self.due, order.due)
        self.last = line
        self.wanted += line.units

    def finish_first(self, line: Line) -> None:
        self.first, line.behind = line.behind, None
        if self.first is None:
            self.last = None


@final
@mypyc_attr(free_list_len=1)
class Trip:
    """A load from its call, or from goods-in, until it reaches the entry of its aisle."""

    def __init__(self, load: i64, task: i64, need: Need | None, called: float) -> None:
        self.load: Final = load
        self.task: Final = task  # This is the number of its retrieval.
        self.need = need  # It has none on its way back.
        self.stock_wait = 0.0  # This is that of its need, at the call.
        self.called: Final = called
        self.out = called
        self.arrives = called  # This is when it first reaches its workstation, room or not.
        self.due_at = called  # This is when it reaches the end of its present way.
        self.behind: Trip | None = None
        # These are kept up only for the trace.
        self.place = ""
        self.since = called


@final
class TripQueue:
    """Loads that stand or travel behind one another."""

    def __init__(self) -> None:
        self.size: i64 = 0
        self.first: Trip | None = None
        self._last: Trip | None = None

    def push(self, trip: Trip) -> None:
        last = self._last
        if last is None:
            self.first = trip
        else:
            last.behind = trip
        self._last = trip
        self.size += 1

    def pop(self) -> Trip:
        trip = self.first
        assert trip is not None
        self.first, trip.behind = trip.behind, None
        if self.first is None:
            self._last = None
        self.size -= 1
        return trip

    def at(self, index: i64) -> Trip:
        trip = self.first
        while trip is not None and index:
            trip, index = trip.behind, index - 1
        assert trip is not None
        return trip


class Stop(Device):
    """A workstation, as the conveyor and the stock see it."""

    index: i64 = 0

    def has_room(self) -> bool:
        raise NotImplementedError

    def receive(self, trip: Trip) -> None:
        raise NotImplementedError

    def restocked(self, need: Need) -> None:
        """Tells it that a load has been stored for which one of its needs has waited."""
        raise NotImplementedError
