"""The report on a plan for a list of tasks."""

import shlex

from rackwise.report import result_charts, trace_charts
from rackwise.report.page import Page, assumptions_of, cards_of, present, source_of
from rackwise.report.scene import scene
from rackwise.report.words import device_label, figure, label
from rackwise.results.schedule import Schedule
from rackwise.studies.simulate.diagnosis import utilizations
from rackwise.support.durations import duration
from rackwise.support.tables import Table
from rackwise.systems.registry import find_system

_IDLE_TOO = "Means over all devices of a kind, those without a task included."


def page(plan: Schedule) -> Page:
    system, metrics, steps = find_system(plan.scenario.system), plan.metrics, plan.to_frame()
    late = sum(bool(task["lateness"]) for task in plan.tasks)
    has_dues = any(task["due"] is not None for task in plan.tasks)
    punctuality = ", all on time" if has_dues else ""
    if late:
        punctuality = f", {late:,} of them late"
    makespan = duration(metrics["makespan"].value)
    answer = [
        f"The {len(plan.tasks):,} tasks are done in {makespan}{punctuality}.",
        f"What limits the plan: {device_label(plan.bottleneck)}.",
        f"No plan can take less than {duration(metrics['lower_bound'].value)}, so a better one"
        f" would save {metrics['gap'].value:.0%} at most.",
    ]
    if plan.search:
        answer.append(f"By the rules alone it takes {duration(plan.search.makespan_by_rules)}.")
    rows = [[label(name), *figure(name, metric)[::2]] for name, metric in metrics.items()]
    return Page(
        title=f"{system.title}: schedule",
        verdict="no" if late else "yes" if has_dues else "plain",
        answer=answer,
        source=source_of(
            f"rackwise schedule site.toml {shlex.join(plan._arguments)}", plan.scenario
        ),
        warnings=plan.warnings,
        cards=cards_of(metrics, ("makespan", "lower_bound", "retrieval_time", "storage_time")),
        charts=present(
            gantt=trace_charts.gantt(steps),
            utilization=result_charts.utilization(utilizations(metrics), None, _IDLE_TOO),
        ),
        tables=[Table("All figures", ["Figure", "Value", "Unit"], "lrl", rows), plan._tables()[-1]],
        scene=scene(system.drawing(plan.scenario), steps, steps["start"][0], "The plan's start."),
        assumptions=["All times are taken as known and exact.", *assumptions_of(plan.scenario)],
    )
