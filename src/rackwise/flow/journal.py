"""The flow's rows in the trace. All numbers in them count from 1."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.trace import Point, Trace
from rackwise.flow.orders import Order
from rackwise.flow.trips import Line, Trip


@final
class Journal:
    """Writes what orders want, what loads hold, and where loads are outside the rack.

    `points` says where the places are, by the part of their name before any dot.
    """

    def __init__(self, trace: Trace, points: dict[str, Point]) -> None:
        self._trace: Final = trace
        self._points: Final = points

    def point(self, place: str) -> Point:
        return self._points[place.partition(".")[0]]

    def want(self, order: Order) -> None:
        for index in range(order.lines):
            sku, units = order.line_skus[index], order.line_units[index]
            text = f"line={order.first_line + index + 1} sku={sku + 1} units={units}"
            self._note(f"order{order.number}", "want", order.requested, text, 0)

    def fill(self, load: i64, sku: i64, units: i64, time: float) -> None:
        self._note(f"load{load + 1}", "fill", time, f"sku={sku + 1} units={units}", 0)

    def call(self, trip: Trip, sku: i64, workstation: str) -> None:
        text = f"sku={sku + 1} for={workstation}"
        self._note(f"load{trip.load + 1}", "call", trip.called, text, trip.task)

    def take(self, trip: Trip, line: Line, units: i64, time: float) -> None:
        text = f"line={line.order.first_line + line.index + 1} units={units}"
        self._note(f"load{trip.load + 1}", "take", time, text, trip.task)

    def move(self, trip: Trip, place: str, time: float) -> None:
        """Ends the load's stay at its present place, and starts one at another, if it is named."""
        if trip.place:
            name, point = f"load{trip.load + 1}", self.point(trip.place)
            self._trace.add(name, "stay", trip.since, time, trip.place, trip.task, point, point)
        trip.place, trip.since = place, time

    def _note(self, device: str, action: str, time: float, text: str, task: i64) -> None:
        nowhere = (0.0, 0.0, 0.0)
        self._trace.add(device, action, time, time, text, task, nowhere, nowhere)
