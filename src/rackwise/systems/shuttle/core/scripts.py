"""Policies that follow a plan which a search has found.

Where a task comes later than the search assumed, they go on with what is there, so a plan never
stalls.
"""

from __future__ import annotations

from typing import ClassVar, Final, final

from rackwise.engine.tasks import NO_TASK, Task
from rackwise.systems.shuttle.core.agenda import is_due_to_come
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.policies import (
    RetrievalLiftPolicy,
    SchedulingPolicy,
    TransferPolicy,
)
from rackwise.systems.shuttle.core.tier import Tier


@final
class JobScript(SchedulingPolicy):
    """For each tier its tasks in order. One with a relocation stands in it twice."""

    relocates_apart: ClassVar[bool] = True

    def __init__(self, aisle: Aisle, orders: list[list[Task]]) -> None:
        self._aisle: Final = aisle
        self._orders: Final = orders

    def choose(self, tier: Tier) -> Task:
        order = self._orders[tier.index]
        for position, task in enumerate(order):
            if task.is_expected:
                if is_due_to_come(task, self._aisle.now):
                    return task
            elif task.is_retrieval or task is tier.storages.at(0):
                return order.pop(position)
        return NO_TASK


@final
class PickupScript(RetrievalLiftPolicy):
    """Of the totes that are ready, the first in the order of task numbers that is given."""

    def __init__(self, order: list[int]) -> None:
        self._ranks: Final = {number: rank for rank, number in enumerate(order)}

    def choose(self, aisle: Aisle) -> Task:
        return min(aisle.pickups(), key=lambda task: self._ranks[task.number])


@final
class TransferScript(TransferPolicy):
    """Pairs of tiers, from and to. The targets call for their shuttles from the start."""

    def __init__(self, aisle: Aisle, transfers: list[tuple[int, int]]) -> None:
        self._transfers: Final = transfers[::-1]
        for _source, target in transfers:
            aisle.call_for_shuttle(aisle.tiers[target])

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        idle = aisle.idle_tiers()
        if not self._transfers:
            return idle[0], aisle.waiting_tiers[0]
        source, target = self._transfers[-1]
        if aisle.tiers[source] not in idle:
            return aisle.tiers[target], aisle.tiers[target]
        self._transfers.pop()
        return aisle.tiers[source], aisle.tiers[target]
