"""Checking the best designs by simulation."""

import math
from bisect import insort
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from rackwise.results.design import Miss
from rackwise.results.result import Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS
from rackwise.studies.design.needs import Shortfall, of_a_replay, of_a_run, rate_keys
from rackwise.studies.design.sizing import Sized
from rackwise.support.errors import InputError
from rackwise.systems.skus import TooManySkusError

_LEAST_REPLICATIONS = 4
_SPARE_RACKS = 10
_PATIENCE = 4  # vehicles that may be added to no avail

Simulate = Callable[[Scenario], Result]
Failure = tuple[float, Miss]  # with the factor by which it misses


def verify_best(ranked: list[Sized], count: int, simulate: Simulate) -> list[Failure]:
    """Simulates until the first `count` and each option's best have passed. Returns the failures.

    A rack that fails gets more vehicles and moves down to its new cost, or drops out. If the racks
    of an option go on failing, the estimate does not suit it, and the search gives up on it.
    """
    rejected: list[Failure] = []
    tries: Counter[str] = Counter()
    while True:
        leaders = {sized.rack.option.name: sized for sized in reversed(ranked)}
        untried = [
            sized
            for sized in (*ranked[:count], *reversed(leaders.values()))
            if not sized.runs and tries[sized.rack.option.name] < 2 * count + _SPARE_RACKS
        ]
        if not untried:
            return rejected
        tries[untried[0].rack.option.name] += 1
        ranked[:] = [sized for sized in ranked if sized is not untried[0]]
        if passed := _with_enough_vehicles(untried[0], simulate, rejected):
            insort(ranked, passed, key=lambda sized: sized.rank)


def _with_enough_vehicles(
    sized: Sized, simulate: Simulate, rejected: list[Failure]
) -> Sized | None:
    rack, needs = sized.rack, sized.needs
    fleets: dict[str, int] = {}
    runs = {}
    for key in rate_keys(needs):
        least = max([sized.fleets[key], *fleets.values()])
        factors: list[float] = []
        for fleet in (size for size in rack.fleets if size >= least):
            found = _trial(sized, fleet, key, simulate)
            if isinstance(found, Result):
                fleets[key], runs[key] = fleet, found
                break
            worst = found
            miss = Miss(rack.option.name, rack.settings(fleet), worst.need, worst.reason)
            rejected.append((worst.factor, miss))
            factors.append(worst.factor)
            if worst.factor == math.inf:
                return None
            if min(factors[-_PATIENCE:]) > 0.995 * min(factors[:-_PATIENCE], default=math.inf):
                return None
        else:
            return None
    return replace(sized, fleets=fleets, runs=runs)


def _trial(sized: Sized, fleet: int, key: str, simulate: Simulate) -> Result | Shortfall:
    """The run if it meets the needs, and else the worst shortfall."""
    rack, needs = sized.rack, sized.needs
    scenario = rack.operated(fleet, getattr(needs, key))
    if is_replay := key == "rate" and needs.orders is not None:
        replay = {"demand": {"rate": None, "orders": needs.orders, "growth": needs.growth}}
        runs = min(scenario.run.replications, _LEAST_REPLICATIONS)
        length = dict.fromkeys(("hours", "cycles", "warmup_hours", "warmup_cycles"))
        try:
            run = simulate(scenario.replace({**replay, "run": length | {"replications": runs}}))
        except TooManySkusError as error:
            return Shortfall(math.inf, "needs.orders", str(error))
    else:
        run = simulate(_shortened(scenario, sized))
    figures = {name: metric.value for name, metric in run.metrics.items()}
    if not run.overloaded and not {*rack.cycle_times} <= figures.keys():
        raise InputError(f"{rack.option.name}: [run] is too short to verify a design. Lengthen it.")
    if is_replay:
        return max(of_a_replay(rack, figures, run.overloaded, needs), default=run)
    return max(of_a_run(rack, figures, run.overloaded, needs, key), default=run)


def _shortened(scenario: Scenario, sized: Sized) -> Scenario:
    """At a rate the aisles are independent, so many aisles need fewer and shorter runs.

    They still add up to the hours that `[run]` asks for, and each spans two windows of demand.
    """
    run, aisles = scenario.run, sized.rack.equipment.stores
    if run.cycles is not None and sized.rack.equipment.aisles > aisles:  # they share one demand
        return scenario
    if run.cycles is not None:  # a count of cycles over all aisles may leave each only a few
        scenario = scenario.replace({"run.cycles": None, "run.warmup_cycles": None})
    hours = run.hours or DEFAULT_HOURS
    runs = min(run.replications, max(_LEAST_REPLICATIONS, math.ceil(run.replications / aisles)))
    enough = max(hours * run.replications / (runs * aisles), 2 * scenario.demand.window_hours)
    return scenario.replace({"run.replications": runs, "run.hours": min(hours, enough)})
