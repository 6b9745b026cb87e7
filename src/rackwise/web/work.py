"""What the app has its worker processes do. Each function takes a `report` last."""

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from rackwise.report.answers import save
from rackwise.report.page import Card, headline_cards, without_folders
from rackwise.report.scene import still
from rackwise.report.verdict import verdict_of
from rackwise.scenario.base import Scenario
from rackwise.studies.design.options import read_options
from rackwise.studies.design.racks import RackChoices
from rackwise.studies.design.study import design
from rackwise.studies.design.whole.contender import technologies_under
from rackwise.studies.design.whole.terms import Terms, is_for_a_warehouse
from rackwise.studies.estimate.study import estimate
from rackwise.studies.resolve import resolve
from rackwise.studies.simulate.study import simulate
from rackwise.support.answer import Answer
from rackwise.support.errors import InputError
from rackwise.support.files import write_text
from rackwise.support.voice import speak_for_a_form
from rackwise.systems.registry import find_system, system_of
from rackwise.systems.workloads.replay import keep_reading_once, read_order_file
from rackwise.web.inputs import brief_from, demand_from, opened, scenario_from
from rackwise.web.messages import BriefInput, Columns, Estimate, Figure, Opened, Summary
from rackwise.web.uploads import OrderFiles

Report = Callable[[Any], object]
_MOST_RETRIEVALS, _MOST_REPLICATIONS, _MOST_RACKS = 200_000_000, 1000, 10_000
_ELSEWHERE = "Make it smaller, or run it from the command line."


def warm_up(report: Report) -> None:
    speak_for_a_form()
    keep_reading_once()
    estimate(find_system("shuttle").example().replace({"rack.tier_height": "500 mm"}))


def estimated(values: dict[str, Any], orders: OrderFiles | None, report: Report) -> Estimate:
    scenario = scenario_from(values, orders)
    system = system_of(scenario)
    if system.estimator is None:
        scenario, warnings = resolve(system, scenario)
        return Estimate(
            verdict="plain",
            answer=["This system has no estimate. Simulate it to get its figures."],
            warnings=warnings,
            figures=[],
            result={"scenario": scenario.to_dict()},
            drawing=still(system.drawing(scenario)),
        )
    result = estimate(scenario)
    verdict, answer = verdict_of(result)
    return Estimate(
        verdict=verdict,
        answer=answer,
        warnings=list(result.warnings),
        figures=_figures(headline_cards(result.metrics)),
        result=result.to_dict(),
        drawing=still(system.drawing(result.scenario)),
    )


def _figures(cards: Sequence[Card]) -> list[Figure]:
    return [Figure(**card._asdict()) for card in cards]


def read_scenario(text: str, name: str, report: Report) -> Opened:
    return opened(text, name)


def written(values: dict[str, Any], orders: OrderFiles | None, report: Report) -> str:
    return without_folders(scenario_from(values, orders)).to_toml()


def columns_of(values: dict[str, Any], orders: OrderFiles, report: Report) -> Columns:
    """Returns how the file is read. If it cannot be, its headings are given to choose from."""
    from rackwise.orders.headings import read_headings
    from rackwise.orders.profile import profile_of
    from rackwise.report.pages.profile import summary

    shared = {key: value for key, value in values.items() if key.startswith("demand.")}
    demand = demand_from(shared, orders)
    joined = read_headings(orders.join, None, demand.encoding) if orders.join else []
    try:
        lines = read_order_file(demand)
    except InputError as error:
        names = [*read_headings(orders.orders, demand.sheet, demand.encoding), *joined]
        return Columns(names=names, roles={}, summary=[], warnings=[], error=str(error))
    return Columns(
        names=[*lines.headings, *joined],
        roles=dict(lines.columns),
        summary=summary(profile_of(lines)),
        warnings=list(lines.notes),
        error=None,
    )


def check_simulation(values: dict[str, Any], orders: OrderFiles | None, report: Report) -> None:
    scenario = scenario_from(values, orders)
    # With "max" and no estimate the size is not known, and only the limit on a job's time holds.
    if scenario.demand.kind == "max" and system_of(scenario).estimator:
        _check_size(scenario, estimate(scenario).metrics["throughput"].value)
    else:
        _check_size(scenario, scenario.demand.grown_rate)


def _check_size(scenario: Scenario, rate: float) -> None:
    scenario = resolve(system_of(scenario), scenario)[0]
    run, demand = scenario.run, scenario.demand
    runs = max(run.replications, run.max_replications if run.precision else 0)
    hours, cycles = (
        (run.hours or 0) + (run.warmup_hours or 0),
        (run.cycles or 0) + (run.warmup_cycles or 0),
    )
    each = (
        read_order_file(demand).frame.height * demand.growth
        if demand.orders
        else rate * hours + cycles
    )
    key = "run.max_replications" if run.precision else "run.replications"
    if runs > _MOST_REPLICATIONS:
        raise InputError(f"{key} = {runs:,} is above the app's limit of 1,000. {_ELSEWHERE}")
    if runs * each > _MOST_RETRIEVALS:
        raise InputError(
            f"With {key} = {runs:,}, the job has about {runs * each:,.0f} retrievals. The app's"
            f" limit is 200 million. {_ELSEWHERE}"
        )


def check_brief(request: BriefInput, orders: OrderFiles | None, report: Report) -> None:
    brief = brief_from(request, orders)
    if is_for_a_warehouse(brief):  # Its search limits its own racks and runs.
        technologies_under(Terms(brief))
        return
    options, needs, _ = read_options(brief)
    if (racks := sum(RackChoices(o, needs).count for o in options if not o.excluded)) > _MOST_RACKS:
        raise InputError(f"The brief has {racks:,} racks. The app's limit is 10,000. {_ELSEWHERE}")
    for option in options:
        _check_size(option.base.replace({"demand.rate": needs.design_rate}), needs.design_rate)


def simulated(
    values: dict[str, Any], orders: OrderFiles | None, folder: Path, report: Report
) -> Summary:
    scenario = scenario_from(values, orders)
    return _published(simulate(scenario, **_as_a_job(report)), orders, folder, report)


def designed(
    request: BriefInput, orders: OrderFiles | None, folder: Path, report: Report
) -> Summary:
    brief = brief_from(request, orders)
    return _published(design(brief, **_as_a_job(report)), orders, folder, report)


def _as_a_job(report: Report) -> dict[str, Any]:
    """Returns the arguments of a study that gives way to the estimates, and leaves them a core."""
    speak_for_a_form()
    if hasattr(os, "nice"):
        os.nice(10)
    jobs = max(1, min(8, (os.cpu_count() or 1) - 1))
    return {"jobs": jobs, "progress": lambda stage, share: report((stage, share))}


def _published(answer: Answer, orders: OrderFiles | None, folder: Path, report: Report) -> Summary:
    from rackwise.report.document import to_html
    from rackwise.report.pages.choosing import page_of

    page = page_of(answer, lambda share: report(("Writing the report", 1.0)))
    write_text(folder / "report.html", to_html(page))
    for ending in (".xlsx", ".csv"):
        save(answer, folder / f"report{ending}")
    text = answer.to_json()
    for path in filter(None, orders or ()):  # an upload's folder means nothing to the user
        text = text.replace(json.dumps(str(path)), json.dumps(path.name))
    write_text(folder / "report.json", text + "\n")
    return Summary(
        verdict=page.verdict,
        answer=list(page.answer),
        warnings=list(page.warnings),
        figures=_figures(page.cards),
    )
