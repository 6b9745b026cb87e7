"""From a loop scenario to its estimate."""

import math
from itertools import accumulate

from rackwise.queueing.moments import Moments
from rackwise.queueing.semi_open import respond
from rackwise.systems.parts import Estimate
from rackwise.systems.roaming.estimate.figures import as_estimate, figures_of
from rackwise.systems.roaming.estimate.network import Load, Network
from rackwise.systems.roaming.loop.scenario import LoopScenario


class LoopNetwork(Network):
    """A free shuttle costs the lift nothing, so the loop is a plain semi-open network."""

    def load(self, rate: float) -> Load:
        rates = [0.0, *accumulate(map(self.throughput, range(1, self.shuttles + 1)), max)]
        gain = min(1.0, self.shuttles * (1 - rates[-2] / rates[-1]))
        output_scv = gain * self.travel_variability**2 + (1 - gain) * self.lift.scv
        found = respond(rates, rate, self.variability**2, output_scv)
        busy, cycle = (found.in_use / self.shuttles, rate / self.lift_bound), found.in_use / rate
        return Load(*busy, 0.0, self.travel, self.holdups, cycle, found.wait)


def network_of(scenario: LoopScenario) -> Network:
    times, conflicts = scenario.times, scenario.conflicts
    conflict = Moments(conflicts.mean, (conflicts.mean * conflicts.variability) ** 2)
    away = times.travel + Moments(0.0).mixed(conflict, conflicts.probability)
    backlog = scenario.demand.backlog if scenario.demand.kind == "max" else None
    return LoopNetwork(
        shuttles=min(scenario.shuttles.count, backlog or scenario.shuttles.count),
        lifts=1,
        lift=times.lift.moments,
        travel=times.travel.mean,
        travel_variability=math.sqrt(away.scv),
        holdups=conflicts.per_cycle,
        variability=scenario.demand.gap_variability,
    )


def estimate(scenario: LoopScenario, published: bool) -> Estimate:
    network = network_of(scenario)
    figures = figures_of(network, scenario.demand, network.lift.mean)
    in_use = figures["utilization.shuttles"] * network.shuttles
    figures["utilization.shuttles"] = in_use / scenario.shuttles.count
    in_sequence = scenario.control.delivery_order != "none"
    return as_estimate(network, figures, scenario.demand, in_sequence, published)
