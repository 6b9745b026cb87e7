"""From a scenario to its switching model, and to the best policy."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from rackwise.queueing.markov import Values
from rackwise.systems.picking.estimate.choosing import model_of
from rackwise.systems.picking.estimate.decisions import Choices, Process
from rackwise.systems.picking.scenario import PickingScenario

Finishing = tuple[Values, Values]


@dataclass(frozen=True)
class Policy:
    """`zoned` goes by small orders, large orders, and whether tours are zoned now."""

    rate: float
    zoned: Choices
    costs: dict[str, float]  # per hour, by zoning
    postponed: float  # the share, under the better fixed zoning

    def as_data(self) -> dict[str, Any]:
        """A choice is "keep" where the better zoning is not worth a switch."""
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
    process, plain, zoned = switching_model(scenario, published)
    cost, choices = process.best(plain, zoned)
    fixed = {"none": plain, "progressive": zoned, "by-size": (zoned[0], plain[1])}
    outcomes = {name: process.fixed(finishing) for name, finishing in fixed.items()}
    table = np.zeros([scenario.switching.max_open_orders + 1] * 2 + [2], bool)
    table[process.small, process.large] = choices
    costs = {"dynamic": cost} | {name: outcome[0] for name, outcome in outcomes.items()}
    postponed = min(outcomes["none"], outcomes["progressive"])[1]
    return Policy(sum(process.arrivals), table, costs, postponed)


def switching_model(
    scenario: PickingScenario, published: bool
) -> tuple[Process, Finishing, Finishing]:
    """With the rates at which orders are finished without zones, and with them."""
    shares, robots = scenario.demand.shares, scenario.robots.count
    most = scenario.switching.small_order_lines
    kinds = [tuple(size for size in shares if (size[0] > most) == is_large) for is_large in (0, 1)]
    rate = scenario.switching.rate or scenario.demand.grown_rate or _highest_rate(scenario)
    small, large = (sum(share for _, share in sizes) for sizes in kinds)
    process = Process.of(scenario.switching, (rate * small, rate * large))

    def finishing(zoning: str) -> Finishing:
        curves = []
        for sizes, share in zip(kinds, (small, large), strict=True):
            own = tuple((lines, part / share) for lines, part in sizes) or shares
            model = model_of(scenario, zoning, own, published)
            tours = model.tours_per_order.mean
            under_way = np.minimum(
                np.arange(scenario.switching.max_open_orders + 1) * tours, robots
            )
            rates = model.curve(int(np.ceil(under_way[-1])))
            curves.append(3600 * np.interp(under_way, range(len(rates)), rates) / tours)
        return (_as_published if published else _shared)(process, curves, robots)

    return process, finishing("none"), finishing("progressive")


def _shared(process: Process, curves: list[Values], robots: int) -> Finishing:
    """Each kind gets its share of what the floor would do if all open orders were of that kind."""
    total = process.small + process.large
    shares = [count / np.maximum(total, 1) for count in (process.small, process.large)]
    return shares[0] * curves[0][total], shares[1] * curves[1][total]


def _as_published(process: Process, curves: list[Values], robots: int) -> Finishing:
    """Each kind has all pickers and a depot to itself, and a robot is kept for small orders."""
    total = process.small + process.large
    for_small = np.maximum(1, robots * process.small // np.maximum(total, 1))
    small = np.where(total > robots, for_small, process.small)
    return curves[0][small], curves[1][np.where(total > robots, robots - for_small, process.large)]


def _highest_rate(scenario: PickingScenario) -> float:
    """Of the better fixed zoning."""
    models = [model_of(scenario, z, scenario.demand.shares, False) for z in ("none", "progressive")]
    return max(3600 * m.curve(scenario.robots.count)[-1] / m.tours_per_order.mean for m in models)
