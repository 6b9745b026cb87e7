"""Orders, and the queue in which they wait for a workstation."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, mypyc_attr


@final
@mypyc_attr(free_list_len=1)
class Order:
    """An order as policies see it. Each part of a split order is one too, with the same number."""

    def __init__(
        self, skus: vec[i32], units: vec[i32], first_line: i64, requested: float, due: float
    ) -> None:
        self.number: i64 = 0
        self.lines: Final[i64] = len(skus)
        self.line_skus: Final = skus
        self.line_units: Final = units
        self.first_line: Final = first_line  # The lines of a run are numbered through, from 0.
        self.requested: Final = requested
        self.due = due
        self.released = requested  # With waves, this is the time of its wave.
        self.opened = requested
        self.passed_over: i64 = 0
        self.unfinished = self.lines  # This counts lines, or for a split order its parts.
        self.whole: Order | None = None
        self.urgency = 0.0  # The queue is sorted by this, and then by `first_line`.

    def __repr__(self) -> str:
        return f"<order {self.number}>"

    @property
    def skus(self) -> list[int]:
        """The SKU of each line, as its rank in demand, from 0."""
        return [int(sku) for sku in self.line_skus]

    @property
    def units(self) -> list[int]:
        """The units of each line."""
        return [int(units) for units in self.line_units]

    def precedes(self, other: Order) -> bool:
        if self.urgency == other.urgency:
            return self.first_line < other.first_line
        return self.urgency < other.urgency

    def split(self, most_lines: i64) -> list[Order]:
        """Returns as few parts as will do, of about equal size."""
        count = self.unfinished = (self.lines - 1) // most_lines + 1
        parts = []
        for index in range(count):
            start, end = self.lines * index // count, self.lines * (index + 1) // count
            skus, units = self.line_skus[start:end], self.line_units[start:end]
            part = Order(skus, units, self.first_line + start, self.requested, self.due)
            part.number, part.released, part.whole = self.number, self.released, self
            parts.append(part)
        return parts


@final
class OrderQueue:
    """Waiting orders. The first `horizon` are kept sorted in `front`, and the rest in a heap."""

    def __init__(self, horizon: i64) -> None:
        self.size: i64 = 0
        self.lines: i64 = 0
        self.front: Final[list[Order]] = []
        self._horizon: Final = horizon
        self._heap: Final[list[Order]] = []

    def add(self, order: Order) -> None:
        self.size += 1
        self.lines += order.lines
        front = self.front
        if len(front) < self._horizon:
            front.append(order)
        elif order.precedes(front[-1]):
            self._push(front[-1])
        else:
            self._push(order)
            return
        hole: i64 = len(front) - 1
        while hole and order.precedes(front[hole - 1]):
            front[hole] = front[hole - 1]
            hole -= 1
        front[hole] = order

    def remove(self, order: Order) -> None:
        """Takes an order out of the front. Each one before it has been passed over once more."""
        self.size -= 1
        self.lines -= order.lines
        front = self.front
        position: i64 = 0
        while front[position] is not order:
            front[position].passed_over += 1
            position += 1
        for later in range(position + 1, len(front)):
            front[later - 1] = front[later]
        if self._heap:
            front[-1] = self._pop()
        else:
            front.pop()

    def _push(self, order: Order) -> None:
        heap = self._heap
        hole: i64 = len(heap)
        heap.append(order)
        while hole and order.precedes(heap[(hole - 1) >> 1]):
            heap[hole] = heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        heap[hole] = order

    def _pop(self) -> Order:
        heap = self._heap
        first, last = heap[0], heap.pop()
        size, hole, child = i64(len(heap)), i64(0), i64(1)
        while child < size:
            if child + 1 < size and heap[child + 1].precedes(heap[child]):
                child += 1
            if last.precedes(heap[child]):
                break
            heap[hole] = heap[child]
            hole, child = child, 2 * child + 1
        if size:
            heap[hole] = last
        return first
