"""The decisions of a shuttle aisle with their rules, and how the rules are set to work together."""

from collections.abc import Mapping
from typing import Any

from rackwise.systems.protocol import Decision
from rackwise.systems.shuttle.core import guards, policies
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.outlook import Outlook
from rackwise.systems.shuttle.core.rules import joint, pickups, scheduling, slots, tiers, transfers
from rackwise.systems.shuttle.core.scripts import JobScript

DECISIONS = (
    Decision(
        "tier_choice",
        policies.TierChoicePolicy,
        [
            tiers.RandomTier,
            tiers.BalancedTier,
            tiers.LowestTier,
            tiers.NearestTier,
            tiers.ShortestQueue,
            tiers.Affinity,
        ],
        guards.GuardedTierChoice,
    ),
    Decision(
        "storage",
        policies.StoragePolicy,
        [
            slots.ClosestOpen,
            slots.RandomSlot,
            slots.NearestToBuffers,
            slots.CriticalColumn,
            slots.SameSku,
        ],
        guards.GuardedStorage,
    ),
    Decision(
        "relocation",
        policies.RelocationPolicy,
        [slots.AsStorage, slots.NearestToBlocker],
        guards.GuardedRelocation,
    ),
    Decision(
        "scheduling",
        policies.SchedulingPolicy,
        [
            scheduling.DualCycle,
            scheduling.FirstCome,
            scheduling.Nearest,
            scheduling.DueDate,
            scheduling.LookAhead,
            scheduling.Rollout,
            joint.Joint,
        ],
        guards.GuardedScheduling,
    ),
    Decision(
        "retrieval_lift",
        policies.RetrievalLiftPolicy,
        [pickups.FirstComeLift, pickups.NearestLift, pickups.DueDateLift, pickups.FullestLift],
        guards.GuardedRetrievalLift,
    ),
    Decision(
        "transfer",
        policies.TransferPolicy,
        [
            transfers.FirstComeTransfer,
            transfers.NearestTransfer,
            transfers.MostTasks,
            transfers.MostWork,
            transfers.BalancedTransfer,
        ],
        guards.GuardedTransfer,
    ),
)


def wire(policies_by_key: Mapping[str, Any], aisle: Aisle) -> policies.Control:
    """Tells each of our rules what it needs to know of the aisle and of the others."""
    chosen = dict(policies_by_key)
    scheduler = chosen["scheduling"]
    if isinstance(scheduler, joint.Joint):
        chosen["storage"] = joint.JointStorage(scheduler, len(aisle.tiers))
        chosen["relocation"] = slots.NearestToBlocker()
    if isinstance(chosen["relocation"], slots.AsStorage):
        chosen["relocation"].storage = chosen["storage"]
    if isinstance(chosen["tier_choice"], tiers.BalancedTier):
        chosen["tier_choice"].seeks_same_sku = isinstance(chosen["storage"], slots.SameSku)
    nearby = isinstance(chosen["relocation"], slots.NearestToBlocker)
    for policy in (scheduler, chosen["transfer"]):
        if isinstance(policy, scheduling.Foresighted | transfers.ByWork):
            policy.outlook = Outlook(aisle.layout, nearby)
    if isinstance(scheduler, scheduling.Foresighted):
        scheduler.aisle = aisle
    if isinstance(scheduler, guards.GuardedScheduling):
        scheduler = scheduler.inner
    return policies.Control(
        **chosen,
        relocates_apart=bool(scheduler.relocates_apart),
        looks_ahead=isinstance(scheduler, scheduling.Foresighted | JobScript),
    )
