"""From a loop scenario to its estimate."""

import math

from rackwise.queueing.moments import Moments
from rackwise.systems.protocol import Estimate
from rackwise.systems.roaming.figures import as_estimate, figures_of
from rackwise.systems.roaming.loop.scenario import LoopScenario
from rackwise.systems.roaming.network import Network


def network_of(scenario: LoopScenario) -> Network:
    times, conflicts = scenario.times, scenario.conflicts
    conflict = Moments(conflicts.mean, (conflicts.mean * conflicts.variability) ** 2)
    away = times.travel + Moments(0.0).mixed(conflict, conflicts.probability)
    return Network(
        shuttles=scenario.shuttles.count,
        lifts=1,
        lift=times.lift.moments,
        travel=times.travel.mean,
        travel_variability=math.sqrt(away.scv),
        holdups=conflicts.per_cycle,
        variability=scenario.demand.variability,
    )


def estimate(scenario: LoopScenario, published: bool) -> Estimate:
    network = network_of(scenario)
    figures = figures_of(network, scenario.demand, network.lift.mean)
    in_sequence = scenario.control.delivery_order != "none"
    return as_estimate(figures, scenario.demand, in_sequence, published)
