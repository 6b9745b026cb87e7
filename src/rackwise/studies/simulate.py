"""Replicated simulation of one scenario."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from rackwise.engine.events import is_compiled
from rackwise.engine.policy import Policy
from rackwise.results.result import Metric, Result
from rackwise.scenario.base import Scenario
from rackwise.studies import diagnosis, peak
from rackwise.studies.control import Offer, choose_policies, offer_of
from rackwise.studies.costs import cost_metrics
from rackwise.studies.estimate import estimate_resolved
from rackwise.studies.precision import first_replications, precision_warnings, replications_needed
from rackwise.studies.remedies import advice, try_remedies
from rackwise.studies.replay import prepare_baskets, prepare_replay, read_order_file
from rackwise.studies.replication import PERCENTILES, Outcome, Replication
from rackwise.studies.resolve import check_scenario, resolve, stock_per_aisle, window_of
from rackwise.studies.statistics import summarise
from rackwise.studies.tracing import trace_file
from rackwise.studies.tuning import tuned
from rackwise.studies.warmup import find_warmup
from rackwise.studies.workers import Workers
from rackwise.support.files import PathLike, check_distinct
from rackwise.systems.registry import find_system
from rackwise.systems.skus import made_up_skus, ordered_skus

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

Progress = Callable[[str, float], object]

_CYCLE_TIMES = (
    *("retrieval_time", "retrieval_time_p95", "retrieval_time_max"),
    *("storage_time", "storage_time_max", "longest_wait", "longest_wait_cycles"),
    *("lateness", "lateness_max", "late_ratio", "operating_cost", "postponed_ratio"),
)
_LEADING = (
    *("throughput", "peak_throughput", "worst_hour_time", "worst_hour_storage_time"),
    *("cycle_time", "travel_time", "dual_cycle_time"),
    *("conflict_wait", "sequence_wait", "lift_wait", "lift_time"),
    *(*_CYCLE_TIMES, "stock_wait", "utilization"),
)


class Origin(NamedTuple):
    """What it takes to run more of a result's simulation, for its report."""

    model: Replication
    offer: Offer


def simulate(
    scenario: Scenario,
    *,
    orders: PathLike | None = None,
    policies: Iterable[Policy | type[Policy]] = (),
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    store: PathLike | None = None,
    trace: PathLike | None = None,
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
        progress: Is called often, with the name of a stage and the share of it that is done.
    """
    scenario = check_scenario(scenario, orders, "simulate")
    offer = offer_of(find_system(scenario.system).decisions, policies, plugins)
    with Workers(jobs, executor, store) as workers:
        tell = progress or (lambda stage, share: None)
        return simulate_on(scenario, workers, offer, trace, tell, with_advice=True)


def simulate_on(
    scenario: Scenario,
    workers: Workers,
    offer: Offer,
    trace: PathLike | None,
    tell: Progress,
    with_advice: bool = False,
) -> Result:
    """Simulates as part of a larger study. Advice on an overloaded replay costs further runs."""
    system = find_system(scenario.system)
    scenario, warnings = resolve(scenario, system)
    choices, unused = choose_policies(system.decisions, scenario.to_dict()["control"], offer)
    if workers.store and any(choice.fingerprint is None for choice in choices.values()):
        warnings.append(
            "A policy depends on something that cannot be compared between runs, such as an open"
            " file, a generator, globals() or eval. Its runs are not kept in the store."
        )
    scenario = scenario.replace({f"control.{key}": choice.name for key, choice in choices.items()})
    equipment = system.equipment(scenario)
    first = Replication(scenario, 0, stock_per_aisle(scenario, equipment), choices)
    check_distinct(trace, scenario.demand.orders)
    with trace_file(None if trace is None else Path(trace)) as trace_path:
        runs = _Runs(workers, offer, trace_path, tell)
        if scenario.demand.kind == "orders":
            result = _replay(first, runs, with_advice)
        else:
            stock = equipment.stores * first.stock_per_aisle
            skus = made_up_skus(scenario.demand, equipment.slots if window_of(scenario) else stock)
            result = _steady_state(replace(first, skus=skus), runs)
    if not result.overloaded or scenario.demand.kind == "orders":
        warnings += precision_warnings(result.scenario.run, result.metrics)
    return replace(
        result,
        metrics={**result.metrics, **cost_metrics(scenario.cost, equipment)},
        warnings=(*result.warnings, *warnings, *unused),
    )


@dataclass(frozen=True)
class _Runs:
    workers: Workers
    offer: Offer
    trace: Path | None
    tell: Progress

    def tuned(self, model: Replication) -> tuple[Replication, list[str]]:
        return tuned(model, self.workers, partial(self.tell, "Finding the weights"))

    def pilot(self, model: Replication) -> Outcome:
        return self.workers.run([model], partial(self.tell, "Finding the warm-up"))[0]

    def trials(self, models: Sequence[Replication]) -> list[Outcome]:
        return self.workers.run(models, partial(self.tell, "Trying what helps"))

    def measured(self, model: Replication) -> tuple[Scenario, list[Outcome]]:
        """The scenario, with as many replications as it took; and their outcomes."""
        scenario, report = model.scenario, partial(self.tell, "Simulating")
        wanted = first_replications(scenario.run)
        # A trace is written here, since a worker may not share this disk.
        outcomes = self.workers.run(
            [replace(model, trace=self.trace)] * bool(self.trace), report, here=True
        )
        while True:
            pieces = [replace(model, number=number) for number in range(len(outcomes), wanted)]
            outcomes += self.workers.run(pieces, report)
            if scenario.run.precision is None:
                return scenario, outcomes
            if not diagnosis.backlog_grows(scenario, outcomes):
                wanted = replications_needed(scenario.run, wanted, _metrics(outcomes))
            if wanted == len(outcomes):
                return scenario.replace({"run.replications": wanted}), outcomes

    def result(
        self,
        model: Replication,
        outcomes: Sequence[Outcome],
        metrics: dict[str, Metric],
        bottleneck: str,
        overloaded: bool,
        warnings: Sequence[str],
    ) -> Result:
        means = map(fmean, zip(*(outcome.percentiles for outcome in outcomes), strict=True))
        percentiles = dict(zip(map(str, PERCENTILES), means, strict=True))
        return Result(
            method="simulation",
            compiled=is_compiled(),
            scenario=model.scenario,
            metrics=metrics,
            bottleneck=bottleneck,
            overloaded=overloaded,
            warnings=tuple(warnings),
            percentiles=percentiles if "retrieval_time" in metrics else None,
            _origin=Origin(model, self.offer),
        )


def _steady_state(model: Replication, runs: _Runs) -> Result:
    model, notes = runs.tuned(model)
    warmup = find_warmup(model, runs.pilot)
    scenario = model.scenario.replace({f"run.warmup_{warmup.unit}": warmup.length})
    scenario, outcomes = runs.measured(replace(model, scenario=scenario))
    metrics = _metrics(outcomes)
    overloaded = diagnosis.backlog_grows(scenario, outcomes)
    if overloaded:
        warnings = diagnosis.overload_warnings(scenario, metrics)
        metrics = {name: metric for name, metric in metrics.items() if name not in _CYCLE_TIMES}
    else:
        warnings = diagnosis.limit_warnings(scenario, metrics)
        warnings += warmup.warnings
    system, figures = find_system(scenario.system), _values(metrics)
    warnings += [*notes, *system.remarks(scenario, figures)]
    bottleneck = system.bottleneck(figures, diagnosis.bottleneck(metrics))
    model = replace(model, scenario=scenario)
    return replace(
        runs.result(model, outcomes, metrics, bottleneck, overloaded, warnings),
        warmup={warmup.unit: warmup.length, "method": warmup.method},
        estimate=estimate_resolved(scenario, published=False),
    )


def _replay(model: Replication, runs: _Runs, with_advice: bool) -> Result:
    scenario = model.scenario
    runs.tell("Reading the orders", 0.0)
    orders = read_order_file(scenario.demand)
    system = find_system(scenario.system)
    learnt, remarks = system.learn(scenario, orders)
    if system.serves_whole_orders:
        replay = prepare_baskets(orders, scenario.demand)
    else:
        replay = prepare_replay(orders, scenario.demand, system.keeps_orders_together)
    stocked = partial(_stocked, orders)
    model = stocked(replace(model, scenario=scenario.replace(learnt), replay=replay))
    model, notes = runs.tuned(model)
    scenario, outcomes = runs.measured(model)
    model, metrics = replace(model, scenario=scenario), _metrics(outcomes)
    hour, overloaded = peak.typical_worst_hour(outcomes), peak.is_overloaded(scenario, metrics)
    figures = {**_values(metrics), **hour["shares"]}
    cause = peak.cause_of(scenario, hour, figures)
    worst_hour = peak.described(hour, cause, orders, replay.origin)
    warnings = list(peak.warnings_on(scenario, metrics, worst_hour, hour["shares"]))
    if overloaded and with_advice:
        worst_hour["trials"] = try_remedies(model, outcomes, hour, cause, stocked, runs.trials)
        warnings.insert(1, advice(worst_hour["trials"]))
    warnings += [*remarks, *orders.notes, *notes, *system.remarks(scenario, figures)]
    return replace(
        runs.result(model, outcomes, metrics, cause, overloaded, warnings),
        orders=orders.summary(),
        hourly=peak.hourly_rows(orders, replay.origin, outcomes),
        worst_hour=worst_hour,
    )


def _stocked(orders: "OrderLines", model: Replication) -> Replication:
    """Returns the model with the file's SKUs dealt to the loads of its rack."""
    scenario, system = model.scenario, find_system(model.scenario.system)
    if system.serves_whole_orders:
        return model
    equipment = system.equipment(scenario)
    per_aisle = stock_per_aisle(scenario, equipment)
    stock, families = equipment.stores * per_aisle, system.families(scenario)
    skus = ordered_skus(orders, scenario.demand, stock, families)
    return replace(model, stock_per_aisle=per_aisle, skus=skus)


def _values(metrics: Mapping[str, Metric]) -> dict[str, float]:
    return {name: metric.value for name, metric in metrics.items()}


def _metrics(outcomes: Sequence[Outcome]) -> dict[str, Metric]:
    """Each figure that every replication has, the leading ones first."""

    def rank(name: str) -> int:
        family = name.partition(".")[0]
        return _LEADING.index(family) if family in _LEADING else len(_LEADING)

    return {
        name: summarise([outcome.figures[name][0] for outcome in outcomes], unit)
        for name, (_, unit) in sorted(outcomes[0].figures.items(), key=lambda item: rank(item[0]))
        if all(name in outcome.figures for outcome in outcomes)
    }
