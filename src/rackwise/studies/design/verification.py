"""Checking the best designs by simulation."""

import math
from bisect import insort
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from rackwise.results.candidates import Miss
from rackwise.results.result import Result, values_of
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS
from rackwise.studies.design.fleets import cheapest_passing, least_passing
from rackwise.studies.design.needs import (
    Shortfall,
    of_a_replay,
    of_a_run,
    of_saturation,
    too_close_to_call,
)
from rackwise.studies.design.racks import RackChoice
from rackwise.studies.design.sizing import Sized
from rackwise.support.errors import InputError
from rackwise.systems.workloads.skus import StockError

_LEAST_REPLICATIONS = 4
_CLOSER_LOOK = (
    4  # A design that chance could put either side of a limit gets so many times the runs.
)
_WIDE_MISS = 2.5
_SPARE_RACKS = 10

Simulate = Callable[[Scenario], Result]
Failure = tuple[float, Miss]  # with the factor by which it misses


class _Passed(NamedTuple):
    run: Result
    saturation: float | None  # the most that it finishes in an hour, where buffers block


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
    rack, passed = sized.rack, {}

    def trial(key: str, fleet: int) -> float | None:
        found = _trial(sized, fleet, key, simulate)
        if not isinstance(found, Shortfall):
            passed[key, fleet] = found
            return None
        miss = Miss(rack.option.name, rack.settings(fleet), found.need, found.reason)
        rejected.append((found.factor, miss))
        return found.factor

    # The estimate has ruled out the fleets that cost less.
    by_price = list(rack.prices)
    dearer = sorted(by_price[by_price.index(sized.fleets["rate"]) :])
    today = cheapest_passing(dearer, rack.prices.__getitem__, partial(trial, "rate"))
    if today is None:
        return None
    fleets = {"rate": today}
    if "future_rate" in sized.fleets:
        larger = [f for f in rack.fleets if f >= max(today, sized.fleets["future_rate"])]
        # Only vehicles are added, so the fewest are the cheapest. But a fleet at which the price
        # falls works differently, and is worth a trial even if the smaller ones made no progress.
        attempt = cache(partial(trial, "future_rate"))
        later = least_passing(larger, attempt) or cheapest_passing(
            larger, rack.prices.__getitem__, attempt
        )
        if later is None:
            return None
        fleets["future_rate"] = later
    runs = {key: passed[key, fleet].run for key, fleet in fleets.items()}
    return replace(sized, fleets=fleets, runs=runs, saturation=passed["rate", today].saturation)


def _trial(sized: Sized, fleet: int, key: str, simulate: Simulate) -> _Passed | Shortfall:
    """Returns the run if it meets the needs, and else the worst shortfall."""
    rack, needs = sized.rack, sized.needs
    scenario = rack.operated(fleet, getattr(needs, key))
    is_replay = key == "rate" and needs.orders is not None
    if is_replay:
        run = _replayed(scenario, sized, simulate)
    else:
        found = _made_certain(
            simulate(short := _shortened(scenario, sized)), short, sized, simulate
        )
        shortfalls = of_a_run(rack, _figures(found, rack), found.overloaded, needs, key)
        run = max(shortfalls, default=found)
    if isinstance(run, Shortfall):
        return run
    if not any(name.startswith("blocked.") and m.value for name, m in run.metrics.items()):
        return _Passed(run, None)
    # Blocking grows far faster than the rate, so the shares of time do not tell how near the limit
    # is. Twice the rate that the estimate gives it shows what it can finish.
    flood = 2 * rack.option.estimator.capacity(scenario, sized.published)[0]
    flooded = simulate(_shortened(scenario.replace({"demand.rate": flood}), sized))
    most = flooded.metrics["throughput"].value
    passed = _Passed(run, most)
    return passed if is_replay else max(of_saturation(most, needs, key), default=passed)


def _replayed(scenario: Scenario, sized: Sized, simulate: Simulate) -> Result | Shortfall:
    needs, limit = sized.needs, scenario.demand.acceptable_wait
    demand = {"rate": None, "orders": needs.orders, "growth": needs.growth}
    length = dict.fromkeys(("hours", "cycles", "warmup_hours", "warmup_cycles", "precision"))
    # One replay is enough to see a wide miss.
    for runs in sorted({1, min(scenario.run.replications, _LEAST_REPLICATIONS)}):
        replay = scenario.replace({"demand": demand, "run": length | {"replications": runs}})
        try:
            run = _made_certain(simulate(replay), replay, sized, simulate)
        except StockError as error:
            return Shortfall(math.inf, "needs.orders", str(error))
        worst = max(of_a_replay(_figures(run, sized.rack), limit, needs), default=None)
        if worst and worst.factor > _WIDE_MISS:
            break
    return worst or run


def _made_certain(run: Result, scenario: Scenario, sized: Sized, simulate: Simulate) -> Result:
    """Returns the run, or one with more replications if a limit lies within its interval."""
    if not too_close_to_call(run, sized.rack, sized.needs):
        return run
    more = _CLOSER_LOOK * run.scenario.run.replications
    return simulate(scenario.replace({"run.replications": more, "run.precision": None}))


def _figures(run: Result, rack: RackChoice) -> dict[str, float]:
    if not run.overloaded and not {*rack.cycle_times} <= run.metrics.keys():
        raise InputError(f"{rack.option.name}: [run] is too short to verify a design. Lengthen it.")
    return values_of(run.metrics)


def _shortened(scenario: Scenario, sized: Sized) -> Scenario:
    """Returns the scenario with no more runs than a verification needs.

    At a rate the aisles are independent, so many aisles need fewer and shorter runs.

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
