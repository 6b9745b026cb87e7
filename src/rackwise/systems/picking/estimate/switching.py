"""From a scenario to its switching model, and to the best policy."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from rackwise.systems.picking.estimate.choosing import model_of
from rackwise.systems.picking.estimate.decisions import Choices, Process
from rackwise.systems.picking.estimate.markov import Values
from rackwise.systems.picking.estimate.visits import Shares
from rackwise.systems.picking.scenario import PickingScenario

Finishing = tuple[Values, Values]
# The zoning of small orders, and of large ones.
_BY_KIND = {
    "none": ("none", "none"),
    "progressive": ("progressive", "progressive"),
    "by-size": ("progressive", "none"),
}


@dataclass(frozen=True)
class Policy:
    """`zoned` goes by small orders, large orders, and whether tours are zoned now."""

    rate: float
    zoned: Choices
    costs: dict[str, float]  # per hour, by zoning
    postponed: float  # the share, under the better fixed zoning

    def as_data(self) -> dict[str, Any]:
        """Returns the policy as plain data.

        A choice is "keep" where the better zoning is not worth a switch.
        """
        most, names = len(self.zoned) - 1, ("none", "keep", "progressive")
        table = [
            [names[self.zoned[small, large].sum()] for large in range(most + 1 - small)]
            for small in range(most + 1)
        ]
        return {"rate": self.rate, "costs": self.costs, "table": table}


def best_policy(scenario: PickingScenario, published: bool) -> Policy:
    return _best_policy(scenario.model_dump_json(exclude={"run", "cost"}), published)


@lru_cache(maxsize=8)
def _best_policy(text: str, published: bool) -> Policy:
    scenario = PickingScenario.model_validate_json(text)
    process, fixed = switching_model(scenario, published)
    cost, choices = process.best(fixed["none"], fixed["progressive"])
    outcomes = {name: process.fixed(finishing) for name, finishing in fixed.items()}
    table = np.zeros([scenario.switching.max_open_orders + 1] * 2 + [2], bool)
    table[process.small, process.large] = choices
    costs = {"dynamic": cost} | {name: outcome[0] for name, outcome in outcomes.items()}
    postponed = min(outcomes["none"], outcomes["progressive"])[1]
    return Policy(sum(process.arrivals), table, costs, postponed)


def switching_model(
    scenario: PickingScenario, published: bool
) -> tuple[Process, dict[str, Finishing]]:
    """Returns the process, and the rates at which each fixed zoning finishes orders."""
    shares, robots = scenario.demand.shares, scenario.robots.count
    most = scenario.switching.small_order_lines
    kinds = [tuple(size for size in shares if (size[0] > most) == is_large) for is_large in (0, 1)]
    rate = scenario.switching.rate or scenario.working_rate or _highest_rate(scenario)
    small, large = (sum(share for _, share in sizes) for sizes in kinds)
    process = Process.of(scenario.switching, (rate * small, rate * large))

    def curve(zoning: str, sizes: Shares) -> Values:
        """Orders per hour, by the number that are open."""
        model = model_of(scenario, zoning, sizes, published)
        tours = model.tours_per_order.mean
        under_way = np.minimum(np.arange(scenario.switching.max_open_orders + 1) * tours, robots)
        rates = model.curve(int(np.ceil(under_way[-1])))
        return np.asarray(3600 * np.interp(under_way, range(len(rates)), rates) / tours)

    alone = [
        tuple((lines, part / share) for lines, part in sizes) or shares
        for sizes, share in zip(kinds, (small, large), strict=True)
    ]
    fixed = {}
    for zoning, each in _BY_KIND.items():
        curves = list(map(curve, each, alone))
        if published:
            fixed[zoning] = _as_published(process, curves, robots)
        else:
            fixed[zoning] = _shared(process, curves, curve(zoning, shares))
    return process, fixed


def _shared(process: Process, curves: list[Values], mixed: Values) -> Finishing:
    """Returns the rates at which small and large orders are finished.

    Each kind gets its share of what the floor would do if all open orders were of that kind.

    But in a zone, small orders wait behind large ones. So both are scaled until the arriving mix
    is finished at its own rate, which is `mixed`.
    """
    parts = zip(process.arrivals, curves, strict=True)
    hours = sum(rate / np.maximum(own, 1e-12) for rate, own in parts) / sum(process.arrivals)
    total = process.small + process.large
    each = (mixed * hours)[total] / np.maximum(total, 1)
    return process.small * each * curves[0][total], process.large * each * curves[1][total]


def _as_published(process: Process, curves: list[Values], robots: int) -> Finishing:
    """Returns the rates of finishing as the thesis has them.

    Each kind has all pickers and a depot to itself, and a robot is kept for small orders.
    """
    total = process.small + process.large
    for_small = np.maximum(1, robots * process.small // np.maximum(total, 1))
    small = np.where(total > robots, for_small, process.small)
    return curves[0][small], curves[1][np.where(total > robots, robots - for_small, process.large)]


def _highest_rate(scenario: PickingScenario) -> float:
    """Returns the most orders that the better fixed zoning finishes in an hour."""
    models = [model_of(scenario, z, scenario.demand.shares, False) for z in ("none", "progressive")]
    return max(3600 * m.curve(scenario.robots.count)[-1] / m.tours_per_order.mean for m in models)
