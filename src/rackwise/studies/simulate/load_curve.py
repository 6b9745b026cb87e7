"""The time of a request against the load: an estimated curve, and short simulations beside it."""

from collections.abc import Iterator
from contextlib import suppress

from rackwise.results.result import Metric, Result
from rackwise.studies.estimate.alternatives import steady
from rackwise.studies.execution.processes import Report
from rackwise.studies.execution.workers import Workers
from rackwise.studies.simulate.runs import Origin
from rackwise.studies.simulate.study import simulate_on
from rackwise.support.errors import InputError
from rackwise.systems.protocol import estimator_of
from rackwise.systems.registry import system_of

_ESTIMATED = (0.05, 0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.94, 0.97, 1.0, 1.03)
_SIMULATED = (0.3, 0.6, 0.8, 0.95)
_LEAST_RATE, _MOST_RATE = 0.001, 1e6  # A scenario takes no rate outside these.
_MOST_RETRIEVALS, _REPLICATIONS = 10_000, 4


def estimated_curve(
    result: Result, capacity: float, report: Report
) -> Iterator[tuple[float, float]]:
    """Yields rates up to the capacity, each with the estimated time of a request."""
    estimator = estimator_of(system := system_of(result.scenario), result.scenario)
    time = system.workload(result.scenario).measures.time
    for share in _usable(_ESTIMATED, capacity):
        report(share)
        found = estimator.estimate(steady(result, share * capacity), bool(result.published))
        if time in found.figures:
            yield share * capacity, found.figures[time]


def simulated_points(
    result: Result, origin: Origin, capacity: float, report: Report
) -> Iterator[tuple[float, Metric]]:
    """Yields a few rates with their simulated times, and leaves out those that overload.

    No run is much longer than one of the result's own. A stock that drifts has no such points.
    """
    if steady(result, _LEAST_RATE).inbound_rate is not None:
        return
    retrievals = min(max(result.metrics["retrievals.finished"].value / 2, 500), _MOST_RETRIEVALS)
    with Workers(1) as workers:
        for share in _usable(_SIMULATED, capacity):
            hours = max(retrievals / (share * capacity), 2.0)
            run = {"hours": hours, "warmup_hours": hours / 4, "replications": _REPLICATIONS}
            with suppress(InputError):  # A rule may need the order file, or the run be too long.
                scenario = steady(result, share * capacity)
                scenario = scenario.replace({"run": run | {"precision": None}})
                found = simulate_on(
                    origin.model.system,
                    scenario,
                    workers,
                    origin.own_policies,
                    None,
                    lambda *_: report(0.0),
                )
                if (time := origin.model.workload.measures.time) in found.metrics:
                    yield share * capacity, found.metrics[time]


def _usable(shares: tuple[float, ...], capacity: float) -> list[float]:
    return [share for share in shares if _LEAST_RATE <= share * capacity <= _MOST_RATE]
