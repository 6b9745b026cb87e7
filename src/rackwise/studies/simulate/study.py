"""Replicated simulation of one scenario."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any

from rackwise.engine.policy import Policy
from rackwise.results.result import Result
from rackwise.results.service import cycle_time_warnings
from rackwise.scenario.base import Scenario
from rackwise.studies.costs import costs_of
from rackwise.studies.execution.workers import Workers
from rackwise.studies.policies.choosing import UserPolicies, choose_policies, user_policies
from rackwise.studies.resolve import check_scenario, resolve
from rackwise.studies.simulate.precision import precision_warnings
from rackwise.studies.simulate.replay import simulate_replay
from rackwise.studies.simulate.replication import Replication
from rackwise.studies.simulate.runs import Progress, Runs
from rackwise.studies.simulate.steady_state import simulate_steady_state
from rackwise.studies.tracing import check_record, trace_file
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike, Paths, check_distinct
from rackwise.systems.protocol import System, chosen_rules
from rackwise.systems.registry import as_needed_by, system_of
from rackwise.systems.workloads.replayed import Replayed


def simulate(
    scenario: Scenario,
    *,
    orders: Paths | None = None,
    policies: Iterable[Policy | type[Policy]] = (),
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    store: PathLike | None = None,
    trace: PathLike | None = None,
    order_log: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulates the scenario `run.replications` times.

    Args:
        orders: An order file, in place of the scenario's demand.
        policies: Your own policy objects. Each takes the decision of its base class.
        plugins: Python files with policy classes that the scenario names.
        jobs: The number of processes. By default all cores, once the work is worth them.
        executor: Any `concurrent.futures` executor, in place of those processes.
        store: A folder that keeps each finished run, and from which a study resumes.
        trace: A .csv or .parquet file for every step of the first replication.
        order_log: A .csv or .parquet file for the times of each order of the first replication.
            It needs workstations, or a picking floor.
        progress: Is called often, with the name of a stage and the share of it that is done.
    """
    scenario = check_scenario(scenario, orders, "simulate")
    system = system_of(scenario)
    own_policies = user_policies(system.decisions, policies, plugins)
    with Workers(jobs, executor, store) as workers:
        tell = progress or (lambda stage, share: None)
        return simulate_on(
            system,
            scenario,
            workers,
            own_policies,
            trace,
            tell,
            with_advice=True,
            order_log=order_log,
        )


def simulate_on(
    system: System[Any],
    scenario: Scenario,
    workers: Workers,
    own_policies: UserPolicies,
    trace: PathLike | None,
    tell: Progress,
    with_advice: bool = False,
    order_log: PathLike | None = None,
) -> Result:
    """Simulates as part of a larger study. Advice on an overloaded replay costs further runs."""
    system = as_needed_by(scenario, system)
    scenario, warnings = resolve(system, scenario)
    decisions = system.decisions
    choices, unused = choose_policies(decisions, chosen_rules(decisions, scenario), own_policies)
    if workers.store and any(choice.fingerprint is None for choice in choices.values()):
        warnings.append(
            "A policy depends on something that cannot be compared between runs, such as an open"
            " file, a generator, globals() or eval. Its runs are not kept in the store."
        )
    scenario = scenario.replace({d.setting: choices[d.key].name for d in decisions})
    model: Replication[Any] = Replication(system, scenario, system.workload(scenario), choices)
    is_replay = isinstance(model.workload, Replayed)
    check_distinct(trace, *scenario.input_files())
    log = None if order_log is None else _checked_log(Path(order_log), model, trace)
    with trace_file(None if trace is None else Path(trace)) as trace_path:
        runs = Runs(workers, own_policies, trace_path, log, tell)
        if is_replay:
            result = simulate_replay(model, runs, with_advice)
        else:
            result = simulate_steady_state(model, runs)
    if is_replay or not result.overloaded:
        warnings += precision_warnings(result.scenario.run, result.metrics)
    warnings += cycle_time_warnings(result.scenario, result.metrics)
    return replace(
        result,
        metrics={**result.metrics, **costs_of(scenario, model.equipment, result.metrics)},
        warnings=(*result.warnings, *warnings, *unused),
    )


def _checked_log(order_log: Path, model: Replication[Any], trace: PathLike | None) -> Path:
    if not model.workload.books_orders:
        raise InputError(
            "An order log needs a model that follows whole orders. Add [workstations] to a storage"
            " system, or simulate a picking floor."
        )
    check_distinct(order_log, trace, *model.scenario.input_files())
    check_record(order_log, "an order log")
    return order_log
