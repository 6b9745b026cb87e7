"""What a study takes for granted, in sentences and in tables of figures."""

from collections.abc import Iterator, Mapping
from typing import Any

from rackwise.report.labels import key_label, known_settings
from rackwise.report.page import assumptions_of, shown_settings
from rackwise.report.study.grids import Cell, Grid, exact, exact_share
from rackwise.report.study.subject import Subject, is_placeholder
from rackwise.report.words import capital, unit_label
from rackwise.results.proposals import Proposal
from rackwise.scenario.settings import as_toml, flatten
from rackwise.studies.costs import HOURS_A_YEAR
from rackwise.studies.design.whole.technologies import FROM_THE_BRIEF

_SHARES = ("cost.interest", "cost.maintenance", "demand.fill")
_NOT_FIGURES = ("demand.", "shifts.", "stock.skus", "workstations.count", "control.", "cost.")
_OF_THE_FRONT = tuple(f"clearances.{n}" for n in ("loop", "workstation_width", "workstation_depth"))
_SOURCES = {FROM_THE_BRIEF: "Given for this project", "placeholder": "Placeholder"}


def sentences(study: Subject) -> Iterator[str]:
    yield "Every technology has the same orders, hours, workstations and cost basis."
    if not study.design.candidates:
        yield "The layout is one block of aisles, with any conveyor and workstations before it."
        return
    best = study.best
    *own, left_out = assumptions_of(best.scenario)
    yield from own
    yield left_out
    if best.annual_cost_by_part.get("wages") and best.scenario.cost.wage_per_hour:
        hours = HOURS_A_YEAR * best.scenario.working_share
        yield (
            f"People are paid for all {hours:,.0f} working hours of a year, whether there is work"
            " or not. The rent is for the floor that the design takes, and not for the whole hall."
        )
    yield (
        "The layout is a concept. It knows nothing of columns, doors, fire protection or the load"
        " that the floor can bear, and the costs leave out the building and the totes or pallets."
    )
    yield "The figures are from a model. Have a supplier confirm them before you order."


def prices(study: Subject) -> Grid:
    """Returns the first candidate's prices and its cost basis."""
    best = study.best
    rows: list[list[Cell]] = []
    for name, value in best.scenario.cost.model_dump().items():
        key = f"cost.{name}"
        if not value or key == "cost.kwh_per_year":
            continue
        figure, is_generic = best.figures.get(key, {}), is_placeholder(best, key)
        shown = exact_share(value) if key in _SHARES else exact(round(value, 2))
        ends: list[Cell] = [
            exact(round(figure[end], 2)) if figure.get("high") else "" for end in ("low", "high")
        ]
        label = capital(key_label(key))
        rows.append([label, shown._replace(is_marked=is_generic), *ends, _source(figure)])
    header = ["", "Value", "Lowest", "Highest", "Source"]
    return Grid(f"Prices for {study.name(best.option)} ({study.currency})", header, rows)


def machine_figures(study: Subject, candidate: Proposal) -> Grid:
    """Returns the speeds, times and measures that a candidate takes from the catalogue or brief."""
    values = shown_settings({key: figure["value"] for key, figure in candidate.figures.items()})
    rows: list[list[Cell]] = [
        [capital(key_label(key)), _value(key, values[key]), _unit(key), _source(figure), key]
        for key, figure in sorted(candidate.figures.items())
        if key in values and (not key.startswith(_NOT_FIGURES) or key == "demand.fill")
    ]
    header = ["Figure", "Value", "Unit", "Source", "Key"]
    return Grid(f"Speeds, times and measures for {study.name(candidate.option)}", header, rows)


def nearest_measures(study: Subject) -> Grid:
    """Returns the measures that decide how much room the nearest design takes."""
    scenario = study.backing.nearest
    values = flatten(scenario.to_dict()) if scenario else {}
    rows: list[list[Cell]] = [
        [capital(key_label(key)), _value(key, value), _unit(key)]
        for key, value in values.items()
        if key in ("demand.fill", "rack.depth")
        or (key.startswith(("rack.", "clearances.")) and _unit(key) == "m" and value)
        if scenario and (scenario.has_workstations or key not in _OF_THE_FRONT)
    ]
    note = "A supplier's own measures may differ, and could change the verdict."
    return Grid("The measures of the nearest design", ["Figure", "Value", "Unit"], rows, note)


def _value(key: str, value: Any) -> Cell:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value if isinstance(value, str) else as_toml(value)
    return exact_share(value) if key in _SHARES else exact(value)


def _unit(key: str) -> str:
    if key.startswith(("limits.", "power.")):
        return "m" if key.startswith("limits.") else "kW"
    found = known_settings().get(key)
    return unit_label(found.unit) if found else ""


def _source(figure: Mapping[str, Any]) -> str:
    source = str(figure.get("source", FROM_THE_BRIEF))
    return _SOURCES.get(source) or capital(source)
