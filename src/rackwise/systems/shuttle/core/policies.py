"""The decisions in a shuttle aisle (Li, Table 3.2). Subclass one to take it yourself.

Li's storage assignment is two policies here: the tier is chosen when the storage lift takes
the tote on, and the slot when a shuttle does, from the slots that are open then.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.policy import Policy
from rackwise.engine.tasks import Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.tier import Tier


@mypyc_attr(allow_interpreted_subclasses=True)
class TierChoicePolicy(Policy):
    """`control.tier_choice`: the tier for a tote that comes in."""

    def choose(self, aisle: Aisle, task: Task) -> Tier:
        """Returns one of `aisle.tiers` that has `room`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class StoragePolicy(Policy):
    """`control.storage`: the slot for a tote on its tier."""

    def choose(self, tier: Tier, task: Task) -> i64:
        """Returns one of `tier.open_slots()`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class RelocationPolicy(Policy):
    """`control.relocation`: the new slot for a tote that blocks a retrieval."""

    def choose(self, tier: Tier, blocker: Task) -> i64:
        """Returns one of `tier.open_slots()`."""
        raise NotImplementedError("a policy needs a choose method")


@mypyc_attr(allow_interpreted_subclasses=True)
class SchedulingPolicy(Policy):
    """`control.scheduling`: a shuttle's next task."""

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
    ) -> None:
        self.tier_choice: Final = tier_choice
        self.storage: Final = storage
        self.relocation: Final = relocation
        self.scheduling: Final = scheduling
        self.retrieval_lift = retrieval_lift
        self.transfer: Final = transfer
