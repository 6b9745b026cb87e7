"""A climber's aisle with unlimited buffers (Azadeh, section 3.4.1)."""

from functools import lru_cache
from statistics import fmean, pvariance
from typing import NamedTuple

from rackwise.queueing.moments import Moments
from rackwise.queueing.nodes import UNLIMITED, Node
from rackwise.systems.climber.building import course_of, lane_times
from rackwise.systems.climber.scenario import ClimberScenario
from rackwise.systems.shared.lanes.network import Network


class Times(NamedTuple):
    column: Moments
    travel: Moments  # from the station to a column and back
    round_trip: float
    headway: float  # between robots that start one behind the other


def aisle_alone(scenario: ClimberScenario) -> ClimberScenario:
    """Returns only what bears on an aisle's network, so that scenarios can share its solution."""
    kept = {"system", "rack", "robots", "stations", "control"}
    data = scenario.model_dump(include=kept, exclude={"robots": {"per_aisle"}, "rack": {"aisles"}})
    return ClimberScenario.model_validate(data)


@lru_cache(maxsize=64)
def times_of(aisle: ClimberScenario) -> Times:
    course, columns = course_of(aisle), range(1, aisle.rack.columns + 1)
    ways = [course.way_to(column) + course.way_from(column) for column in columns]
    return Times(
        column=lane_times(aisle, course)[0].dual_cycle(),
        travel=Moments(fmean(ways), pvariance(ways)),
        round_trip=fmean(map(course.round_trip, columns)),
        headway=max(course.along.rise[1], course.upright.rise[1]),
    )


@lru_cache(maxsize=64)
def network_of(aisle: ClimberScenario, columns_have_queues: bool = True) -> Network:
    times, columns = times_of(aisle), aisle.rack.columns
    lanes = Node(times.column, 1 / columns, 1 if columns_have_queues else UNLIMITED, columns)
    own = {
        "pickers": Node(aisle.stations.pick, 1.0, aisle.stations.pickers),
        "travel": Node(times.travel, 1.0, UNLIMITED),
    }
    return Network(aisle.stations.per_aisle, ("columns", lanes), own)
