"""What would help: single changes to a scenario, each judged by the estimate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rackwise.results.result import Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import flatten
from rackwise.studies.estimate import estimate_resolved
from rackwise.studies.processes import Report
from rackwise.support.errors import InputError
from rackwise.systems.registry import find_system

COUNTS = (
    *("rack.aisles", "lifts.count", "tote_lifts.capacity"),
    *("pickers.count", "stations.pickers", "stations.per_aisle"),
)
_SPEEDS = ("speed", "hoist_speed", "acceleration")
_TIMES = ("handling_time", "slot_time", "buffer_time", "pick_time", "station_time", "turn_time")
_LEAST_GAIN, _MOST_STEPS = 0.01, 16


@dataclass(frozen=True)
class Alternative:
    key: str
    before: Any
    after: Any
    estimate: Result
    gain: float  # in capacity, as a share


def steady(result: Result, rate: float | str) -> Scenario:
    """The result's scenario at that rate, whatever its demand was."""
    demand = {"rate": rate, "growth": None, "backlog": None}
    return result.scenario.replace({"demand": demand})


def demanded_rate(result: Result) -> float:
    """That of the busiest hour, with an order file; zero with "max"."""
    peak: float = max((hour["requested"] for hour in result.hourly), default=0)
    return peak or result.scenario.demand.grown_rate


def alternatives(result: Result, report: Report) -> tuple[Result, list[Alternative]]:
    """The estimate as it is, and the changes that raise its capacity, most first."""
    rate, published = demanded_rate(result), bool(result.published)
    base = steady(result, rate or "max")
    present = estimate_resolved(base, published)
    capacity, values = present.metrics["capacity"].value, flatten(base.to_dict())

    def tried(key: str, value: Any) -> Alternative | None:
        report(0.0)
        try:
            found = estimate_resolved(_checked(base.replace({key: value})), published)
        except InputError:
            return None
        gain = found.metrics["capacity"].value / capacity - 1
        return Alternative(key, values[key], value, found, gain) if gain >= _LEAST_GAIN else None

    found = [tried(key, value) for key, value in _faster(values)]
    for key in (find_system(base.system).fleet_key, *COUNTS):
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


def _checked(scenario: Scenario) -> Scenario:
    find_system(scenario.system).derived(scenario)
    return scenario


def _faster(values: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        name = "" if key == "pickers.speed" else key.rpartition(".")[2]  # that cannot be bought
        if factor := 1.25 if name in _SPEEDS else 0.8 if name in _TIMES else None:
            each = [
                float(f"{factor * item:.3g}")
                for item in (value if isinstance(value, list) else [value])
            ]
            yield key, each if isinstance(value, list) else each[0]
