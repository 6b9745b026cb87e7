"""Holding a design against the needs."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rackwise.scenario.brief import Needs, Site
from rackwise.studies.design.racks import Rack
from rackwise.support.tables import number

BEHIND = "it falls behind the file"


class Shortfall(NamedTuple):
    factor: float  # by which the need is missed
    need: str
    reason: str


def of_the_building(rack: Rack, needs: Needs, site: Site) -> Iterator[Shortfall]:
    equipment = rack.equipment
    if 0 < equipment.slots < needs.slots:
        reason = f"it has {equipment.slots:,} slots of {needs.slots:,}"
        yield Shortfall(needs.slots / equipment.slots, "needs.slots", reason)
    for name, most in site.model_dump(exclude_none=True).items():
        if (size := getattr(equipment, name)) > most * (1 + 1e-9):
            reason = f"its {name} is {number(size)} m, and the site's {number(most)} m"
            yield Shortfall(size / most, f"site.{name}", reason)


def of_a_run(
    rack: Rack, figures: Mapping[str, float], overloaded: bool, needs: Needs, rate_key: str
) -> Iterator[Shortfall]:
    """`figures` are estimated or simulated, at the rate that `rate_key` names in the needs."""
    rate = getattr(needs, rate_key)
    at = f"at {number(rate)} an hour,"
    busy, device = max(
        (figures.get(f"utilization.{d}", 0), d) for d in rack.system.limiting_devices
    )
    if overloaded:
        done = figures["throughput"] * rack.option.lines_per_request
        factor = max(rate / max(done, 1e-9), 1.001) / needs.max_utilization
        yield Shortfall(
            factor, f"needs.{rate_key}", f"{at} it is overloaded and finishes {done:,.0f}"
        )
    elif busy > needs.max_utilization:
        reason = f"{at} utilization.{device} is {busy:.3f}, above {needs.max_utilization:g}"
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


def of_a_replay(
    rack: Rack, figures: Mapping[str, float], overloaded: bool, needs: Needs
) -> Iterator[Shortfall]:
    """A file has its quiet hours, so the utilization over all of it says little."""
    seconds, name = max((figures[name], name) for name in rack.cycle_times)
    if overloaded:
        longest = figures["retrieval_time_max"]
        reason = f"{BEHIND}, and a request takes up to {longest / 60:,.0f} minutes"
        yield Shortfall(1 + longest / 900, "needs.orders", reason)
    elif needs.cycle_time and seconds > needs.cycle_time:
        reason = f"over the file, {name} is {seconds:,.1f} s, above {number(needs.cycle_time)} s"
        yield Shortfall(seconds / needs.cycle_time, "needs.cycle_time", reason)


def by_estimate(
    rack: Rack, fleet: int, needs: Needs, rate_key: str, published: bool
) -> list[Shortfall]:
    found = rack.system.estimate(rack.operated(fleet, getattr(needs, rate_key)), published)
    figures = {name: value for name, (value, _) in found.figures.items()}
    return list(of_a_run(rack, figures, found.overloaded, needs, rate_key))


def rate_keys(needs: Needs) -> list[str]:
    return ["rate"] if needs.future_rate is None else ["rate", "future_rate"]
