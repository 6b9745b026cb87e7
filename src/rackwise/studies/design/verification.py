"""Checking the best designs by simulation."""

import math
from bisect import insort
from collections.abc import Callable
from dataclasses import replace

from rackwise.results.design import Miss
from rackwise.results.result import Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS
from rackwise.studies.design.needs import of_a_run, rate_keys
from rackwise.studies.design.sizing import Sized
from rackwise.support.errors import InputError

_LEAST_REPLICATIONS = 4
_SPARE_RACKS = 10
_PATIENCE = 4  # vehicles that may be added to no avail

Simulate = Callable[[Scenario], Result]
Failure = tuple[float, Miss]  # with the factor by which it misses


def verify_best(ranked: list[Sized], count: int, simulate: Simulate) -> list[Failure]:
    """Simulates down the list until its first `count` have passed, and returns the failures.

    A rack that fails gets more vehicles and moves down to its new cost, or drops out. If racks
    go on failing, the estimate does not suit the option, and the search gives up.
    """
    rejected: list[Failure] = []
    for _ in range(2 * count + _SPARE_RACKS):
        untried = next((sized for sized in ranked[:count] if not sized.runs), None)
        if untried is None:
            break
        ranked[:] = [sized for sized in ranked if sized is not untried]
        if passed := _with_enough_vehicles(untried, simulate, rejected):
            insort(ranked, passed, key=lambda sized: sized.merits)
    return rejected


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
            runs[key] = run = simulate(_shortened(rack.operated(fleet, getattr(needs, key)), sized))
            figures = {name: metric.value for name, metric in run.metrics.items()}
            if not run.overloaded and not {*rack.cycle_times} <= figures.keys():
                raise InputError(
                    f"{rack.option}: [run] is too short to verify a design. Lengthen it."
                )
            worst = max(of_a_run(rack, figures, run.overloaded, needs, key), default=None)
            if worst is None:
                fleets[key] = fleet
                break
            miss = Miss(rack.option, rack.settings(fleet), worst.need, worst.reason)
            rejected.append((worst.factor, miss))
            factors.append(worst.factor)
            if min(factors[-_PATIENCE:]) > 0.995 * min(factors[:-_PATIENCE], default=math.inf):
                return None
        else:
            return None
    return replace(sized, fleets=fleets, runs=runs)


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
