"""The record of what each device did, handed on in batches."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Final, final

from rackwise.engine.tasks import Task

COLUMNS: Final = (
    "device", "action", "start", "end", "place", "task", "x0", "y0", "z0", "x1", "y1", "z1",
)  # fmt: skip
COLUMN_TYPES: Final[dict[str, type]] = {
    name: str if name in ("device", "action", "place") else int if name == "task" else float
    for name in COLUMNS
}
_BATCH: Final = 4096

Point = tuple[float, float, float]


def to_millionths(value: float) -> float:
    """Rounds to six decimals, many times more quickly than `round` does."""
    return math.floor(value * 1e6 + 0.5) / 1e6


@final
class Trace:
    """Collects rows in the order of COLUMNS. Times are kept to the microsecond."""

    def __init__(self, write: Callable[[list[list[object]]], object]) -> None:
        self._write: Final = write
        self._rows: list[list[object]] = []

    def add(
        self,
        device: str,
        action: str,
        start: float,
        end: float,
        place: str,
        task: int,
        origin: Point,
        target: Point,
    ) -> None:
        """Adds a row. Task 0 stands for no task."""
        row: list[object] = [
            device,
            action,
            to_millionths(start),
            to_millionths(end),
            place,
            task or None,
        ]
        row.extend(origin)
        row.extend(target)
        self._rows.append(row)
        if len(self._rows) >= _BATCH:
            self.flush()

    def add_stock(self, aisle: str, slot: str, point: Point) -> None:
        self.add(aisle, "stock", 0.0, 0.0, slot, 0, point, point)

    def add_request(self, aisle: str, task: Task, point: Point) -> None:
        door = f"{aisle}.{'exit' if task.is_retrieval else 'entry'}"
        self.add(aisle, "request", task.requested, task.requested, door, task.number, point, point)

    def flush(self) -> None:
        self._write(self._rows)
        self._rows = []
