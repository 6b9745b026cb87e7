"""An aisle from the side. Both tote lifts stand at its front, and are drawn apart."""

from dataclasses import replace

from rackwise.systems.drawing import Drawing, shaft, side_view
from rackwise.systems.shuttle.scenario import ShuttleScenario


def draw(scenario: ShuttleScenario) -> Drawing:
    rack, width = scenario.rack, scenario.rack.column_width
    ends = min(0.0, rack.first_tier), rack.height
    shifts = {"storage_lift": -3.5 * width, "retrieval_lift": -1.5 * width}
    lifts = [
        shaft(shifts["storage_lift"], 1.5 * width, *ends, "Tote lifts", "storage_lift"),
        shaft(shifts["retrieval_lift"], 1.5 * width, *ends, "", "retrieval_lift"),
    ]
    if scenario.shuttles_per_aisle < rack.tiers:
        x = rack.column_positions[-1]
        lifts.append(shaft(x, 1.5 * width, *ends, "Shuttle lift", "shuttle_lift"))
    ahead, aside = -1.5 * width, rack.aisle_pitch / 4
    offsets = {"storage_lift": (ahead, -aside), "retrieval_lift": (ahead, aside)}
    return replace(side_view(rack, lifts), shifts=shifts, offsets=offsets)
