"""From a scenario to plain values for the core, and from these to aisles."""

from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.systems.climber.core.loop import Course, Loop
from rackwise.systems.climber.core.robots import Robot, SolidRobot
from rackwise.systems.climber.scenario import ClimberScenario
from rackwise.systems.shared.lanes.building import plan_of
from rackwise.systems.shared.lanes.core.aisle import Aisle
from rackwise.systems.shared.lanes.core.lanes import LaneTimes


def course_of(scenario: ClimberScenario) -> Course:
    rack, robots = scenario.rack, scenario.robots
    height = rack.tiers + scenario.buffer + 1
    along = robots.runs(rack.column_width, rack.columns + 2)
    return Course(height, rack.columns, along, robots.runs(rack.tier_height, height + 1))


def lane_times(scenario: ClimberScenario, course: Course) -> list[LaneTimes]:
    """From the top down, and from the bottom up. The way in is one tier longer than in Azadeh's
    text, as in his tables.
    """
    tiers, handling = range(1, scenario.rack.tiers + 1), scenario.robots.handling_time
    below, above = list(tiers), [course.height - tier for tier in tiers]
    return [
        LaneTimes(course.upright, [cells + 1 for cells in way_in], way_out, handling)
        for way_in, way_out in ((above, below), (below, above))
    ]


def build_aisles(scenario: ClimberScenario, world: World) -> list[Store]:
    rack, course, blocking = scenario.rack, course_of(scenario), scenario.control.blocking
    plan = plan_of(
        rack,
        scenario,
        scenario.control,
        lanes_are_tiers=False,
        times=lane_times(scenario, course),
        ends=[(-2.0, 1.0), (rack.columns + 3.0, float(course.height - 1))],
    )
    aisles = [Aisle(world, index, plan) for index in range(rack.aisles)]
    for aisle in aisles:
        numbers = range(scenario.robots.per_aisle)
        if blocking == "none":
            aisle.staff([Robot(aisle, number, course) for number in numbers])
        else:
            loop = Loop(aisle, course, scenario.buffer, blocking == "recirculate")
            aisle.staff([SolidRobot(aisle, number, course, loop) for number in numbers])
    return [*aisles]
