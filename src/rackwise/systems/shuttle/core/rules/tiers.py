"""The rules of `control.tier_choice` (Li, Table 3.2 and section 5.5)."""

from __future__ import annotations

from typing import ClassVar, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.tasks import NO_SLOT, Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.policies import TierChoicePolicy
from rackwise.systems.shuttle.core.tier import Tier


@final
class RandomTier(TierChoicePolicy):
    """Draws a tier in proportion to its room."""

    name: ClassVar[str] = "random"

    def choose(self, aisle: Aisle, task: Task) -> Tier:
        place = self.random.below(aisle.room_for(task))
        tiers = aisle.tiers
        chosen: i64 = 0
        for index in range(len(tiers)):
            place -= tiers[index].room_for(task)
            chosen += i64(place >= 0)
        return tiers[chosen]


class LeastCostTier(TierChoicePolicy):
    """Of the tiers with room, the one of least `cost`; of equals, the one with most room."""

    def choose(self, aisle: Aisle, task: Task) -> Tier:
        best, least, most = aisle.tiers[0], NEVER, i64(0)
        for tier in aisle.tiers:
            room = tier.room_for(task)
            if room:
                cost = self.cost(aisle, tier, task)
                if cost < least or (cost == least and room > most):
                    best, least, most = tier, cost, room
        return best

    def cost(self, aisle: Aisle, tier: Tier, task: Task) -> float:
        raise NotImplementedError


@final
class BalancedTier(LeastCostTier):
    """The tier with the most room.

    If it `seeks_same_sku`, tiers with an open slot before a tote of the SKU go first (III.a).
    """

    name: ClassVar[str] = "balanced"
    seeks_same_sku: bool = False

    def cost(self, aisle: Aisle, tier: Tier, task: Task) -> float:
        return 1.0 if self.seeks_same_sku and tier.open_before_same_sku(task) == NO_SLOT else 0.0


@final
class LowestTier(LeastCostTier):
    """The tier nearest to the I/O floor (Figure 5.19 b)."""

    name: ClassVar[str] = "lowest"

    def cost(self, aisle: Aisle, tier: Tier, task: Task) -> float:
        return abs(tier.height)


@final
class NearestTier(LeastCostTier):
    """The tier whose closest open slot takes least travel by lift and shuttle, rear slots first."""

    name: ClassVar[str] = "nearest"

    def cost(self, aisle: Aisle, tier: Tier, task: Task) -> float:
        layout, slot = aisle.layout, tier.closest_open(task)
        travel = layout.lift_time(tier.index) + layout.drive_time(BUFFERS, tier.column(slot))
        return travel if tier.is_rear(slot) else travel + 1e9


@final
class ShortestQueue(LeastCostTier):
    """The tier with the fewest totes in its input buffer or on their way there."""

    name: ClassVar[str] = "shortest-queue"

    def cost(self, aisle: Aisle, tier: Tier, task: Task) -> float:
        return float(tier.inbound)


@final
class Affinity(LeastCostTier):
    """The tier of the SKU's family, as long as that has a quarter of the mean room."""

    name: ClassVar[str] = "affinity"

    def cost(self, aisle: Aisle, tier: Tier, task: Task) -> float:
        families = aisle.assortment.families
        is_home = len(families) > 0 and i64(families[task.sku]) == tier.index
        return 0.0 if is_home and 4 * tier.room * len(aisle.tiers) >= aisle.room else 1.0
