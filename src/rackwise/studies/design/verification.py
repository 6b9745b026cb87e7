"""Checking the best designs by simulation."""

import math
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from rackwise.results.design import Miss
from rackwise.results.result import Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS
from rackwise.studies.design.needs import Shortfall, of_a_replay, of_a_run, rate_keys
from rackwise.studies.design.racks import Rack
from rackwise.studies.design.sizing import Sized
from rackwise.support.errors import InputError
from rackwise.systems.skus import TooManySkusError

_LEAST_REPLICATIONS = 4
_WIDE_MISS = 2.5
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
    fleets: dict[str, int] = {}
    runs = {}
    for key in rate_keys(sized.needs):
        least = max([sized.fleets[key], *fleets.values()])
        sizes = [size for size in sized.rack.fleets if size >= least]
        if (found := _least_passing(sized, sizes, key, simulate, rejected)) is None:
            return None
        fleets[key], runs[key] = found
    return replace(sized, fleets=fleets, runs=runs)


def _least_passing(
    sized: Sized, sizes: list[int], key: str, simulate: Simulate, rejected: list[Failure]
) -> tuple[int, Result] | None:
    """The fleet grows in ever larger steps, and then the last step is halved."""
    rack, passed = sized.rack, {}
    factors: dict[int, float] = {}

    def passes(at: int) -> bool:
        found = _trial(sized, sizes[at], key, simulate)
        if isinstance(found, Result):
            passed[at] = found
            return True
        miss = Miss(rack.option.name, rack.settings(sizes[at]), found.need, found.reason)
        rejected.append((found.factor, miss))
        factors[at] = found.factor
        return False

    at, last = 0, len(sizes) - 1
    while not passes(at):
        before = min((f for i, f in factors.items() if i <= at - _PATIENCE), default=math.inf)
        since = min(f for i, f in factors.items() if i > at - _PATIENCE)
        if at == last or factors[at] == math.inf or since > 0.995 * before:
            return None
        at = min(max(2 * at, 1), last)
    at = bisect_left(range(at), True, lo=max(factors, default=-1) + 1, key=passes)
    return sizes[at], passed[at]


def _trial(sized: Sized, fleet: int, key: str, simulate: Simulate) -> Result | Shortfall:
    """The run if it meets the needs, and else the worst shortfall."""
    rack, needs = sized.rack, sized.needs
    scenario = rack.operated(fleet, getattr(needs, key))
    if key != "rate" or needs.orders is None:
        run = simulate(_shortened(scenario, sized))
        return max(of_a_run(rack, _figures(run, rack), run.overloaded, needs, key), default=run)
    demand = {"rate": None, "orders": needs.orders, "growth": needs.growth}
    length = dict.fromkeys(("hours", "cycles", "warmup_hours", "warmup_cycles", "precision"))
    # One replay is enough to see a wide miss.
    for runs in sorted({1, min(scenario.run.replications, _LEAST_REPLICATIONS)}):
        try:
            run = simulate(
                scenario.replace({"demand": demand, "run": length | {"replications": runs}})
            )
        except TooManySkusError as error:
            return Shortfall(math.inf, "needs.orders", str(error))
        worst = max(of_a_replay(rack, _figures(run, rack), run.overloaded, needs), default=None)
        if worst and worst.factor > _WIDE_MISS:
            break
    return worst or run


def _figures(run: Result, rack: Rack) -> dict[str, float]:
    if not run.overloaded and not {*rack.cycle_times} <= run.metrics.keys():
        raise InputError(f"{rack.option.name}: [run] is too short to verify a design. Lengthen it.")
    return {name: metric.value for name, metric in run.metrics.items()}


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
