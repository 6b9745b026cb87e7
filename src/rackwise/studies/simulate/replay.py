"""Simulating an order file."""

from dataclasses import replace

from rackwise.results.result import Result, values_of
from rackwise.results.service import falls_behind
from rackwise.studies.simulate import peak
from rackwise.studies.simulate.course import hourly_rows
from rackwise.studies.simulate.order_log import write_order_log
from rackwise.studies.simulate.remedies import advice, try_remedies
from rackwise.studies.simulate.replication import Replication
from rackwise.studies.simulate.runs import Runs, metrics_of
from rackwise.systems.workloads.one_way import suited_to
from rackwise.systems.workloads.replay import read_order_file
from rackwise.systems.workloads.replayed import Replayed


def simulate_replay(model: Replication[Replayed], runs: Runs, with_advice: bool) -> Result:
    """Replays the file, judges it by its worst hour, and may try what would help that hour."""
    runs.tell("Reading the orders", 0.0)
    orders = read_order_file(model.scenario.demand)

    def stocked(trial: Replication[Replayed]) -> Replication[Replayed]:
        workload = trial.workload.stocked(trial.scenario, trial.equipment, orders)
        return replace(trial, workload=workload)

    learnt, on_the_file = model.workload.learn(model.scenario, orders)
    workload = suited_to(model.workload, model.scenario, orders).with_orders(model.scenario, orders)
    model = stocked(replace(model, scenario=model.scenario.replace(learnt), workload=workload))
    model, on_tuning = runs.tuned(model)
    model, outcomes = runs.measured(model)
    scenario, metrics, origin = model.scenario, metrics_of(outcomes), workload.replay.origin
    hour, overloaded = peak.typical_worst_hour(outcomes), falls_behind(scenario, metrics)
    figures = {**values_of(metrics), **hour["shares"]}
    device, own = model.system.diagnose(scenario, figures, peak.limiting_device(hour))
    cause = peak.wait_to_blame(hour) or device
    worst_hour = peak.described(hour, cause, orders, origin)
    warnings = list(peak.warnings_on(model, metrics, worst_hour, hour["shares"]))
    if overloaded and with_advice:
        worst_hour["trials"] = try_remedies(model, outcomes, hour, cause, stocked, runs.trials)
        warnings.insert(1, advice(worst_hour["trials"]))
    warnings += [
        *on_the_file,
        *workload.due_time_warnings(scenario),
        *orders.notes,
        *on_tuning,
        *own,
    ]
    if runs.order_log:
        write_order_log(outcomes[0], orders.order_names(), runs.order_log)
    return replace(
        runs.result(model, outcomes, metrics, cause, overloaded, warnings),
        orders=orders.summary(),
        hourly=hourly_rows(model, orders, outcomes),
        worst_hour=worst_hour,
    )
