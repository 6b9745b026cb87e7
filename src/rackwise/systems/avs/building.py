"""From a scenario to plain values for the core, and from these to aisles."""

from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.systems.avs.core.shuttles import Lift, Shuttle
from rackwise.systems.avs.scenario import AvsScenario
from rackwise.systems.shared.lanes.building import plan_of
from rackwise.systems.shared.lanes.core.aisle import Aisle
from rackwise.systems.shared.lanes.core.lanes import LaneTimes


def lane_times(scenario: AvsScenario) -> list[LaneTimes]:
    """From the front, and from the back."""
    rack, shuttles = scenario.rack, scenario.shuttles
    runs, cells = shuttles.runs(rack.column_width, rack.columns + 1), range(1, rack.columns + 1)
    return [LaneTimes(runs, way, way, shuttles.handling_time) for way in ([*cells], [*cells[::-1]])]


def build_aisles(scenario: AvsScenario, world: World) -> list[Store]:
    rack, drive = scenario.rack, scenario.lifts
    plan = plan_of(
        rack,
        scenario,
        scenario.control,
        lanes_are_tiers=True,
        times=lane_times(scenario),
        ends=[(0.0, 0.0), (rack.columns + 1.0, 0.0)],
    )
    runs, is_discrete = drive.runs(rack.tier_height, rack.tiers + 1), drive.kind == "discrete"
    aisles = [Aisle(world, index, plan) for index in range(rack.aisles)]
    for aisle in aisles:
        stations = range(scenario.stations.per_aisle)
        lifts = [Lift(aisle, at, runs, drive.handling_time, is_discrete) for at in stations]
        aisle.staff(
            [Shuttle(aisle, number, lifts) for number in range(scenario.shuttles.per_aisle)]
        )
    return [*aisles]
