"""The test cycles that suppliers quote for a crane, in the style of FEM 9.851."""

from statistics import fmean

from rackwise.systems.crane.scenario import CraneScenario


def fem_style_cycles(scenario: CraneScenario) -> dict[str, float]:
    """Returns the times of the cycles through (L/5, 2H/3) and (2L/3, H/5), by metric.

    They start at the lower front corner of the rack, and move one load at a time. A slot takes the
    mean time over all depths, and nothing is relocated or waited for.
    """
    rack, cranes = scenario.rack, scenario.cranes
    length, height = rack.columns * rack.column_width, sum(rack.tier_heights)

    def leg(along: float, up: float) -> float:
        return max(cranes.drive.time(along * length), cranes.hoist.time(up * height))

    to_both = leg(1 / 5, 2 / 3) + leg(2 / 3, 1 / 5)
    between = leg(2 / 3 - 1 / 5, 2 / 3 - 1 / 5)
    handling = cranes.seconds_at_io + fmean(scenario.slot_times)
    return {
        "single_cycle_time.test_points": to_both + handling,
        "dual_cycle_time.test_points": to_both + between + 2 * handling,
    }
