"""Tasks, and the queue in which they wait."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from typing import Any, Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

NO_DUE_TIME: Final = math.inf
NO_SLOT: Final = -1
NO_STATION: Final = -1


@final
@mypyc_attr(free_list_len=1)
class Task:
    """The storage or retrieval of one load."""

    def __init__(
        self, number: i64, is_retrieval: bool, aisle: i64, load: i64, sku: i64, requested: float
    ) -> None:
        self.number: Final = number
        self.is_retrieval: Final = is_retrieval
        self.aisle: Final = aisle
        self.load: Final = load  # numbered within its aisle
        self.sku: Final = sku  # the rank by demand, from 0
        self.requested: Final = requested
        self.released = requested  # when it reached its aisle
        self.ready = requested  # when it joined the queue that it is in
        self.due = NO_DUE_TIME
        self.tier: i64 = 0
        self.zone: i64 = 0
        self.station: i64 = NO_STATION  # where it is delivered; the lines of an order share one
        self.passed_over: i64 = 0
        self.joined_in_cycle: i64 = 0  # that of its device in which it could first be chosen
        self.was_unblocked = False  # its blocker has been moved in a job of its own
        # A task list settles the slots, and lets a task be known before its device may take it.
        self.slot: i64 = NO_SLOT
        self.blocker_slot: i64 = NO_SLOT
        self.is_expected = False
        self.held_by: i64 = 0  # so many tasks in its lanes must be taken before it

    def __repr__(self) -> str:
        return f"<{'retrieval' if self.is_retrieval else 'storage'} {self.number}>"


NO_TASK: Final = Task(0, False, 0, 0, 0, 0.0)


@final
class TaskQueue:
    """Tasks, oldest first, in a ring that allocates nothing once it has grown."""

    def __init__(self) -> None:
        self.size: i64 = 0
        self._ring = vec[Task]([NO_TASK] * 4)
        self._mask: i64 = 3
        self._head: i64 = 0

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Task]:
        return iter([self.at(index) for index in range(self.size)])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self)[index]
        position = operator.index(index)
        if not -self.size <= position < self.size:
            raise IndexError(f"a queue of {self.size} tasks has no task [{position}]")
        return self.at(position % self.size)

    def at(self, index: i64) -> Task:
        return self._ring[(self._head + index) & self._mask]

    def find(self, task: Task) -> i64:
        """Returns the task's position, or -1."""
        for index in range(self.size):
            if self.at(index) is task:
                return index
        return -1

    def first_due(self) -> Task:
        """Finds the task that is due first. Of several, it takes the oldest."""
        first = self.at(0)
        for index in range(1, self.size):
            if self.at(index).due < first.due:
                first = self.at(index)
        return first

    def push(self, task: Task) -> None:
        if self.size > self._mask:
            self._grow()
        self._ring[(self._head + self.size) & self._mask] = task
        self.size += 1

    def pop(self) -> Task:
        task = self._ring[self._head]
        self._head = (self._head + 1) & self._mask
        self.size -= 1
        return task

    def remove(self, task: Task) -> None:
        """Takes the task out. Each older one has been passed over once more."""
        moved = self.pop()
        index: i64 = 0
        while moved is not task:
            moved.passed_over += i64(moved.ready < task.ready)
            position = (self._head + index) & self._mask
            behind = self._ring[position]
            self._ring[position] = moved
            moved = behind
            index += 1

    def _grow(self) -> None:
        ring = vec[Task]([NO_TASK] * (2 * self.size))
        for index in range(self.size):
            ring[index] = self.at(index)
        self._ring = ring
        self._mask = 2 * self.size - 1
        self._head = 0
