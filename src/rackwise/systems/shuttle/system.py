"""The shuttle system behind the protocol: from a scenario to plain values for the core."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.engine.demand import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.systems.protocol import Decision, Equipment, Estimate, Search, System
from rackwise.systems.shuttle import validation
from rackwise.systems.shuttle.core import guards, policies, rules
from rackwise.systems.shuttle.core.layout import Layout, usable_slots
from rackwise.systems.shuttle.core.store import build_store
from rackwise.systems.shuttle.estimate import estimator
from rackwise.systems.shuttle.scenario import ShuttleScenario

_NO_LIMIT = 2**62

_EXAMPLE = {
    "format": 1,
    "system": "shuttle",
    "rack": {
        "aisles": 2,
        "tiers": 12,
        "columns": 120,
        "depth": 2,
        "tier_height": 0.5,
        "column_width": 0.55,
        "aisle_pitch": 3.6,
    },
    "shuttles": {
        "per_aisle": 8,
        "speed": 4,
        "acceleration": 1.5,
        "slot_time": [4, 6],
        "buffer_time": 4,
    },
    "tote_lifts": {"capacity": 2, "speed": 4, "acceleration": 6, "handling_time": 1.75},
    "shuttle_lift": {"speed": 3, "acceleration": 3, "handling_time": 5},
    "control": {"storage": "closest-open", "scheduling": "dual-cycle"},
    "demand": {"rate": 600, "fill": 0.8},
    "cost": {"per_aisle": 20_000, "per_tier": 2000, "per_slot": 12.5, "per_vehicle": 5000},
    "run": {"hours": 100, "replications": 10, "seed": 1},
}


class ShuttleSystem:
    scenario_type = ShuttleScenario
    fleet_key = "shuttles.per_aisle"
    length_key = "rack.columns"
    limiting_devices = estimator.LIMITING
    decisions = (
        Decision(
            "tier_choice", policies.TierChoicePolicy, [rules.RandomTier], guards.GuardedTierChoice
        ),
        Decision(
            "storage",
            policies.StoragePolicy,
            [rules.ClosestOpen, rules.RandomSlot],
            guards.GuardedStorage,
        ),
        Decision(
            "relocation", policies.RelocationPolicy, [rules.AsStorage], guards.GuardedRelocation
        ),
        Decision(
            "scheduling",
            policies.SchedulingPolicy,
            [rules.DualCycle, rules.FirstCome],
            guards.GuardedScheduling,
        ),
        Decision(
            "retrieval_lift",
            policies.RetrievalLiftPolicy,
            [rules.FirstComeLift],
            guards.GuardedRetrievalLift,
        ),
        Decision(
            "transfer", policies.TransferPolicy, [rules.FirstComeTransfer], guards.GuardedTransfer
        ),
    )

    def fleets(self, scenario: ShuttleScenario) -> Sequence[int]:
        return range(1, scenario.rack.tiers + 1)

    def estimate(self, scenario: ShuttleScenario, published: bool) -> Estimate:
        return estimator.estimate(scenario, published)

    def capacity(self, scenario: ShuttleScenario, published: bool) -> tuple[float, str]:
        return estimator.capacity(scenario, published)

    def comparisons(self, search: Search) -> tuple[str, list[Comparison]]:
        return validation.comparisons(search)

    def example(self) -> ShuttleScenario:
        return ShuttleScenario.model_validate(_EXAMPLE)

    def derived(self, scenario: ShuttleScenario) -> Mapping[str, object]:
        derived = {
            "shuttles.per_aisle": scenario.shuttles_per_aisle,
            "shuttles.deceleration": scenario.shuttles.braking,
            "tote_lifts.deceleration": scenario.tote_lifts.braking,
        }
        if scenario.shuttles_per_aisle < scenario.rack.tiers:
            derived["shuttle_lift.deceleration"] = scenario.shuttle_lift.braking
        return derived

    def equipment(self, scenario: ShuttleScenario) -> Equipment:
        rack = scenario.rack
        has_shuttle_lift = scenario.shuttles_per_aisle < rack.tiers
        return Equipment(
            aisles=rack.aisles,
            tiers=rack.aisles * rack.tiers,
            slots=rack.slots,
            usable_slots=rack.aisles * rack.tiers * usable_slots(rack.columns, rack.depth),
            vehicles=rack.aisles * scenario.shuttles_per_aisle,
            lifts=rack.aisles * (2 + has_shuttle_lift),
            length=rack.first_column + rack.columns * rack.column_width,
            width=rack.aisles * rack.aisle_pitch,
            height=max(rack.first_tier, 0) + sum(rack.tier_heights),
        )

    def caveats(self, scenario: ShuttleScenario) -> list[str]:
        warnings = []
        if (zones := scenario.control.zones) > 1:
            warnings.append(
                f"control.zones = {zones} is not modelled. These figures are for one zone."
            )
        changed = scenario.shuttle_lift.model_dump(exclude_defaults=True)
        if scenario.shuttles_per_aisle == scenario.rack.tiers:
            warnings += [
                f"shuttle_lift.{key} has no effect with a shuttle on every tier." for key in changed
            ]
        return warnings

    def build(
        self, scenario: ShuttleScenario, world: World, by_aisle: Sequence[Mapping[str, Any]], /
    ) -> list[Store]:
        layout = _layout(scenario)
        blocks = scenario.rack.buffer_capacity != "unlimited"
        stores = []
        for index, chosen in enumerate(by_aisle):
            if isinstance(chosen["relocation"], rules.AsStorage):
                chosen["relocation"].storage = chosen["storage"]
            stores.append(build_store(world, index, layout, policies.Control(**chosen), blocks))
        return stores


def _layout(scenario: ShuttleScenario) -> Layout:
    rack, shuttles, lifts = scenario.rack, scenario.shuttles, scenario.tote_lifts
    wait_limit = scenario.control.max_wait_cycles
    return Layout(
        tier_levels=rack.tier_levels,
        column_positions=rack.column_positions,
        depth=rack.depth,
        aisle_pitch=rack.aisle_pitch,
        buffer_capacity=_NO_LIMIT if rack.buffer_capacity == "unlimited" else rack.buffer_capacity,
        shuttles=scenario.shuttles_per_aisle,
        shuttle_motion=shuttles.motion,
        front_time=shuttles.slot_times[0],
        rear_time=shuttles.slot_times[-1],
        buffer_time=shuttles.buffer_time,
        lift_capacity=lifts.capacity,
        lift_motion=lifts.motion,
        lift_handling_time=lifts.handling_time,
        transfer_motion=scenario.shuttle_lift.motion,
        transfer_handling_time=scenario.shuttle_lift.handling_time,
        max_wait_cycles=_NO_LIMIT if wait_limit == "none" else wait_limit,
    )


SYSTEM: System[ShuttleScenario] = ShuttleSystem()
