"""From a scenario to plain values for the core, and from these to aisles."""

from collections.abc import Mapping, Sequence

from rackwise.engine.policy import Policy
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.settings import limit_of
from rackwise.systems.shuttle.control import wire
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.layout import Layout
from rackwise.systems.shuttle.core.store import build_store
from rackwise.systems.shuttle.core.zones import Zoning
from rackwise.systems.shuttle.scenario import SIMULATION_HORIZON, ShuttleScenario


def build_stores(
    scenario: ShuttleScenario, world: World, by_aisle: Sequence[Mapping[str, Policy]]
) -> list[Store]:
    layout, control = layout_of(scenario), scenario.control
    zoning = Zoning(layout, control.zones, control.zone_shape, world.assortment.loads_by_sku)
    blocks = scenario.rack.buffer_capacity != "unlimited"
    stores: list[Store] = []
    for index, chosen in enumerate(by_aisle):
        aisle = Aisle(index, layout, zoning, world.assortment, world.aisle_clock())
        stores.append(build_store(world, aisle, wire(chosen, aisle), start_tiers(scenario), blocks))
    return stores


def start_tiers(scenario: ShuttleScenario) -> list[int]:
    """The shuttles are spread evenly."""
    shuttles = scenario.shuttles_per_aisle
    return [number * scenario.rack.tiers // shuttles for number in range(shuttles)]


def layout_of(scenario: ShuttleScenario) -> Layout:
    rack, shuttles, lifts = scenario.rack, scenario.shuttles, scenario.tote_lifts
    return Layout(
        tier_levels=rack.tier_levels,
        column_positions=rack.column_positions,
        depth=rack.depth,
        aisle_pitch=rack.aisle_pitch,
        buffer_capacity=limit_of(rack.buffer_capacity),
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
        max_wait_cycles=limit_of(scenario.control.max_wait_cycles),
        horizon=scenario.control.horizon or SIMULATION_HORIZON,
        fill=scenario.demand.fill,
    )
