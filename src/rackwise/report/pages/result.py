"""The report on an estimate or a simulation."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import polars as pl

from rackwise.report import result_charts, trace_charts
from rackwise.report.charts import Chart
from rackwise.report.hall.model import hall_of
from rackwise.report.hall.replay import replay_of, still_of
from rackwise.report.page import (
    INTERVALS,
    PRICES,
    Page,
    assumptions_of,
    headline_cards,
    present,
    source_of,
)
from rackwise.report.scene import SECONDS, scene, still
from rackwise.report.verdict import (
    alternatives_table,
    verdict_of,
    what_helped,
    what_would_help,
)
from rackwise.report.words import figure, label
from rackwise.results.fem_cycles import fem_cycles_tables
from rackwise.results.result import Result, values_of
from rackwise.studies.estimate.alternatives import alternatives, demanded_rate, steady
from rackwise.studies.estimate.study import estimate_resolved
from rackwise.studies.execution.processes import Report
from rackwise.studies.simulate.diagnosis import utilizations
from rackwise.studies.simulate.load_curve import estimated_curve, simulated_points
from rackwise.studies.simulate.recording import Recording
from rackwise.studies.simulate.sample import sample_of
from rackwise.support.tables import Table
from rackwise.systems.drawing import Drawing
from rackwise.systems.protocol import System
from rackwise.systems.registry import system_of


def page(result: Result, report: Report) -> Page:
    scenario, metrics = result.scenario, result.metrics
    system, is_simulated = system_of(scenario), result.method == "simulation"
    estimate, advice, advice_tables = _advice(system, result, report)
    verdict, answer = verdict_of(result)
    drawing, trace = system.drawing(scenario), _sample(result, report)
    parts = result_charts.order_waits(metrics) or result_charts.cycle_parts(metrics)
    percentiles, time = result.percentiles, system.workload(scenario).measures.time
    has_course = bool(result.hourly or result.daily)
    charts = present(
        utilization=_utilization(result),
        hours=result_charts.hours(result) if has_course else None,
        staffing=result_charts.staffing(result) if has_course else None,
        distribution=result_charts.distribution(percentiles, metrics[time].value, time)
        if percentiles
        else None,
        parts=parts
        or (None if trace is None or not percentiles else trace_charts.time_parts(trace)),
        load=_load_curve(result, estimate, time, report) if estimate else None,
        slots=None if trace is None else trace_charts.slot_visits(drawing, trace),
        policy=result_charts.policy_map(result.policy["table"]) if result.policy else None,
    )
    warnings = list(result.warnings)
    if estimate and is_simulated:
        # The simulation has its own word on an overload.
        others = [text for text in estimate.warnings if text not in estimate._on_load]
        warnings += [f"On the estimate: {text}" for text in others]
    command = f"rackwise {'simulate' if is_simulated else 'estimate'} site.toml"
    return Page(
        title=f"{system.title}: {result.method}",
        verdict=verdict,
        answer=[*answer, *advice],
        source=source_of(f"{command} --published" if result.published else command, scenario),
        warnings=warnings,
        advice=advice_tables,
        cards=headline_cards(metrics),
        charts=charts,
        tables=[
            figures_table(result),
            *fem_cycles_tables(values_of((result.estimate or result).metrics)),
        ],
        **_pictures(result, drawing, trace, report),
        assumptions=[
            *_method(result),
            *assumptions_of(scenario),
            *([PRICES] if "investment" in metrics else []),
        ],
    )


def _advice(
    system: System[Any], result: Result, report: Report
) -> tuple[Result | None, list[str], list[Table]]:
    """Returns the estimate of the design, and what would help in sentences and in tables.

    An estimate knows nothing of an order file's bursts, so a replay is advised by its trial runs.
    """
    if system.estimator and not result.hourly:
        present, changes = alternatives(result, report)
        rate = result.scenario.demand.grown_rate
        tables = [alternatives_table(present, changes, rate)] if changes else []
        return present, [what_would_help(result, present, changes)], tables
    estimate = None
    if system.estimator:
        estimate = estimate_resolved(system, steady(result, demanded_rate(result)), False)
    if not result.worst_hour or "trials" not in result.worst_hour:
        return estimate, [], []
    sentence, tables = what_helped(result.worst_hour["trials"])
    return estimate, [sentence], tables


def _utilization(result: Result) -> Chart:
    demand = result.scenario.demand
    if result.worst_hour:
        note = "These are the shares in the worst hour."
        return result_charts.utilization(result.worst_hour["utilization"], None, note)
    limit = demand.max_utilization if demand.kind == "rate" else None
    note = "Means over the whole file, idle hours included." if result.hourly else ""
    return result_charts.utilization(utilizations(result.metrics), limit, note)


def figures_table(result: Result) -> Table:
    header, rows = ["Figure", "Value", "95% interval", "Unit", "Estimate"], []
    estimated, differences = result.estimate.metrics if result.estimate else {}, result.differences
    for name, metric in result.metrics.items():
        beside = figure(name, estimated[name])[0] if name in differences else ""
        rows.append([label(name), *figure(name, metric), beside])
    kept = [at for at in range(len(header)) if any(row[at] for row in rows)]
    return Table(
        "All figures",
        [header[at] for at in kept],
        "".join("lrrlr"[at] for at in kept),
        [[row[at] for at in kept] for row in rows],
    )


def _sample(result: Result, report: Report) -> pl.DataFrame | None:
    if result._origin is None:
        return None
    trace = sample_of(result._origin.model, result.metrics["retrievals.finished"].value, report)
    return trace if (trace["action"] != "request").any() else None


def _pictures(
    result: Result, drawing: Drawing, trace: pl.DataFrame | None, report: Report
) -> dict[str, Any]:
    """Returns a whole warehouse in space, and a rack alone as a flat picture of its aisles."""
    if result.scenario.has_workstations and (hall := hall_of(result.scenario)):
        if result._origin is None:
            return {"hall": still_of(hall)}
        return {"hall": replay_of(hall, Recording(result._origin.model, report))}
    if trace is None:
        return {"scene": still(drawing)}
    return {"scene": scene(drawing, trace, *_stretch(result, trace))}


def _stretch(result: Result, trace: pl.DataFrame) -> tuple[float, str]:
    """Returns where the replay starts, and a caption for it."""
    requests = trace.filter(pl.col("action") == "request")
    asked = (requests if requests.height else trace)["start"].sort()
    if result.scenario.demand.kind != "orders":
        return max(0.0, asked[-1] - SECONDS), "The end of a short run from an idle start."
    counts = asked.search_sorted(asked + SECONDS) - pl.int_range(len(asked), eager=True)
    return asked[counts.arg_max() or 0], "A busy stretch at the order file's peak."


def _load_curve(result: Result, estimate: Result, time: str, report: Report) -> Chart | None:
    points, capacity = [], estimate.metrics["capacity"].value
    if not (curve := list(estimated_curve(result, capacity, report))):
        return None
    if result._origin is not None:
        points = list(simulated_points(result, result._origin, capacity, report))
        if result.scenario.demand.kind == "rate" and time in result.metrics:
            points.append((demanded_rate(result), result.metrics[time]))
    return result_charts.load_curve(curve, points, demanded_rate(result), time)


def _method(result: Result) -> Iterator[str]:
    run, demand = result.scenario.run, result.scenario.demand
    if result.method == "estimate":
        yield "The figures are from a queueing model of the steady state. Simulate before you buy."
    elif result.orders:
        names = [PurePath(file).name for file in demand.order_files]
        files = ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if names[5:] else "")
        yield (
            f"The {result.orders['lines']:,} lines of {files} were"
            f" replayed {run.replications:,} times, with a growth factor of {demand.growth:g}."
            " Another day's orders will give other figures."
        )
        inbound = result.orders.get("inbound", 0)
        if result.scenario.replays_inbound:
            yield f"Picked loads left for good, and {inbound:,} inbound rows brought one each."
        elif inbound:
            yield f"Inbound rows were not replayed. There are {inbound:,} of them."
        if (rate := result.scenario.inbound_rate) is not None:
            yield f"Picked loads left for good, and {rate:,.6g} new ones came in each hour."
    else:
        length = f"{run.hours:,g} hours" if run.hours else f"{run.cycles:,} retrievals"
        yield f"The figures are means of {run.replications:,} runs of {length}, after a warm-up."
    if result.method == "simulation":
        yield INTERVALS
    yield f"The capacity is the demand at which a device is {demand.max_utilization:.0%} busy."
