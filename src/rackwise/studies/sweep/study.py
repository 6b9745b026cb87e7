"""One scenario at many settings, on common random numbers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from typing import Any

from rackwise.engine.policy import Policy
from rackwise.results.result import Metric
from rackwise.results.sweep import PointTable, Sweep
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import as_toml, flatten, settings_of
from rackwise.scenario.units import convert
from rackwise.studies.execution.workers import Workers
from rackwise.studies.policies.choosing import UserPolicies, user_policies
from rackwise.studies.resolve import check_scenario
from rackwise.studies.simulate.precision import first_replications
from rackwise.studies.simulate.runs import Progress
from rackwise.studies.simulate.study import simulate_on
from rackwise.studies.statistics import difference
from rackwise.studies.sweep.evaluation import Estimates, Evaluation, evaluate
from rackwise.studies.sweep.limit import check_runs
from rackwise.studies.sweep.points import Settings, points_of
from rackwise.support.errors import InputError, did_you_mean
from rackwise.support.files import PathLike, Paths
from rackwise.systems.protocol import Decision, System
from rackwise.systems.registry import system_of, with_flow
from rackwise.systems.workloads.replay import reading_once

_METHODS = {"simulation": "simulation", "simulate": "simulation", "estimate": "estimate"}
_ESTIMATES_AT_ONCE = 100


def sweep(
    scenario: Scenario,
    vary: Any,
    *,
    method: str = "simulation",
    baseline: Mapping[str, Any] | None = None,
    published: bool = False,
    orders: Paths | None = None,
    policies: Iterable[Policy | type[Policy]] = (),
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    store: PathLike | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Simulates or estimates the scenario at each of many settings.

    Args:
        vary: For each dotted key a list, a range, or a dict with min, max and step; all their
            combinations are the points. Or a table with a point in each row: a file, a data frame
            or a list of dicts.
        method: "simulation" or "estimate".
        baseline: Settings that pick the point from which differences are taken. By default it is
            the first that works.
        published: Estimate with the paper's model.
        policies: As for `simulate`. But if an object's key is varied, each point chooses by name.
        orders, plugins, jobs, executor, store, progress: As for `simulate`.
    """
    scenario = check_scenario(scenario, orders, "sweep")
    if method not in _METHODS:
        hint = did_you_mean(str(method), _METHODS)
        raise InputError(f'"{method}" is no method.{hint} Choose simulation or estimate.')
    if published and method != "estimate":
        raise InputError("--published is an estimate. Add --method estimate.")
    points, notes = points_of(scenario, vary)
    if scenario.demand.orders and "demand.rate" in points[0]:
        raise InputError("demand.rate would displace the order file. Vary demand.growth instead.")
    if method != "estimate":
        check_runs(len(points) * first_replications(scenario.run))
        check_runs(sum(_replications(scenario, point) for point in points))
    system, tell = system_of(scenario), progress or (lambda stage, share: None)
    if any(key.startswith("workstations.") for key in flatten(points[0])):
        system = with_flow(system.storage_system)
    own_policies = user_policies(
        system.decisions, policies, plugins, _varied_rules(system.decisions, points)
    )
    if method == "estimate" and own_policies.objects:
        notes = [*notes, "An estimate cannot model a policy object, and leaves it out. Simulate."]
    table = PointTable(points, system.keys.fleet)
    with Workers(jobs, executor, store) as workers, reading_once():

        def evaluations(some: Sequence[Settings]) -> Iterator[Evaluation]:
            def pulse(*_: object) -> None:
                tell("Sweeping", len(table) / len(points))

            if method == "estimate":
                return _estimates(system, scenario, some, published, own_policies, workers, pulse)
            study = partial(
                simulate_on,
                system,
                workers=workers,
                own_policies=own_policies,
                trace=None,
                tell=pulse,
            )
            return workers.each(partial(evaluate, system, study, scenario), some, pulse)

        chosen = None if baseline is None else _find(scenario, points, baseline)
        [reference] = [None] if chosen is None else evaluations([points[chosen]])
        if reference and reference.error:
            raise InputError(f"The baseline failed: {reference.error}")
        for found in evaluations(points):
            if reference is None and not found.error:
                chosen, reference = len(table), found
            differences = _differences(found, reference) if reference else {}
            table.add(found.fleet, found.metrics, differences, _facts(found))
    if chosen is None:
        raise InputError(f"No point of the sweep works. The first fails with: {table[0].error}")
    return Sweep(_METHODS[method], scenario, table, chosen, (*notes, *table.summary()), published)


def _varied_rules(decisions: Sequence[Decision], points: Sequence[Settings]) -> dict[str, set[str]]:
    names: dict[str, set[str]] = {}
    for point in points:
        for decision in decisions:
            if decision.setting in point:
                names.setdefault(decision.key, set()).add(str(point[decision.setting]))
    return names


def _replications(scenario: Scenario, point: Settings) -> int:
    count = point.get("run.replications")
    return count if isinstance(count, int) else first_replications(scenario.run)


def _estimates(
    system: System[Any],
    scenario: Scenario,
    points: Sequence[Settings],
    published: bool,
    own_policies: UserPolicies,
    workers: Workers,
    pulse: Any,
) -> Iterator[Evaluation]:
    def work(start: int) -> list[Evaluation]:
        piece = Estimates(
            system,
            scenario,
            points[start : start + _ESTIMATES_AT_ONCE],
            published,
            own_policies.names,
        )
        return workers.run([piece], pulse, here=piece.reads_a_file)[0]

    for found in workers.each(work, range(0, len(points), _ESTIMATES_AT_ONCE), pulse):
        yield from found


def _find(scenario: Scenario, points: Sequence[Settings], wanted: Settings) -> int:
    known = settings_of(type(scenario))

    def plain(key: str, value: Any) -> Any:
        with suppress(ValueError):
            if key in known and known[key].unit and isinstance(value, str):
                return convert(value, known[key].unit)
        return value

    values = {key: plain(key, value) for key, value in wanted.items()}
    for at, point in enumerate(points):
        if all(key in point and plain(key, point[key]) == value for key, value in values.items()):
            return at
    named, first = (
        ", ".join(f"{key} = {as_toml(each.get(key))}" for key in wanted)
        for each in (wanted, points[0])
    )
    raise InputError(f"No point has {named}, so it cannot be the baseline. The first has {first}.")


def _differences(found: Evaluation, baseline: Evaluation) -> dict[str, Metric]:
    return {
        name: difference(metric, baseline.metrics[name])
        for name, metric in found.metrics.items()
        if name in baseline.metrics
    }


def _facts(found: Evaluation) -> tuple[str | None, str, bool, tuple[str, ...]]:
    return found.error, found.bottleneck, found.overloaded, tuple(found.warnings)
