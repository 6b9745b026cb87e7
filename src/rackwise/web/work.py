"""The calls that a page waits for, as the workers do them. Each takes a `report` last."""

from collections.abc import Callable, Sequence
from typing import Any

from rackwise.report.labels import without_keys
from rackwise.report.page import Card, headline_cards, without_folders
from rackwise.report.scene import still
from rackwise.report.verdict import verdict_of
from rackwise.scenario.reading import ITEMS_KEY
from rackwise.studies.design.whole.technologies import currency_warnings
from rackwise.studies.design.whole.terms import Terms
from rackwise.studies.estimate.study import estimate
from rackwise.studies.resolve import resolve
from rackwise.support.errors import InputError
from rackwise.support.voice import speak_for_a_form
from rackwise.systems.registry import find_system, system_of
from rackwise.systems.workloads.replay import keep_reading_once
from rackwise.web import limits
from rackwise.web.briefs import brief_values, check_prices
from rackwise.web.inputs import (
    brief_data,
    brief_from,
    demand_from,
    opened,
    scenario_from,
    vary_from,
)
from rackwise.web.messages import (
    BriefInput,
    BriefValues,
    Columns,
    Estimate,
    Figure,
    Opened,
    SweepInput,
)
from rackwise.web.uploads import Files

Report = Callable[[Any], object]


def warm_up(report: Report) -> None:
    speak_for_a_form()
    keep_reading_once()
    estimate(find_system("shuttle").example().replace({"rack.tier_height": "500 mm"}))


def estimated(values: dict[str, Any], files: Files | None, report: Report) -> Estimate:
    scenario = scenario_from(values, files)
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
        answer=list(map(without_keys, answer)),
        warnings=list(map(without_keys, result.warnings)),
        figures=figures_of(headline_cards(result.metrics)),
        result=result.to_dict(),
        drawing=still(system.drawing(result.scenario)),
    )


def figures_of(cards: Sequence[Card]) -> list[Figure]:
    return [Figure(**card._asdict()) for card in cards]


def read_scenario(text: str, name: str, report: Report) -> Opened:
    return opened(text, name)


def written(values: dict[str, Any], files: Files | None, report: Report) -> str:
    return without_folders(scenario_from(values, files)).to_toml()


def columns_of(values: dict[str, Any], files: Files, report: Report) -> Columns:
    from rackwise.web.columns import describe

    shared = {key: value for key, value in values.items() if key.startswith("demand.")}
    return describe(demand_from(shared, files))


def read_brief(request: BriefInput, report: Report) -> BriefValues:
    return brief_values(brief_data(request))


def check_simulation(values: dict[str, Any], files: Files | None, report: Report) -> None:
    limits.check_simulation(scenario_from(values, files))


def check_sweep(request: SweepInput, files: Files, report: Report) -> None:
    limits.check_sweep(scenario_from(request.values, files), vary_from(request), request.method)


def check_brief(request: BriefInput, files: Files, report: Report) -> None:
    limits.check_brief(brief_from(request, files))


def check_study(values: dict[str, Any], text: str, files: Files, report: Report) -> None:
    """Checks the brief that the forms' values have made, and its item file."""
    brief = brief_from(BriefInput.model_validate({"text": text}), files)
    if brief.stock and brief.stock.skus:
        from rackwise.orders.items import items_from_text, read_items

        try:
            read_items(files.items) if files.items else items_from_text(
                brief.stock.skus, "The table"
            )
        except InputError as error:
            raise InputError(f"{ITEMS_KEY}: {error}") from None
    if any(currency_warnings(Terms(brief))):
        raise InputError(
            "project.exchange_rate is missing. The catalogue's prices are in euros, so say what one"
            " euro is in your currency."
        )
    check_prices(values)
    limits.check_brief(brief)
