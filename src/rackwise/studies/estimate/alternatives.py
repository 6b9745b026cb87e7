"""What would help: single changes to a scenario, each judged by the estimate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rackwise.results.result import Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import flatten
from rackwise.studies.estimate.study import estimate_resolved
from rackwise.studies.execution.processes import Report
from rackwise.support.errors import InputError
from rackwise.systems.layout import leaves_its_site
from rackwise.systems.protocol import Keys
from rackwise.systems.registry import system_of

_LEAST_GAIN, _MOST_STEPS = 0.01, 16


@dataclass(frozen=True)
class Alternative:
    key: str
    before: Any
    after: Any
    estimate: Result
    gain: float  # in capacity, as a share


def steady(result: Result, rate: float | str) -> Scenario:
    """Returns the result's scenario at that rate, whatever its demand was."""
    demand = {"rate": rate, "growth": None, "backlog": None}
    if result.hourly and result.scenario.shifts_in_force:  # The rate is that of a working hour.
        return result.scenario.replace({"demand": demand, "shifts": None})
    return result.scenario.replace({"demand": demand})


def demanded_rate(result: Result) -> float:
    """Returns the rate, or that of an order file's busiest hour. It is zero with "max"."""
    peak: float = max((hour["requested"] for hour in result.hourly), default=0)
    return peak or result.scenario.demand.grown_rate


def alternatives(result: Result, report: Report) -> tuple[Result, list[Alternative]]:
    """Returns the estimate as it is, and the changes that raise its capacity, most first."""
    rate, published = demanded_rate(result), bool(result.published)
    base = steady(result, rate or "max")
    system = system_of(base)
    present = estimate_resolved(system, base, published)
    capacity, values = present.metrics["capacity"].value, flatten(base.to_dict())

    def tried(key: str, value: Any) -> Alternative | None:
        report(0.0)
        try:
            changed = base.replace({key: value})
            system.derived(changed)  # This refuses a change that does not suit the other keys.
            if leaves_its_site(changed, system.equipment(changed)):
                return None
            found = estimate_resolved(system, changed, published)
        except InputError:
            return None
        gain = found.metrics["capacity"].value / capacity - 1
        return Alternative(key, values[key], value, found, gain) if gain >= _LEAST_GAIN else None

    found = [tried(key, value) for key, value in _faster(system.keys, values)]
    for key in (system.keys.fleet, *system.keys.counts):
        best, count = None, values.get(key)
        # A count goes on rising until the demand is met, while that helps.
        for _ in range(_MOST_STEPS):
            if not isinstance(count, int):
                break
            count += max(1, count // 10)
            if (more := tried(key, count)) is None:
                break
            is_enough = capacity * (1 + more.gain) >= rate
            if best and more.gain < best.gain + _LEAST_GAIN and not is_enough:
                break
            best = more
            if is_enough:
                break
        found.append(best)
    return present, sorted(filter(None, found), key=lambda each: -each.gain)


def _faster(keys: Keys, values: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yields each speed raised by a quarter, and each handling time cut by a fifth."""
    factors = dict.fromkeys(keys.speeds, 1.25) | dict.fromkeys(keys.times, 0.8)
    for key, value in values.items():
        if key in factors and isinstance(value, list):
            yield key, [float(f"{factors[key] * item:.3g}") for item in value]
        elif key in factors:
            yield key, float(f"{factors[key] * value:.3g}")
