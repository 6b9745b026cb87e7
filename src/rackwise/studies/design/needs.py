"""Holding a design against the needs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rackwise.results.result import Result
from rackwise.scenario.brief import Needs
from rackwise.scenario.site import Site
from rackwise.studies.design.racks import RackChoice
from rackwise.studies.simulate.diagnosis import most_taken
from rackwise.studies.statistics import interval_holds
from rackwise.support.tables import number
from rackwise.systems.layout import Excess

BEHIND = "it falls behind the file"
_OF_THE_WORST_HOUR = ("worst_hour_time", "worst_hour_storage_time")


class Shortfall(NamedTuple):
    factor: float  # by which the need is missed
    need: str
    reason: str


def of_the_building(rack: RackChoice, needs: Needs, site: Site) -> Iterator[Shortfall]:
    equipment = rack.equipment
    if 0 < equipment.slots < (slots := needs.slots_at(rack.scenario.demand.fill)):
        reason = f"it has {equipment.slots:,} slots of {slots:,}"
        yield Shortfall(slots / equipment.slots, needs.stock_key, reason)
    for name, most in site.model_dump(exclude_none=True).items():
        if (size := getattr(equipment, name)) > most * (1 + 1e-9):
            yield Shortfall(size / most, f"site.{name}", str(Excess(name, size, most)))


def of_a_run(
    rack: RackChoice, figures: Mapping[str, float], overloaded: bool, needs: Needs, rate_key: str
) -> Iterator[Shortfall]:
    """Yields the needs that a run at a rate misses.

    `figures` are estimated or simulated, at the rate that `rate_key` names in the needs.
    """
    rate = getattr(needs, rate_key)
    at = f"at {number(rate)} an hour,"
    busy, device = most_taken(figures, rack.system.limiting_devices)
    if overloaded:
        done = figures["throughput"] * rack.option.lines_per_request
        factor = max(rate / max(done, 1e-9), 1.001) / needs.max_utilization
        yield Shortfall(
            factor, f"needs.{rate_key}", f"{at} it is overloaded and finishes {done:,.0f}"
        )
    elif busy > needs.max_utilization:
        is_held = busy > figures[f"utilization.{device}"] + 0.0005
        share = f"utilization.{device}" + (" with its blocked or reserved time" if is_held else "")
        reason = f"{at} {share} is {busy:.3f}, above {needs.max_utilization:g}"
        yield Shortfall(busy / needs.max_utilization, f"needs.{rate_key}", reason)
    if needs.cycle_time:
        seconds, name = max((figures.get(name, math.inf), name) for name in rack.cycle_times)
        if seconds > needs.cycle_time:
            # Where the rate is too much, that is the cause, and the long waits only follow.
            factor = (
                1.0 if overloaded or busy > needs.max_utilization else seconds / needs.cycle_time
            )
            reason = f"{at} {name} is {seconds:,.1f} s, above {number(needs.cycle_time)} s"
            yield Shortfall(factor, "needs.cycle_time", reason)


def of_saturation(most: float, needs: Needs, rate_key: str) -> Iterator[Shortfall]:
    """Yields a shortfall if the rate is too near `most`, at which the design saturates."""
    if (rate := getattr(needs, rate_key)) > needs.max_utilization * most:
        reason = (
            f"full buffers make it saturate at {most:,.0f} an hour, so {number(rate)} takes"
            f" {rate / most:.3f} of it, above {needs.max_utilization:g}"
        )
        yield Shortfall(rate / most / needs.max_utilization, f"needs.{rate_key}", reason)


def of_a_replay(
    figures: Mapping[str, float], acceptable_wait: float, needs: Needs
) -> Iterator[Shortfall]:
    """Yields the need that a replay misses, if it misses one.

    A file has its quiet hours, so it is the worst hour that is judged.

    No mean over the whole file can exceed that of its worst hour.
    """
    seconds, name = max((figures.get(name, 0.0), name) for name in _OF_THE_WORST_HOUR)
    found = f"{name} is {seconds:,.1f} s, above"
    if seconds > acceptable_wait:
        reason = f"{BEHIND}: {found} the {number(acceptable_wait)} s of demand.acceptable_wait"
        # It is the strictest limit that a larger design has to reach.
        limit = min(acceptable_wait, needs.cycle_time or math.inf)
        yield Shortfall(seconds / limit, "needs.orders", reason)
    elif needs.cycle_time and seconds > needs.cycle_time:
        reason = f"in the file's worst hour, {found} {number(needs.cycle_time)} s"
        yield Shortfall(seconds / needs.cycle_time, "needs.cycle_time", reason)


def too_close_to_call(run: Result, rack: RackChoice, needs: Needs) -> list[str]:
    """Returns a warning for each simulated time whose interval holds the limit on it."""
    names: Sequence[str] = rack.cycle_times
    limit = needs.cycle_time or math.inf
    if run.worst_hour:
        names, limit = _OF_THE_WORST_HOUR, min(limit, run.scenario.demand.acceptable_wait)
    return [
        f"The design only just passes: after {run.scenario.run.replications:,} runs, {name} is"
        f" {time.value:,.1f} +/- {time.half_width:,.1f} s, and the limit is {number(limit)} s. It"
        " may need a larger fleet."
        for name, time in run.metrics.items()
        if name in names and interval_holds(time, limit)
    ]


def by_estimate(
    rack: RackChoice, fleet: int, needs: Needs, rate_key: str, published: bool
) -> list[Shortfall]:
    found = rack.option.estimator.estimate(
        rack.operated(fleet, getattr(needs, rate_key)), published
    )
    return list(of_a_run(rack, found.figures, found.overloaded, needs, rate_key))


def rate_keys(needs: Needs) -> list[str]:
    return ["rate"] if needs.future_rate is None else ["rate", "future_rate"]
