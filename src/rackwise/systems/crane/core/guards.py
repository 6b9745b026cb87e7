"""Checks on the choices of a user's policies. The built-in ones run without them."""

from __future__ import annotations

from typing import Any, Final, final

from mypy_extensions import i64

from rackwise.engine.policy import PolicyGuard, as_index
from rackwise.engine.tasks import Task
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.policies import (
    Cycle,
    RelocationPolicy,
    SchedulingPolicy,
    StoragePolicy,
)


@final
class GuardedStorage(StoragePolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, aisle: Aisle, task: Task) -> i64:
        choice = self._guard.ask((aisle, task))
        if aisle.accepts(task, as_index(choice)):
            return as_index(choice)
        raise self._guard.illegal(choice, "one of aisle.open_slots(task)")


@final
class GuardedRelocation(RelocationPolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, aisle: Aisle, task: Task) -> i64:
        choice = self._guard.ask((aisle, task))
        slot = as_index(choice)
        if 0 <= slot < aisle.layout.slots and aisle.open.has(slot):
            return slot
        raise self._guard.illegal(choice, "an open slot, such as one of aisle.open_slots(task)")


@final
class GuardedScheduling(SchedulingPolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, aisle: Aisle) -> Cycle:
        choice: Any = self._guard.ask((aisle,))
        if isinstance(choice, (tuple, list)) and len(choice) in (2, 3):
            task, source, storage = choice[0], as_index(choice[1]), aisle.storage
            target = as_index(choice[2]) if len(choice) == 3 else aisle.storage_slot
            if (
                isinstance(task, Task)
                and 0 <= aisle.retrievals.find(task) < aisle.choices
                and source in aisle.copies(task)
                and (storage is None or aisle.accepts(storage, target))
            ):
                return task, source, target
        raise self._guard.illegal(
            choice,
            "one of aisle.window, one of its aisle.copies and, if it likes, one of"
            " aisle.open_slots(aisle.storage)",
        )
