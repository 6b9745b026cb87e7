"""From the shared keys to plain values for the core."""

from rackwise.systems.shared.lanes.core.aisle import Plan
from rackwise.systems.shared.lanes.core.lanes import LaneTimes
from rackwise.systems.shared.lanes.sections import Control, LaneScenario, Rack


def plan_of(
    rack: Rack,
    scenario: LaneScenario,
    control: Control,
    *,
    lanes_are_tiers: bool,
    times: list[LaneTimes],
    ends: list[tuple[float, float]],
) -> Plan:
    """Returns the plain values that the compiled aisle needs.

    `times` and `ends` are for a station at the front, and for one at the back.
    """
    stations = scenario.station
    return Plan(
        lanes=rack.tiers if lanes_are_tiers else rack.columns,
        pitches=(rack.column_width, rack.aisle_pitch, rack.tier_height),
        lanes_are_tiers=lanes_are_tiers,
        times=times,
        stations=ends[: stations.per_aisle],
        pickers=stations.pickers,
        pick_time=(stations.pick_time, stations.variability),
        storage_wait=control.storage_wait if scenario.keeps_stock else None,
        hands_over=scenario.has_workstations,
    )
