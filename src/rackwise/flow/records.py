"""What the workstations measure of each line and each order."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.demand.timeline import Timeline
from rackwise.engine.events import Clock
from rackwise.engine.tallies import Mean
from rackwise.engine.tasks import NO_DUE_TIME
from rackwise.engine.world import World
from rackwise.flow.orders import Order
from rackwise.flow.trips import Line, Trip


@final
class Records:
    """An order's time is split into its waits by following the line that was picked last.

    The waits are in working time, and the rest is `off_shift`, so that all add up to the order's
    time.
    """

    def __init__(self, world: World, clock: Clock) -> None:
        ledger = world.ledger
        self.book: Final = world.open_order_book()
        self.timeline: Timeline | None = None
        self.bulk_lines: i64 = 0
        self.pile_on: Final = ledger.mean("pile_on")
        self.emptied: Final = ledger.ratio("replenishment_ratio")
        self._ledger: Final = ledger
        self._clock: Final = clock
        self._calendar: Final = ledger.calendar
        self._released_late: Final = ledger.ratio("released_late_ratio")
        self._lines_on_time: Final = ledger.ratio("on_time_lines")
        self._delivery: Final = ledger.mean("delivery_time")
        self._off_shift: Final = ledger.mean("order_wait.off_shift")
        self._wave: Final = ledger.mean("order_wait.wave")
        self._slot: Final = ledger.mean("order_wait.slot")
        self._stock: Final = ledger.mean("order_wait.stock")
        self._call: Final = ledger.mean("order_wait.call")
        self._storage: Final = ledger.mean("order_wait.storage")
        self._conveyor: Final = ledger.mean("order_wait.conveyor")
        self._workstation: Final = ledger.mean("order_wait.workstation")
        self._reached = 0.0  # This is the working time up to which an order has been split.

    def follow(self, requested: vec[float]) -> Timeline:
        """Keeps the times of each of a replay's lines, and halts the run with the last."""
        timeline = self.timeline = Timeline(self._ledger, requested)
        timeline.released, timeline.called = requested[:], requested[:]
        return timeline

    def finish_line(self, line: Line, trip: Trip) -> None:
        order, now, timeline = line.order, self._clock.now, self.timeline
        self.book.pick(1, now)
        self._delivery.add(max(0.0, trip.out - order.requested))
        for_stock = max(0.0, trip.stock_wait - line.stock_wait)
        order.unfinished -= 1
        if order.unfinished == 0:
            self._finish_part(order, trip, for_stock)
        if timeline is not None:
            index = order.first_line + line.index
            timeline.released[index] = order.released
            timeline.called[index] += for_stock
            timeline.finished[index] = now
            timeline.tick(now)
            if self.book.lines_finished == len(timeline.finished):
                self._clock.halt()

    def _finish_part(self, order: Order, trip: Trip, for_stock: float) -> None:
        whole, now = order.whole, self._clock.now
        if whole is not None:
            whole.unfinished -= 1
            if whole.unfinished:
                return
        self.book.finish(order.number, order.requested, order.due, now)
        if order.due < NO_DUE_TIME:
            self._released_late.add(order.released >= order.due)
            self._lines_on_time.add_many(now <= order.due, (whole or order).lines)
            self._ledger.add_lateness(now - order.due)
        start = self._reached = self._calendar.worked(order.requested)
        self._wait(self._wave, order.released)
        self._wait(self._slot, order.opened)
        self._stock.add(for_stock)
        self._reached += for_stock
        self._wait(self._call, trip.called)
        self._wait(self._storage, trip.out)
        self._wait(self._conveyor, trip.arrives)
        self._wait(self._workstation, now)
        self._off_shift.add(max(0.0, now - order.requested - (self._reached - start)))

    def _wait(self, part: Mean, until: float) -> None:
        """Books one wait. It is zero if its end was reached before, for an earlier line."""
        end = max(self._reached, self._calendar.worked(until))
        part.add(end - self._reached)
        self._reached = end
