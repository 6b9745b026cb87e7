"""What is measured of orders, wherever they are picked."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.ledger import Ledger

_HOUR: Final = 3600.0


@final
class OrderLog:
    """One entry for each order, in order of request. A time that has not come yet is NEVER."""

    def __init__(self) -> None:
        self.lines = vec[i64]()
        self.workstations = vec[i64]()  # They count from 1, and 0 stands for none.
        self.requested = vec[float]()
        self.due = vec[float]()
        self.opened = vec[float]()
        self.finished = vec[float]()

    def add(self, lines: i64, requested: float, due: float) -> None:
        self.lines = append(self.lines, lines)
        self.workstations = append(self.workstations, 0)
        self.requested = append(self.requested, requested)
        self.due = append(self.due, due)
        self.opened = append(self.opened, NEVER)
        self.finished = append(self.finished, NEVER)


@final
class ByHour:
    """An amount for each hour of the clock, from time zero."""

    def __init__(self) -> None:
        self._amounts = vec[float]()

    def add(self, time: float, amount: float) -> None:
        hour = i64(time / _HOUR)
        while len(self._amounts) <= hour:
            self._amounts = append(self._amounts, 0.0)
        self._amounts[hour] += amount

    def amounts(self) -> dict[int, float]:
        """Returns the amount of each hour that has one."""
        hours = range(len(self._amounts))
        return {int(hour): self._amounts[hour] for hour in hours if self._amounts[hour]}


@final
class OrderBook:
    """Books each order from its request to its last pick. The counts include the warm-up."""

    def __init__(self, ledger: Ledger, log: OrderLog | None) -> None:
        self.orders_requested: i64 = 0
        self.orders_finished: i64 = 0
        self.lines_requested: i64 = 0
        self.lines_finished: i64 = 0
        self.order_time: Final = ledger.spread("order_time")
        self.hours_count_orders = False  # Otherwise the next two count lines.
        self.requested_by_hour: Final = ByHour()
        self.finished_by_hour: Final = ByHour()
        self.work_by_hour: Final = ByHour()  # seconds, over all who pick
        self._calendar: Final = ledger.calendar
        self._log: Final = log
        self._lines: Final = ledger.flow("line_throughput")
        self._orders: Final = ledger.flow("order_throughput")
        self._on_time: Final = ledger.ratio("on_time_ratio")

    def request(self, lines: i64, requested: float, due: float) -> i64:
        """Books a new order, and returns its number, which counts from 1."""
        self.orders_requested += 1
        self.lines_requested += lines
        self.requested_by_hour.add(requested, 1.0 if self.hours_count_orders else float(lines))
        if self._log is not None:
            self._log.add(lines, requested, due)
        return self.orders_requested

    def open(self, number: i64, workstation: i64, now: float) -> None:
        """Books the start of the work on an order. Of an order in parts, the first part counts."""
        log = self._log
        if log is not None and log.opened[number - 1] == NEVER:
            log.workstations[number - 1] = workstation
            log.opened[number - 1] = now

    def work(self, start: float, end: float) -> None:
        """Books a picker's time at work. Any break within it is left out."""
        while start < end:
            until = min(end, float(i64(start / _HOUR) + 1) * _HOUR)
            worked = self._calendar.worked(start)
            self.work_by_hour.add(start, self._calendar.worked(until) - worked)
            start = until

    def pick(self, lines: i64, now: float) -> None:
        self.lines_finished += lines
        self._lines.add(float(lines))
        if not self.hours_count_orders:
            self.finished_by_hour.add(now, float(lines))

    def finish(self, number: i64, requested: float, due: float, now: float) -> None:
        self.orders_finished += 1
        self._orders.add(1.0)
        if self.hours_count_orders:
            self.finished_by_hour.add(now, 1.0)
        self.order_time.add(now - requested)
        if due < NEVER:
            self._on_time.add(now <= due)
        if self._log is not None:
            self._log.finished[number - 1] = now
