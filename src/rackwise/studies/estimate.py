"""The queueing estimate of one scenario."""

from collections.abc import Iterable, Mapping, Sequence

from rackwise.engine.events import is_compiled
from rackwise.orders.busiest import busiest_hour
from rackwise.results.result import Metric, Result
from rackwise.scenario.base import Scenario
from rackwise.studies.control import check_names, choose_policies, offer_of
from rackwise.studies.costs import cost_metrics
from rackwise.studies.replay import read_order_file
from rackwise.studies.resolve import check_scenario, resolve
from rackwise.support.files import PathLike
from rackwise.systems.registry import find_system


def estimate(
    scenario: Scenario,
    *,
    published: bool = False,
    orders: PathLike | None = None,
    plugins: Iterable[PathLike] = (),
) -> Result:
    """Estimates the steady state.

    Args:
        published: Use the paper's model as its tables were computed, in place of our own.
        orders: An order file. Its busiest hour takes the place of the scenario's rate.
        plugins: Python files with policy classes that the scenario names.
    """
    scenario = check_scenario(scenario, orders, "estimate")
    decisions = find_system(scenario.system).decisions
    offer = offer_of(decisions, (), plugins)
    choose_policies(decisions, scenario.to_dict()["control"], offer)
    return estimate_named(scenario, published, offer.names)


def estimate_named(scenario: Scenario, published: bool, own: Mapping[str, Sequence[str]]) -> Result:
    """Of a user's `own` policies, an estimate needs only the names."""
    system = find_system(scenario.system)
    scenario, warnings = resolve(scenario, system)
    check_names(system.decisions, scenario.to_dict()["control"], own)
    if scenario.demand.kind == "orders":
        scenario, notes = _at_the_peak(scenario)
        warnings += notes
    return estimate_resolved(scenario, published, warnings)


def estimate_resolved(scenario: Scenario, published: bool, caveats: Iterable[str] = ()) -> Result:
    system = find_system(scenario.system)
    found = system.estimate(scenario, published)
    capacity, bottleneck = system.capacity(scenario, published)
    metrics = {name: Metric(value, None, unit) for name, (value, unit) in found.figures.items()}
    metrics = {
        "throughput": metrics["throughput"],
        "capacity": Metric(capacity, None, "1/h"),
    } | metrics
    demand, warnings = scenario.demand, []
    rate = demand.grown_rate
    if found.overloaded:
        warnings.append(
            f"The system is overloaded: of {rate:,.0f} {system.requests} an hour, it can finish"
            f" {metrics['throughput'].value:,.0f}. Bottleneck: {bottleneck}. There is no steady"
            " state, so no cycle times are given."
        )
    elif rate > 1.001 * capacity:
        warnings.append(
            f"The rate is above the capacity of {capacity:,.0f} an hour, at which the {bottleneck}"
            f" would be {demand.max_utilization:.0%} busy. Cycle times rise steeply from there, and"
            " are less certain."
        )
    if demand.has_due_times:
        warnings.append("The estimate cannot model due times and gives no lateness.")
    on_capacity = system.capacity_warnings(scenario, capacity, published)
    return Result(
        method="estimate",
        compiled=is_compiled(),
        scenario=scenario,
        metrics=metrics | cost_metrics(scenario.cost, system.equipment(scenario)),
        bottleneck=bottleneck,
        overloaded=found.overloaded,
        warnings=(*warnings, *found.warnings, *on_capacity, *caveats),
        published=published,
        policy=found.policy,
    )


def _at_the_peak(scenario: Scenario) -> tuple[Scenario, list[str]]:
    orders = read_order_file(scenario.demand)
    system = find_system(scenario.system)
    peak = busiest_hour(orders, system.serves_whole_orders)
    learnt, notes = system.learn(scenario, orders)
    kind = "orders" if system.serves_whole_orders else "lines"
    note = (
        f"The estimate cannot model an order file. It takes the busiest hour, {peak:,} {kind}, as a"
        " steady rate. Simulate to see whether a backlog from that peak is worked off in time."
    )
    changes = {"demand.rate": peak, "demand.skus": None, **learnt}
    return scenario.replace(changes), [note, *notes, *orders.notes]
