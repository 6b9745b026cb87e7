"""Checks on the choices of a user's policies. The built-in ones run without them."""

from __future__ import annotations

from typing import Any, Final, final

from mypy_extensions import i64

from rackwise.engine.policy import PolicyGuard, as_index
from rackwise.engine.tasks import Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.policies import (
    RelocationPolicy,
    RetrievalLiftPolicy,
    SchedulingPolicy,
    StoragePolicy,
    TierChoicePolicy,
    TransferPolicy,
)
from rackwise.systems.shuttle.core.tier import Tier


def _open_slot(guard: PolicyGuard, tier: Tier, task: Task, name: str) -> i64:
    choice = guard.ask((tier, task))
    if tier.accepts(task, as_index(choice)):
        return as_index(choice)
    raise guard.illegal(choice, f"one of tier.open_slots({name})")


@final
class GuardedTierChoice(TierChoicePolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, aisle: Aisle, task: Task) -> Tier:
        tier = self._guard.ask((aisle, task))
        if isinstance(tier, Tier) and tier.room_for(task) > 0 and tier in aisle.tiers:
            return tier
        raise self._guard.illegal(tier, "one of aisle.tiers that has room_for(task)")


@final
class GuardedStorage(StoragePolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, tier: Tier, task: Task) -> i64:
        return _open_slot(self._guard, tier, task, "task")


@final
class GuardedRelocation(RelocationPolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, tier: Tier, blocker: Task) -> i64:
        return _open_slot(self._guard, tier, blocker, "blocker")


@final
class GuardedScheduling(SchedulingPolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard
        self.inner: Final[object] = guard.policy

    def choose(self, tier: Tier) -> Task:
        task = self._guard.ask((tier,))
        if isinstance(task, Task) and (
            tier.retrievals.find(task) >= 0 or tier.storages.find(task) == 0
        ):
            return task
        raise self._guard.illegal(task, "one of tier.retrievals or the first of tier.storages")


@final
class GuardedRetrievalLift(RetrievalLiftPolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, aisle: Aisle) -> Task:
        task = self._guard.ask((aisle,))
        if isinstance(task, Task) and task in aisle.pickups():
            return task
        raise self._guard.illegal(task, "one of aisle.pickups()")


@final
class GuardedTransfer(TransferPolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        pair: Any = self._guard.ask((aisle,))
        if isinstance(pair, (tuple, list)) and len(pair) == 2:
            source, target = pair[0], pair[1]
            if source in aisle.idle_tiers() and target in aisle.waiting_tiers:
                return source, target
        raise self._guard.illegal(pair, "one of aisle.idle_tiers() and one of aisle.waiting_tiers")
