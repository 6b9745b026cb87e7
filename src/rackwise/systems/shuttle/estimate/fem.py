"""The test cycles that suppliers quote for a shuttle and a lift, in the style of FEM 9.860."""

from statistics import fmean

from rackwise.systems.shuttle.scenario import ShuttleScenario


def fem_style_cycles(scenario: ShuttleScenario) -> dict[str, float]:
    """Returns the times of the cycles to one and two thirds of the length or height, by metric.

    At constant speed, these two points give the mean over all places. The cycles start at the
    front or the foot of the rack, and move one tote at a time. A slot takes the mean time over all
    depths, and nothing is relocated or waited for.
    """
    rack, shuttles, lifts = scenario.rack, scenario.shuttles, scenario.tote_lifts
    length, height = rack.columns * rack.column_width, sum(rack.tier_heights)
    near, far = (shuttles.motion.time(thirds * length / 3) for thirds in (1, 2))
    handling = shuttles.buffer_time + fmean(shuttles.slot_times[: rack.depth])
    hoisting = sum(lifts.motion.time(thirds * height / 3) for thirds in (1, 2))
    return {
        "single_cycle_time.test_points": near + far + handling,
        "dual_cycle_time.test_points": 2 * near + far + 2 * handling,
        "lift_cycle_time.test_points": hoisting + 2 * lifts.handling_time,
    }
