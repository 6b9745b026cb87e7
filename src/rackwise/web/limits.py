"""The limits on the size of a job, which are checked before it starts."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Brief
from rackwise.studies.design.options import read_options
from rackwise.studies.design.racks import RackChoices
from rackwise.studies.design.whole.contender import technologies_under
from rackwise.studies.design.whole.terms import Terms, is_for_a_warehouse
from rackwise.studies.estimate.study import estimate
from rackwise.studies.resolve import resolve
from rackwise.studies.sweep.points import points_of
from rackwise.support.errors import InputError
from rackwise.systems.registry import system_of
from rackwise.systems.workloads.replay import read_order_file

_MOST_RETRIEVALS, _MOST_REPLICATIONS, _MOST_RACKS = 200_000_000, 1000, 10_000
_MOST_POINTS = {"estimate": 10_000, "simulation": 200}
_ELSEWHERE = "Make it smaller, or run it from the command line."


def check_simulation(scenario: Scenario) -> None:
    _check_size(scenario, _rate_of(scenario))


def check_brief(brief: Brief) -> None:
    if is_for_a_warehouse(brief):  # Its search limits its own racks and runs.
        technologies_under(Terms(brief))
        return
    options, needs, _ = read_options(brief)
    if (racks := sum(RackChoices(o, needs).count for o in options if not o.excluded)) > _MOST_RACKS:
        raise InputError(f"The brief has {racks:,} racks. The app's limit is 10,000. {_ELSEWHERE}")
    for option in options:
        _check_size(option.base.replace({"demand.rate": needs.design_rate}), needs.design_rate)


def check_sweep(scenario: Scenario, vary: Mapping[str, Any], method: str) -> None:
    points, _ = points_of(scenario, vary)
    if len(points) > _MOST_POINTS[method]:
        raise InputError(
            f"The sweep has {len(points):,} points. The app's limit is {_MOST_POINTS[method]:,} for"
            f" {'an estimate' if method == 'estimate' else 'a simulation'}. {_ELSEWHERE}"
        )
    if method == "estimate":
        return
    sizes = []
    for point in points:
        with suppress(InputError):  # The sweep reports a point that is not valid, and goes on.
            changed = scenario.replace(point)
            sizes.append((changed, *_size_of(changed, _rate_of(changed))))
    for changed, runs, _each in sizes:
        _check_replications(changed, runs)
    if (retrievals := sum(runs * each for _, runs, each in sizes)) > _MOST_RETRIEVALS:
        raise InputError(
            f"The sweep has about {retrievals:,.0f} retrievals. The app's limit is 200 million."
            f" {_ELSEWHERE}"
        )


def _rate_of(scenario: Scenario) -> float:
    # With "max" and no estimate the size is not known, and only the limit on a job's time holds.
    if scenario.demand.kind == "max" and system_of(scenario).estimator:
        return estimate(scenario).metrics["throughput"].value
    return scenario.demand.grown_rate


def _size_of(scenario: Scenario, rate: float) -> tuple[int, float]:
    """Returns the most replications that a simulation may take, and the retrievals of each."""
    scenario = resolve(system_of(scenario), scenario)[0]
    run, demand = scenario.run, scenario.demand
    runs = max(run.replications, run.max_replications if run.precision else 0)
    if demand.orders:
        return runs, read_order_file(demand).frame.height * demand.growth
    hours = (run.hours or 0) + (run.warmup_hours or 0)
    return runs, rate * hours + (run.cycles or 0) + (run.warmup_cycles or 0)


def _check_size(scenario: Scenario, rate: float) -> None:
    runs, each = _size_of(scenario, rate)
    _check_replications(scenario, runs)
    if runs * each > _MOST_RETRIEVALS:
        raise InputError(
            f"With {_runs_key(scenario)} = {runs:,}, the job has about {runs * each:,.0f}"
            f" retrievals. The app's limit is 200 million. {_ELSEWHERE}"
        )


def _check_replications(scenario: Scenario, runs: int) -> None:
    if runs > _MOST_REPLICATIONS:
        raise InputError(
            f"{_runs_key(scenario)} = {runs:,} is above the app's limit of 1,000. {_ELSEWHERE}"
        )


def _runs_key(scenario: Scenario) -> str:
    return "run.max_replications" if scenario.run.precision else "run.replications"
