"""An aisle from the side. Both tote lifts stand at its front, and are drawn apart."""

from rackwise.systems.drawing import Drawing, shaft, side_view
from rackwise.systems.shuttle.scenario import ShuttleScenario


def draw(scenario: ShuttleScenario) -> Drawing:
    rack, width = scenario.rack, scenario.rack.column_width
    ends = min(0.0, rack.first_tier), rack.height
    shifts = {"storage_lift": -3.5 * width, "retrieval_lift": -1.5 * width}
    lifts = [
        shaft(shifts["storage_lift"], 1.5 * width, *ends, "Tote lifts"),
        shaft(shifts["retrieval_lift"], 1.5 * width, *ends, ""),
    ]
    if scenario.shuttles_per_aisle < rack.tiers:
        lifts.append(shaft(rack.column_positions[-1], 1.5 * width, *ends, "Shuttle lift"))
    return side_view(rack, lifts, shifts)
