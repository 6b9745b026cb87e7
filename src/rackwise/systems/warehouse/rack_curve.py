"""A storage system as the flow's estimate sees it: a retrieval time that rises with the rate."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from rackwise.scenario.storage import StorageScenario
from rackwise.systems.parts import Estimate
from rackwise.systems.protocol import System, estimator_of, without_the_flow

_LOADS = (0.1, 0.5, 0.75, 0.9)  # as shares of the largest rate
# Every load returns, so the stock hardly swings. A short window tells the system's estimate so.
_PER_WINDOW = 250


@dataclass(frozen=True)
class RackCurve:
    """What the system's own estimate gives for the rack alone. Rates are loads per second.

    Attributes:
        names: The true name of each kind of device that stands for another in `alone`.
        most: The largest rate.
        device: The kind of device that limits it.
        times: The retrieval time at each of `_LOADS`.
    """

    system: System[Any]
    alone: StorageScenario
    names: Mapping[str, str]
    most: float
    device: str
    times: Sequence[float]
    warnings: Sequence[str]

    def retrieval_time(self, rate: float) -> float:
        """Returns the time at a rate. It is linear in 1 / (1 - load), as in a single queue."""
        load = min(max(rate / self.most, _LOADS[0]), 1 - 1e-9)
        upper = min(max(bisect_left(_LOADS, load), 1), len(_LOADS) - 1)
        low, high, here = (1 / (1 - each) for each in (_LOADS[upper - 1], _LOADS[upper], load))
        rise = max(1e-3, self.times[upper] - self.times[upper - 1])
        return self.times[upper - 1] + rise * (here - low) / (high - low)

    def utilizations(self, rate: float) -> dict[str, float]:
        """Returns the `utilization.KIND` metrics of the rack's devices at a rate."""
        figures = _at(self.system, self.alone, 3600 * rate).figures
        kinds = {
            name: name.partition(".")[2] for name in figures if name.startswith("utilization.")
        }
        return {f"utilization.{self.names.get(k, k)}": figures[name] for name, k in kinds.items()}


def rack_curve(system: System[Any], scenario: StorageScenario) -> RackCurve:
    names = system.rack_alone(scenario)[1]
    return _curve(system, without_the_flow(system, scenario), tuple(names.items()))


@lru_cache(maxsize=64)
def _curve(
    system: System[Any], alone: StorageScenario, names: tuple[tuple[str, str], ...]
) -> RackCurve:
    alone = alone.replace(system.derived(alone))
    capacity, device = estimator_of(system, alone).capacity(alone, False)
    flat_out = _at(system, alone, 5 * capacity)
    most = flat_out.figures["throughput"]
    times = [_at(system, alone, load * most).figures["retrieval_time"] for load in _LOADS]
    renamed = dict(names)
    device = renamed.get(device, device)
    return RackCurve(system, alone, renamed, most / 3600, device, times, flat_out.warnings)


def _at(system: System[Any], alone: StorageScenario, rate: float) -> Estimate:
    rate = min(max(rate, 0.001), 1e9)
    window = min(max(_PER_WINDOW * system.equipment(alone).stores / rate, 0.001), 1e6)
    scenario = alone.replace({"demand.rate": rate, "demand.window_hours": window})
    return estimator_of(system, scenario).estimate(scenario, False)
