"""Simulating the steady state at a rate, or with a backlog."""

from dataclasses import replace

from rackwise.results.metrics import Role, has_role
from rackwise.results.result import Result, values_of
from rackwise.studies.estimate.study import estimate_resolved
from rackwise.studies.simulate import diagnosis
from rackwise.studies.simulate.course import daily_rows
from rackwise.studies.simulate.order_log import write_order_log
from rackwise.studies.simulate.peak import STOCK
from rackwise.studies.simulate.replication import Replication
from rackwise.studies.simulate.runs import Runs, metrics_of
from rackwise.studies.simulate.warmup import find_warmup
from rackwise.systems.workloads.steady import Steady


def simulate_steady_state(model: Replication[Steady], runs: Runs) -> Result:
    """Finds the warm-up, measures after it, and puts the estimate beside the figures."""
    model = replace(model, workload=model.workload.stocked(model.scenario, model.equipment))
    model, on_tuning = runs.tuned(model)
    warmup = find_warmup(model, runs.pilot)
    warmed = model.scenario.replace({f"run.warmup_{warmup.unit}": warmup.length})
    model, outcomes = runs.measured(replace(model, scenario=warmed))
    system, scenario, metrics = model.system, model.scenario, metrics_of(outcomes)
    bottleneck, own = system.diagnose(scenario, values_of(metrics), diagnosis.bottleneck(metrics))
    at_its_end = diagnosis.stock_limit_warnings(scenario, metrics)
    if overloaded := bool(at_its_end) or diagnosis.backlog_grows(model, outcomes):
        if at_its_end and not diagnosis.is_saturated(metrics):
            bottleneck, warnings = STOCK, at_its_end
        else:
            warnings = [*diagnosis.overload_warnings(model, metrics, bottleneck), *at_its_end]
        metrics = {name: each for name, each in metrics.items() if not has_role(name, Role.STEADY)}
    else:
        warnings = [*diagnosis.limit_warnings(model, metrics, bottleneck), *warmup.warnings]
    warnings += [*on_tuning, *own]
    if runs.order_log:
        write_order_log(outcomes[0], None, runs.order_log)
    return replace(
        runs.result(model, outcomes, metrics, bottleneck, overloaded, warnings),
        warmup={warmup.unit: warmup.length, "method": warmup.method},
        daily=daily_rows(model, outcomes),
        estimate=estimate_resolved(system, scenario, False) if system.estimator else None,
    )
