"""What every model of the picking answers, and the one for given or sampled mean times."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import lru_cache

from rackwise.queueing.closed import throughput
from rackwise.queueing.curves import curve_of
from rackwise.queueing.moments import Moments
from rackwise.queueing.nodes import UNLIMITED, Node
from rackwise.systems.picking.estimate.aggregation import aggregate, aggregated_rate
from rackwise.systems.picking.estimate.chain import count_states, solve_chain
from rackwise.systems.picking.estimate.means import Means, Solution
from rackwise.systems.picking.layout import zone_names

_MOST_STATES = 200_000  # which take a second or two
_MOST_STATES_FOR_A_CURVE = 8000


class Model(ABC):
    """Rates are tours per second."""

    tours_per_order = Moments(1.0)
    cycle_scv = 1.0  # of a tour without waits
    # The seconds of one tour at each kind of device, and the variability of that work.
    demands: Mapping[str, Moments]

    @property
    def bounds(self) -> dict[str, float]:
        return {
            name: 1 / work.mean if work.mean else math.inf for name, work in self.demands.items()
        }

    @abstractmethod
    def curve(self, robots: int) -> list[float]:
        """Returns the rates of 0, 1, 2, ... robots that are never short of work."""

    def robots_at(self, robots: int) -> dict[str, float]:
        return {}

    def notes(self, robots: int) -> list[str]:
        return []


class MeanModel(Model):
    """Exponential times are solved exactly where the chain is small, and else by aggregation. The
    thesis aggregates all zones. Other times scale that by what they change in a plain network.
    """

    def __init__(self, means: Means, variability: float, depot: float, published: bool) -> None:
        self._means, self._scvs = means, (variability**2, depot**2)
        self._may_be_exact = not published or len(means.zones) == 1
        names, scv = zone_names(len(means.zones)), variability**2
        each = {
            n: work / z.pickers for n, work, z in zip(names, means.work, means.zones, strict=True)
        }
        each["pickers"] = sum(means.work) / sum(zone.pickers for zone in means.zones)
        self.demands = {name: Moments(mean, scv * mean**2) for name, mean in each.items()} | {
            "depot": Moments(means.depot, (depot * means.depot) ** 2)
        }
        parts = [means.travel / 2, means.travel / 2, sum(means.work), means.depot]
        self.cycle_scv = scv * sum(part**2 for part in parts) / sum(parts) ** 2

    def curve(self, robots: int) -> list[float]:
        bound = min(self.bounds.values())
        rates = curve_of(lambda count: self._rate(count, _MOST_STATES_FOR_A_CURVE), robots, bound)
        last = self._rate(robots, _MOST_STATES)
        return [min(rate, last) for rate in rates[:-1]] + [last]

    def robots_at(self, robots: int) -> dict[str, float]:
        if self._scvs != (1, 1):
            return {}
        names = ["depot", *zone_names(len(self._means.zones))]
        solution = self._exact(robots, _MOST_STATES) or aggregate(self._means, robots)
        return dict(zip(names, solution.robots_at, strict=True))

    def notes(self, robots: int) -> list[str]:
        if self._exact(robots, _MOST_STATES) or not self._may_be_exact:
            return []
        states = count_states(self._means, robots)
        size = f"{states:,}" if states < 1e12 else "over a million million"
        return [
            f"The exact chain, with {size} states, is too hard. The estimate is by aggregation."
        ]

    def _exact(self, robots: int, most_states: int) -> Solution | None:
        is_small = self._may_be_exact and count_states(self._means, robots) <= most_states
        return solve_chain(self._means, robots) if is_small else None

    def _rate(self, robots: int, most_states: int) -> float:
        means, exact = self._means, self._exact(robots, most_states)
        rate = exact.rate if exact else aggregated_rate(means, robots)
        if self._scvs != (1, 1):
            rate *= _plain_rate(means, self._scvs, robots) / _plain_rate(means, (1, 1), robots)
        return min(rate, *self.bounds.values())


@lru_cache(maxsize=1024)
def _plain_rate(means: Means, scvs: tuple[float, float], robots: int) -> float:
    """Returns the throughput of a network without setups.

    Here a setup is part of the service, and as much as can be is taken off the travel.
    """
    nodes, travel = [Node(Moments(means.depot, scvs[1] * means.depot**2))], means.travel
    for visits, zone in zip(means.visits[1:], means.zones, strict=True):
        variance = scvs[0] * (zone.setup**2 + zone.process**2)
        nodes.append(Node(Moments(zone.setup + zone.process, variance), visits, zone.pickers))
        travel -= visits * zone.setup
    return throughput([*nodes, Node(Moments(max(travel, 0.0)), 1.0, UNLIMITED)], robots)
