"""The queueing estimate of one scenario."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rackwise.engine.events import is_compiled
from rackwise.orders.busiest import busiest_hour
from rackwise.results.result import Result, plain_metrics
from rackwise.scenario.base import Scenario
from rackwise.studies.costs import costs_of
from rackwise.studies.policies.choosing import check_names, choose_policies, user_policies
from rackwise.studies.resolve import check_scenario, resolve
from rackwise.support.files import PathLike, Paths
from rackwise.systems.protocol import System, chosen_rules, estimator_of
from rackwise.systems.registry import as_needed_by, system_of
from rackwise.systems.workloads.replay import read_order_file
from rackwise.systems.workloads.replayed import Replayed

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


def estimate(
    scenario: Scenario,
    *,
    published: bool = False,
    orders: Paths | None = None,
    plugins: Iterable[PathLike] = (),
) -> Result:
    """Estimates the steady state.

    Args:
        published: Use the paper's model as its tables were computed, in place of our own.
        orders: An order file. Its busiest hour takes the place of the scenario's rate.
        plugins: Python files with policy classes that the scenario names.
    """
    scenario = check_scenario(scenario, orders, "estimate")
    system = system_of(scenario)
    own_policies = user_policies(system.decisions, (), plugins)
    choose_policies(system.decisions, chosen_rules(system.decisions, scenario), own_policies)
    return estimate_named(system, scenario, published, own_policies.names)


def estimate_named(
    system: System[Any], scenario: Scenario, published: bool, own: Mapping[str, Sequence[str]]
) -> Result:
    """Estimates a scenario that may name a user's `own` policies. It needs only their names."""
    system = as_needed_by(scenario, system)
    scenario, warnings = resolve(system, scenario)
    check_names(system.decisions, chosen_rules(system.decisions, scenario), own)
    if not isinstance(workload := system.workload(scenario), Replayed):
        return estimate_resolved(system, scenario, published, warnings)
    orders = read_order_file(scenario.demand)
    at_the_peak, on_the_file = _at_the_peak(scenario, workload, orders)
    result = estimate_resolved(system, at_the_peak, published, [*warnings, *on_the_file])
    if not workload.books_orders:
        return result
    # Wages follow the shifts and the file's mean work, not the busiest hour.
    metrics = dict(result.metrics)
    if "decanters" in metrics:
        usual = workload.with_orders(scenario, orders).working_rate(scenario)
        share = usual / metrics["line_throughput"].value
        metrics |= plain_metrics({"decanters": share * metrics["decanters"].value})
    metrics |= costs_of(scenario, system.equipment(scenario), metrics)
    return replace(result, metrics=metrics, _may_wait=scenario.has_due_times)


def estimate_resolved(
    system: System[Any], scenario: Scenario, published: bool, on_settings: Iterable[str] = ()
) -> Result:
    """Estimates a scenario that has no value open. The warnings `on_settings` come last."""
    estimator = estimator_of(system, scenario)
    found = estimator.estimate(scenario, published)
    capacity, bottleneck = estimator.capacity(scenario, published)
    requests, throughput, _, _ = system.workload(scenario).measures
    leading = {throughput: found.figures[throughput], "capacity": capacity}
    metrics = plain_metrics({**leading, **found.figures})
    demand, warnings = scenario.demand, []
    rate = demand.grown_rate
    if found.overloaded:
        warnings.append(
            f"The system is overloaded: of {rate:,.0f} {requests} an hour, it can finish"
            f" {metrics[throughput].value:,.0f}. Bottleneck: {bottleneck}. There is no steady"
            " state, so no cycle times are given."
        )
    elif rate > 1.001 * capacity:
        share = f"{demand.max_utilization:.0%}"
        meaning = f"at which the {bottleneck} would be {share} busy"
        if scenario.has_workstations:
            meaning = f"which is {share} of the most that the warehouse can do"
        warnings.append(
            f"The rate is above the capacity of {capacity:,.0f} an hour, {meaning}. Cycle times"
            " rise"
            " steeply from there, and are less certain."
        )
    on_load = tuple(warnings)
    if scenario.has_due_times:
        warnings.append("The estimate cannot model due times and gives no lateness.")
    if (inbound := scenario.inbound_rate) is not None:
        warnings.append(
            "The estimate cannot model demand.storage_rate. It takes as many storages as"
            f" retrievals, {rate:,.0f} an hour in place of {inbound:,.0f}, and a stock that stays"
            " as it is. Simulate."
        )
    warnings += found.warnings
    if estimator.capacity_warnings:
        warnings += estimator.capacity_warnings(scenario, capacity, published)
    return Result(
        method="estimate",
        compiled=is_compiled(),
        scenario=scenario,
        metrics=metrics | costs_of(scenario, system.equipment(scenario), metrics),
        bottleneck=bottleneck,
        overloaded=found.overloaded,
        warnings=(*warnings, *on_settings),
        published=published,
        policy=found.policy,
        _on_load=on_load,
    )


def _at_the_peak(
    scenario: Scenario, workload: Replayed, orders: "OrderLines"
) -> tuple[Scenario, list[str]]:
    peak = busiest_hour(orders, workload.counts_orders)
    learnt, on_the_file = workload.learn(scenario, orders)
    kind = "orders" if workload.counts_orders else "lines"
    at_the_peak = (
        f"The estimate cannot model an order file. It takes the busiest hour, {peak:,} {kind}, as a"
        " steady rate. Simulate to see whether a backlog from that peak is worked off in time."
    )
    changes = {"demand.rate": peak, "demand.skus": None, **learnt}
    if scenario.shifts_in_force:  # The busiest hour is taken to be a working one.
        changes["shifts"] = None
    if scenario.replace(learnt).replays_inbound:
        at_the_peak += " It takes as many storages as retrievals, whatever the inbound rows are."
        changes["demand.storage_rate"] = None
    return scenario.replace(changes), [at_the_peak, *on_the_file, *orders.notes]
