"""The decisions in a crane aisle. Subclass one to take it yourself."""

from __future__ import annotations

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.policy import Policy
from rackwise.engine.tasks import Task
from rackwise.systems.crane.core.aisle import Aisle

Cycle = tuple[Task, i64, i64]  # a retrieval, the slot of its load, and the storage's slot


@mypyc_attr(allow_interpreted_subclasses=True)
class StoragePolicy(Policy):
    """`control.storage`: the slot for a load that comes in."""

    def choose(self, aisle: Aisle, task: Task) -> i64:
        """Returns one of `aisle.open_slots(task)`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class RelocationPolicy(Policy):
    """`control.relocation`: the slot for a load that stands in front of a retrieval's."""

    def choose(self, aisle: Aisle, task: Task) -> i64:
        """Returns one of `aisle.open_slots(task)`, or an open slot of another zone.

        `task` is a storage of the load, which the crane picks up at `aisle.origin`.
        """
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class SchedulingPolicy(Policy):
    """`control.scheduling`: the next retrieval, and which load serves it."""

    def choose(self, aisle: Aisle) -> Cycle:
        """Returns one of `aisle.window` and one of its `aisle.copies`.

        A third value puts `aisle.storage` into another slot than `aisle.storage_slot`.
        """
        raise NotImplementedError("a policy needs a choose method")
