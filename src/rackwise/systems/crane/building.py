"""From a scenario to plain values for the core, and from these to aisles."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.engine.demand import most_loads
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.settings import limit_of
from rackwise.systems.crane.core import block, guards, policies, rules, slot_rules
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.layout import Layout
from rackwise.systems.crane.core.store import CraneStore
from rackwise.systems.crane.core.zones import Zones
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.protocol import Decision

DECISIONS = (
    Decision(
        "storage",
        policies.StoragePolicy,
        [
            slot_rules.ClosestOpen,
            slot_rules.RandomSlot,
            slot_rules.EmptiestLane,
            slot_rules.FullestLane,
            slot_rules.SameSku,
        ],
        guards.GuardedStorage,
    ),
    Decision(
        "relocation",
        policies.RelocationPolicy,
        [slot_rules.AsStorage, slot_rules.NearestLane],
        guards.GuardedRelocation,
    ),
    Decision(
        "scheduling",
        policies.SchedulingPolicy,
        [
            rules.FirstCome,
            rules.RandomRequest,
            rules.Nearest,
            rules.ShortestLeg,
            rules.TotalTravel,
            block.OptimalBlock,
            rules.Weighted,
        ],
        guards.GuardedScheduling,
    ),
)


def build_stores(
    scenario: CraneScenario, world: World, by_aisle: Sequence[Mapping[str, Any]]
) -> list[Store]:
    layout, assortment = layout_of(scenario), world.assortment
    ends, loads = scenario.control.class_ends(assortment.count), most_loads(layout.slots)
    stores: list[Store] = []
    for index, chosen in enumerate(by_aisle):
        zones = Zones(layout.slots, layout.stack, assortment, index, ends)
        aisle = Aisle(
            index, layout, zones, assortment.count, loads, world.aisle_clock(), assortment.are_alike
        )
        stores.append(build_store(scenario, world, aisle, chosen))
    return stores


def build_store(
    scenario: CraneScenario, world: World, aisle: Aisle, chosen: Mapping[str, Any]
) -> CraneStore:
    stocking, relocation, rule = chosen["storage"], chosen["relocation"], chosen["scheduling"]
    if isinstance(relocation, slot_rules.AsStorage):
        relocation.storage = chosen["storage"]
    # As in the paper, the rack starts full, less some random loads. That would not show what a
    # rule makes of deep lanes.
    if scenario.is_flat_out and scenario.rack.stack == 1:
        stocking = slot_rules.RandomSlot()
        stocking.random = world.stream(f"stocking/{aisle.name}")
    if isinstance(rule, rules.Weighted) and scenario.control.weights:
        rule.fastest, rule.slowest, rule.back, rule.regret = scenario.control.weights
    return CraneStore(world, aisle, stocking, chosen["storage"], relocation, rule)


def layout_of(scenario: CraneScenario) -> Layout:
    rack, cranes, control = scenario.rack, scenario.cranes, scenario.control
    return Layout(
        tier_levels=rack.tier_levels,
        column_positions=rack.column_positions,
        aisle_pitch=rack.aisle_pitch,
        drive=cranes.drive,
        hoist=cranes.hoist,
        slot_times=list(scenario.slot_times),
        lane_times=list(rack.lane_times),
        io_time=cranes.seconds_at_io,
        extra_load_time=-1.0 if cranes.extra_load_time is None else cranes.extra_load_time,
        loads=cranes.loads,
        orders_stops=control.stop_order == "shortest",
        horizon=control.horizon,
        frozen=control.frozen,
        max_wait_cycles=limit_of(control.max_wait_cycles),
        dwell=control.dwell,
    )
