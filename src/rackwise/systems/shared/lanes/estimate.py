"""The estimate for vehicles that work in lanes, from the network that each system solves."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Generic, TypeVar

from rackwise.queueing.semi_open import Response, respond
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import Demand
from rackwise.systems.parts import Estimate
from rackwise.systems.shared.lanes.network import Network
from rackwise.systems.shared.lanes.sections import MOST_VEHICLES, Rack, Stations
from rackwise.systems.shared.saturation import SATURATED, fleet_capacity, rough_waits

S = TypeVar("S", bound=Scenario)


@dataclass(frozen=True)
class Solved:
    """One aisle. `rates` are per second, for 0, 1, 2, ... vehicles up to the fleet."""

    network: Network
    rates: list[float]
    warnings: Sequence[str]

    def respond(self, rate: float, demand: Demand) -> Response:
        rates = list(accumulate(self.rates, max))
        return respond(rates, rate, demand.gap_variability**2, self._output_scv())

    def _output_scv(self) -> float:
        """Returns the squared coefficient of variation of the gaps between deliveries.

        It is that of a vehicle's cycle where one more vehicle would add its full share, and that of
        the bottleneck's work where it would add nothing.
        """
        network, rates, fleet = self.network, self.rates, len(self.rates) - 1
        step = min(fleet, network.stations)
        gain = max(0.0, min(1.0, (1 - rates[fleet - step] / rates[fleet]) * fleet / step))
        return gain * network.cycle_scv + (1 - gain) * network.bottleneck_scv(rates[fleet])


@dataclass(frozen=True)
class LaneModel(Generic[S]):
    """Every cycle is dual and its slots are random, as in Azadeh's thesis.

    Attributes:
        vehicles: What the vehicles are called, which is also the section of their keys.
        parts: Returns a scenario's rack, its stations, and the vehicles in each aisle.
        solve: Solves one aisle, by the published model or by our own.
    """

    vehicles: str
    parts: Callable[[S], tuple[Rack, Stations, int]]
    solve: Callable[[S, bool], Solved]

    def fleets(self, scenario: S) -> Sequence[int]:
        """Returns the fleets up to about twice the one that would keep the bottleneck busy."""
        alone = self.solve(scenario.replace({f"{self.vehicles}.per_aisle": 1}), False)
        busy = min(alone.network.bounds.values()) / alone.rates[1]
        return range(1, min(MOST_VEHICLES, math.ceil(2 * busy) + 8) + 1)

    def estimate(self, scenario: S, published: bool) -> Estimate:
        solved, demand = self.solve(scenario, published), scenario.demand
        rack, stations, fleet = self.parts(scenario)
        offered, times = demand.grown_rate / rack.aisles / 3600, {}
        warnings = list(solved.warnings)
        in_use = float(min(fleet, demand.backlog or fleet) if demand.kind == "max" else fleet)
        rate = solved.rates[int(in_use)]
        if demand.kind == "max":
            times["retrieval_time"] = (demand.backlog or fleet) / rate
        elif offered < SATURATED * rate:
            rate, response = offered, solved.respond(offered, demand)
            in_use, times["retrieval_time"] = response.in_use, response.time
            load = offered / solved.rates[-1]
            warnings += rough_waits(demand, load, response.time, 1 / solved.rates[1])
        figures = {
            "throughput": 3600 * rate * rack.aisles,
            **{"cycle_time": in_use / rate, **times},
            f"utilization.{self.vehicles}": in_use / fleet,
        }
        # At a rate, a vehicle meets as many others as there are in all on average.
        company = in_use if demand.kind == "max" else min(fleet, in_use + solved.network.stations)
        for device, busy in solved.network.utilization(rate, company).items():
            figures[f"utilization.{device}"] = busy
        untested = [] if published or fleet == 1 else _untested(solved.network, stations)
        warnings += [*untested, *_unmodelled(demand, published)]
        return Estimate(figures, not times, warnings)

    def capacity(self, scenario: S, published: bool) -> tuple[float, str]:
        solved, demand = self.solve(scenario, published), scenario.demand
        rack, _, fleet = self.parts(scenario)
        rate, device = fleet_capacity(
            self.vehicles,
            lambda rate: solved.respond(rate, demand).in_use / fleet,
            solved.rates[-1],
            solved.network.bounds,
            demand.max_utilization,
        )
        return 3600 * rate * rack.aisles, device


def above_the_bound(network: Network, rate: float) -> Iterator[str]:
    """Warns if a published throughput is more than a device could do."""
    device, bound = min(network.bounds.items(), key=lambda item: item[1])
    if rate > 1.001 * bound:
        yield (
            f"The published throughput of an aisle, {3600 * rate:,.0f} an hour, is more than its"
            f" {device} can do: {3600 * bound:,.0f}. That is an artefact of the approximation."
        )


def _untested(network: Network, stations: Stations) -> Iterator[str]:
    """Warns if the design lies beyond those on which the estimate was measured."""
    name, lanes = network.lanes
    if lanes.copies < 4:
        yield f"With fewer than four {name}, the estimate can be 10% high. Simulate."
    if stations.variability > 1.5:
        yield "With picks that vary this much, the estimate can be 10% high. Simulate."


def _unmodelled(demand: Demand, published: bool) -> Iterator[str]:
    if published and demand.kind == "rate":
        yield "The thesis gives throughputs only. The times at a rate are our own, from those."
