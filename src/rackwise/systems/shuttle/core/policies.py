"""The decisions in a shuttle aisle (Li, Table 3.2). Subclass one to take it yourself.

Li's storage assignment is two policies here: the tier is chosen when the storage lift takes
the tote on, and the slot when a shuttle does, from the slots that are open then.
"""

from __future__ import annotations

from typing import ClassVar, Final, final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.policy import Policy
from rackwise.engine.tasks import NO_SLOT, Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.tier import Tier


@mypyc_attr(allow_interpreted_subclasses=True)
class TierChoicePolicy(Policy):
    """`control.tier_choice`: the tier for a tote that comes in."""

    def choose(self, aisle: Aisle, task: Task) -> Tier:
        """Returns one of `aisle.tiers` that has `room_for(task)`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class StoragePolicy(Policy):
    """`control.storage`: the slot for a tote on its tier."""

    def choose(self, tier: Tier, task: Task) -> i64:
        """Returns one of `tier.open_slots(task)`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class RelocationPolicy(Policy):
    """`control.relocation`: the new slot for a tote that blocks a retrieval."""

    def choose(self, tier: Tier, blocker: Task) -> i64:
        """Returns one of `tier.open_slots(blocker)`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class SchedulingPolicy(Policy):
    """`control.scheduling`: a shuttle's next task.

    With `relocates_apart`, the choice of a blocked retrieval only moves its blocker, and the
    policy is then asked again.
    """

    relocates_apart: ClassVar[bool] = False

    def choose(self, tier: Tier) -> Task:
        """Returns one of `tier.retrievals`, or the first of `tier.storages`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class RetrievalLiftPolicy(Policy):
    """`control.retrieval_lift`: the next tote that the retrieval lift fetches."""

    def choose(self, aisle: Aisle) -> Task:
        """Returns one of `aisle.pickups()`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class TransferPolicy(Policy):
    """`control.transfer`: which shuttle goes to which tier."""

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        """Returns one of `aisle.idle_tiers()` and one of `aisle.waiting_tiers`."""
        raise NotImplementedError("a policy needs a choose method")


@final
class Control:
    """The policies of one aisle."""

    def __init__(
        self,
        *,
        tier_choice: TierChoicePolicy,
        storage: StoragePolicy,
        relocation: RelocationPolicy,
        scheduling: SchedulingPolicy,
        retrieval_lift: RetrievalLiftPolicy,
        transfer: TransferPolicy,
        relocates_apart: bool,
        looks_ahead: bool,
    ) -> None:
        """A scheduling policy that `looks_ahead` may also choose one of `tier.expected`, or
        NO_TASK when nothing else is there."""
        self.relocates_apart: Final = relocates_apart
        self.looks_ahead: Final = looks_ahead
        self.tier_choice: Final = tier_choice
        self.storage: Final = storage
        self.relocation: Final = relocation
        self.scheduling: Final = scheduling
        self.retrieval_lift: Final = retrieval_lift
        self.transfer: Final = transfer

    def assign_tier(self, aisle: Aisle, task: Task) -> Tier:
        """The policy is not asked about a task whose slot is listed, here and below."""
        if task.slot != NO_SLOT:
            tier = aisle.tiers[task.tier]
        else:
            aisle.classify(task)
            tier = self.tier_choice.choose(aisle, task)
        aisle.assign(task, tier)
        return tier

    def slot_for(self, tier: Tier, task: Task) -> i64:
        return task.slot if task.slot != NO_SLOT else self.storage.choose(tier, task)
