"""Order release: orders come in, wait for their wave and for a slot, and open at a workstation."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.calendar import Weekly
from rackwise.engine.demand import DueTimes
from rackwise.engine.events import NEVER, Actor
from rackwise.engine.tasks import NO_DUE_TIME
from rackwise.flow.orders import Order, OrderQueue
from rackwise.flow.records import Records
from rackwise.flow.release_rules import ReleaseRule
from rackwise.flow.sources import Source
from rackwise.flow.supply import Supply
from rackwise.flow.workstation import Workstation

_MOST_WAITING_LINES: Final = 5_000_000


@final
class Limits:
    """The settings of the release.

    Attributes:
        horizon: How many of the first waiting orders a policy can choose from.
        most_passes: An order that has been passed over this often goes next.
        split_above: An order with more lines is picked in parts.
        bulk_above: A line that needs more full loads is counted as bulk.
    """

    def __init__(self, horizon: i64, most_passes: i64, split_above: i64, bulk_above: float) -> None:
        self.horizon: Final = horizon
        self.most_passes: Final = most_passes
        self.split_above: Final = split_above
        self.bulk_above: Final = bulk_above


@final
class Release(Actor):
    """Of the workstations with a free slot, the one with the fewest open lines gets the next order.

    Orders that come at the same instant all join the queue before any of them opens.
    """

    def __init__(
        self,
        supply: Supply,
        records: Records,
        source: Source,
        rule: ReleaseRule,
        limits: Limits,
        due_times: DueTimes | None,
        waves: Weekly | None,
    ) -> None:
        super().__init__(supply.clock)
        self.workstations: Final[list[Workstation]] = []
        self.records: Final = records
        self.source: Final = source
        self._supply: Final = supply
        self._rule: Final = rule
        self._limits: Final = limits
        self._due_times: Final = due_times
        self._waves: Final = waves
        self._queue: Final = OrderQueue(limits.horizon if rule.looks_ahead() else i64(1))
        self._woken_at = 0.0
        self.clock.wake(self, 0.0)

    def notify(self) -> None:
        self.resume()

    def resume(self) -> None:
        queue = self._queue
        self._admit()
        while queue.size:
            workstation = self._least_busy()
            if workstation is None:
                return
            order = self._overdue()
            if order is None:
                order = self._rule.order_for(workstation, queue.front)
            queue.remove(order)
            workstation.open(order)
            self._admit()

    def _admit(self) -> None:
        source, queue, now = self.source, self._queue, self.clock.now
        while queue.size < source.most_waiting and queue.lines < _MOST_WAITING_LINES:
            time = source.next_time
            if self._waves is not None and time < NEVER:
                time = self._waves.after(time)
            if time > now:
                if time != self._woken_at:
                    self._woken_at = time
                    self.clock.wake(self, time)
                return
            order = source.take(now)
            order.released = max(time, order.requested)
            self._add(order)

    def _add(self, order: Order) -> None:
        records, limits, inventory = self.records, self._limits, self._supply.inventory
        if self._due_times is not None and order.due == NO_DUE_TIME:
            order.due = self._due_times.due(order.requested)
        order.number = records.book.request(order.lines, order.requested, order.due)
        for index in range(order.lines):
            full = float(inventory.full_units(i64(order.line_skus[index])))
            records.bulk_lines += i64(
                float(i64(order.line_units[index])) > limits.bulk_above * full
            )
        if records.timeline is not None:
            records.timeline.tick(self.clock.now)
        if self._supply.journal is not None:
            self._supply.journal.want(order)
        order.urgency = self._rule.urgency(order)
        if order.lines <= limits.split_above:
            self._queue.add(order)
            return
        for part in order.split(limits.split_above):
            part.urgency = order.urgency
            self._queue.add(part)

    def _least_busy(self) -> Workstation | None:
        best: Workstation | None = None
        for each in self.workstations:
            if each.free_slots and (best is None or each.open_lines < best.open_lines):
                best = each
        return best

    def _overdue(self) -> Order | None:
        """Returns the first order of the queue if any has been passed over as often as it may be.

        Taking the first passes no order over, so the limit holds for all of them.
        """
        front = self._queue.front
        for order in front:
            if order.passed_over >= self._limits.most_passes:
                self._supply.ledger.overruled += 1
                return front[0]
        return None
