"""The technologies of a brief: the catalogue's and the suppliers', all on the same terms."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import CATALOGUE_CURRENCY
from rackwise.scenario.brief import Option as Listed
from rackwise.scenario.sections import Cost
from rackwise.scenario.settings import as_toml, flatten, settings_of
from rackwise.studies.costs import Bill
from rackwise.studies.design.fairness import SHARED_PRICES
from rackwise.studies.design.option import Option
from rackwise.studies.design.options import (
    check_shared_keys,
    in_its_site,
    load_option,
    option_names,
    reading_as,
    refuse_demand_keys,
)
from rackwise.studies.design.whole.terms import Terms
from rackwise.support.errors import InputError, did_you_mean
from rackwise.systems.catalogue import LIMITS, POWERS, Entry, Figure, shared_entry
from rackwise.systems.registry import SYSTEMS, find_system, parse_scenario

FROM_THE_BRIEF = "the brief"
_ALL = "all"
_NOT_MONEY = ("cost.years", "cost.interest", "cost.maintenance", "cost.kwh_per_year")
_OF_THE_FLOW = ("workstations.", "conveyor.", "cost.per_workstation", "cost.per_conveyor_metre")
_WAGES = ("cost.wage_per_hour", "cost.picker_per_year")

Figures = dict[str, Figure]


@dataclass(frozen=True)
class Technology:
    """One of the things that a design study compares.

    Attributes:
        option: Its name, what to vary, and its scenario without any demand.
        figures: What it takes from the catalogue, or from the brief in its place.
        is_laid_out: Whether the hall gives the ranges of its rack. Otherwise `vary` does.
        warnings: Where the brief's figures have narrowed the catalogue's search.
    """

    option: Option
    figures: Mapping[str, Figure]
    is_laid_out: bool
    warnings: Sequence[str] = ()

    @property
    def name(self) -> str:
        return self.option.name

    def has_placeholder_prices(self, bill: Bill) -> bool:
        """Returns whether any price of a design's purchases is the catalogue's."""
        paid = (price for price, amount in bill.purchases.items() if amount)
        prices = filter(None, (self.figures.get(f"cost.{price}") for price in paid))
        return any(each.source != FROM_THE_BRIEF for each in prices)

    def figure(self, key: str, default: float) -> float:
        return float(self.figures[key].value) if key in self.figures else default


def read_technologies(terms: Terms) -> list[Technology]:
    """Returns the catalogue's technologies for the brief's load, and then the brief's options."""
    brief = terms.brief
    _check_overridden_systems(terms)
    listed = [*(Listed(technology=name) for name in _compared_systems(terms)), *brief.options]
    if not listed:
        raise InputError("needs.technologies is empty. Name a system there, or add [[options]].")
    found = [(_laid_out if each.technology else _given)(each, terms) for each in listed]
    scenarios = [technology.option.base for technology in found]
    check_shared_keys(brief.set.keys() - {*LIMITS, *POWERS}, scenarios)
    known = {*LIMITS, *POWERS, *(key for each in scenarios for key in settings_of(type(each)))}
    for key in sorted(_overrides(terms, _ALL).keys() - known):
        raise InputError(
            f"[catalogue.{_ALL}] has {key}, which none of the compared technologies has."
            f"{did_you_mean(key, known)}"
        )
    named = [
        each.model_copy(update={"name": technology.name or None})
        for each, technology in zip(listed, found, strict=True)
    ]
    names = option_names(brief.model_copy(update={"options": named}), scenarios)
    return [
        replace(each, option=replace(each.option, name=name, base=reading_as(scenarios[0], base)))
        for each, name, base in zip(found, names, scenarios, strict=True)
    ]


def currency_warnings(terms: Terms) -> Iterator[str]:
    project = terms.project
    is_foreign = project.currency.strip().upper() not in (CATALOGUE_CURRENCY, "€", "EURO")
    if is_foreign and project.exchange_rate is None and terms.brief._takes_the_catalogue:
        yield (
            f"The catalogue's prices are in euros, and were taken as {project.currency} one to"
            " one. Give project.exchange_rate to convert them."
        )


def _systems_for(load: str) -> list[str]:
    return [name for name in SYSTEMS if load in find_system(name).catalogue]


def _entry(name: str, load: str, key: str) -> Entry:
    if name not in (suited := _systems_for(load)):
        raise InputError(
            f'{key} has "{name}", which the catalogue does not have for a {load}.'
            f"{did_you_mean(name, suited)} It has: {', '.join(suited)}."
        )
    return find_system(name).catalogue[load]


def _compared_systems(terms: Terms) -> list[str]:
    needs = terms.brief.needs
    if needs.technologies is None:
        return _systems_for(terms.load) if terms.brief._takes_the_catalogue else []
    for name in needs.technologies:
        _entry(name, terms.load, "needs.technologies")
    return list(dict.fromkeys(needs.technologies))


def _check_overridden_systems(terms: Terms) -> None:
    for name, table in (terms.brief.catalogue or {}).items():
        if not isinstance(table, Mapping):
            raise InputError(
                f"catalogue.{name} is not a table. Put figures under [catalogue.{_ALL}], or under"
                " a system's name, as in [catalogue.shuttle]."
            )
        if name != _ALL:
            _entry(name, terms.load, "catalogue")


def _overrides(terms: Terms, name: str) -> dict[str, Any]:
    return flatten((terms.brief.catalogue or {}).get(name, {}))


def _converted(figures: Mapping[str, Figure], terms: Terms) -> Figures:
    """Returns the catalogue's figures, with its prices in the project's currency."""
    rate = terms.project.exchange_rate or 1

    def converted(key: str, figure: Figure) -> Figure:
        if not key.startswith("cost.") or key in _NOT_MONEY:
            return figure
        low, high = (end and rate * end for end in (figure.low, figure.high))
        return Figure(rate * figure.value, figure.source, low, high)

    return {key: converted(key, figure) for key, figure in figures.items()}


def _of_the_brief(values: Mapping[str, Any]) -> Figures:
    for key, value in values.items():
        if key.startswith("cost.") and isinstance(value, list | tuple):
            if len(value) != 3 or not all(map(_is_amount, value)) or sorted(value) != list(value):
                raise InputError(
                    f"{key} = {as_toml(value)} is no price range. Give one price, or three as"
                    " [lowest, usual, highest]."
                )
        elif key in (*LIMITS, *POWERS) and not _is_amount(value):
            raise InputError(f"{key} = {as_toml(value)} is not allowed. Give a number from 0 up.")
    return {key: Figure.of(key, value, FROM_THE_BRIEF) for key, value in values.items()}


def _is_amount(value: object) -> bool:
    return type(value) in (int, float) and 0 <= value < math.inf  # type: ignore[operator]


def _shared(terms: Terms) -> Figures:
    """Returns the catalogue's figures that all technologies share."""
    figures = _converted(shared_entry(terms.load).figures, terms)
    if terms.brief.basis.picker_per_year is not None:
        del figures["cost.wage_per_hour"]
    if terms.has_flow:
        return figures
    return {key: each for key, each in figures.items() if not key.startswith(_OF_THE_FLOW)}


def _asked_for(listed: Listed, terms: Terms, system: str) -> Figures:
    """Returns the keys that the brief sets for one technology. The later ones prevail."""
    brief = terms.brief
    kind: type[Scenario] = find_system(system).scenario_type
    known = {*settings_of(kind), *LIMITS, *POWERS}
    values = {
        f"cost.{name}": value
        for name in (*SHARED_PRICES, "picker_per_year")
        if (value := getattr(brief.basis, name)) is not None
    }
    if (key := find_system(system).keys.pick_time) and brief.basis.pick_time:
        values[key] = brief.basis.pick_time
    if terms.has_flow and "workstations.count" in known:
        values = {k: v for k, v in values.items() if not k.startswith("stations.")}
        values |= {k: v for k, v in terms.flow_keys().items() if k in known}
    if terms.has_flow or "workstations.count" not in known:
        values |= {key: value for key, value in terms.shift_keys().items() if key in known}
    values |= {key: value for key, value in _overrides(terms, _ALL).items() if key in known}
    if listed.technology:
        values |= _overrides(terms, system)
    values |= listed.set | {key: value for key, value in brief.set.items() if key in known}
    refuse_demand_keys([*values, *listed.vary])
    return _of_the_brief(values)


def _laid_out(listed: Listed, terms: Terms) -> Technology:
    """Returns a technology of the catalogue, perhaps with a supplier's figures."""
    name = str(listed.technology)
    entry, keys = _entry(name, terms.load, "options.technology"), find_system(name).keys
    asked = _asked_for(listed, terms, name)
    title = listed.name or entry.name
    warnings = list(_narrowed(entry, asked, listed, title))
    entry = entry.beside(asked)
    figures = _shared(terms) | _converted(entry.figures, terms) | asked
    measures = dict.fromkeys((keys.length, keys.width, keys.height), 1)
    values = measures | {"demand.arrivals": "poisson"} | _scenario_keys(figures)
    scenario = parse_scenario({"format": 1, "system": name}, values | {keys.fleet: None}, title)
    vary = {key: choices for key, choices in entry.vary.items() if key not in asked}
    vary |= {key: [asked[key].value] for key in measures if key in asked}
    # A design names its build, also where there is only one.
    own = flatten(scenario.to_dict())
    vary = {key: [own[key]] for key in keys.built_in} | vary
    return Technology(_option(title, scenario, vary, listed, asked, terms), figures, True, warnings)


def _narrowed(entry: Entry, asked: Figures, listed: Listed, title: str) -> Iterator[str]:
    """Yields a warning for each of the brief's figures that ends a search of the catalogue."""
    searched = entry.vary.keys() - {*asked, *listed.vary}
    for own, gone in entry.displacements(asked).items():
        if fixed := [key for key in gone if key in searched]:
            values = " and ".join(f"{key} = {entry.vary[key][0]}" for key in fixed)
            yield (
                f"For {title}, your {own} was taken to be that of a build with {values}, so no"
                " other build was tried. If you mean another, give its values too."
            )


def _given(listed: Listed, terms: Terms) -> Technology:
    """Returns an option with a scenario of its own. The catalogue fills in what that lacks."""
    plain, is_in_a_hall = load_option(listed, {}), terms.brief._takes_the_catalogue
    system, own = find_system(plain.system), flatten(plain.model_dump(exclude_unset=True))
    known = {*settings_of(type(plain)), *POWERS}
    figures = {key: each for key, each in _shared(terms).items() if key in known}
    if is_in_a_hall:
        like = system.catalogue.get(terms.load, Entry("", {})).figures
        figures |= {k: v for k, v in like.items() if k.startswith(("clearances.", "power."))}
        # The workstations and the terms of the costs are those of the catalogue's technologies.
        alike = (*_OF_THE_FLOW, *_WAGES, *(f"cost.{name}" for name in SHARED_PRICES))
        dropped = [key for key in own if key.startswith(alike)]
        figures["demand.arrivals"] = Figure("poisson", FROM_THE_BRIEF)
    else:
        figures, dropped = {k: v for k, v in figures.items() if k.startswith(_OF_THE_FLOW)}, []
    figures = {key: each for key, each in figures.items() if key not in own or key in dropped}
    asked = _asked_for(listed, terms, plain.system)
    if any(key in asked for key in _WAGES):
        dropped += _WAGES
    if terms.has_flow and "stations.pickers" in known:
        dropped.append("stations")
    figures |= asked
    values = dict.fromkeys([*dropped, "demand.more_orders"]) | _scenario_keys(figures)
    scenario = load_option(listed, values | {system.keys.fleet: None})
    return Technology(
        _option(listed.name or "", scenario, {}, listed, asked, terms), figures, False
    )


def _scenario_keys(figures: Figures) -> dict[str, Any]:
    return {key: each.value for key, each in figures.items() if key not in (*LIMITS, *POWERS)}


def _option(
    name: str,
    scenario: Scenario,
    vary: dict[str, Any],
    listed: Listed,
    asked: Figures,
    terms: Terms,
) -> Option:
    brief, system = terms.brief, find_system(scenario.system)
    vary = vary | {key: each for key, each in listed.vary.items() if key not in brief.set}
    fixed = brief._given("workstations") | listed.set | brief.set
    if system.keys.fleet in asked:
        vary[system.keys.fleet] = [asked[system.keys.fleet].value]
    if "workstations.count" in fixed and scenario.has_workstations:
        vary["workstations.count"] = [scenario.to_dict()["workstations"]["count"]]
    scenario = in_its_site(scenario.replace(_yearly_wage(scenario, terms)), brief)
    has_pickers = scenario.has_workstations or system.equipment(scenario).pickers
    excluded = None
    if not system.equipment(scenario).has_rack:
        excluded = "it has no rack or floor, and so no slots."
    elif system.estimator is None:
        excluded = "it has no estimate, which the search needs."
    pick_time = None if has_pickers else brief.basis.pick_time
    return Option(name, scenario, vary, pick_time, excluded=excluded)


def _yearly_wage(scenario: Scenario, terms: Terms) -> dict[str, Any]:
    """Returns the wage for a year in place of that for an hour, if the scenario has no shifts."""
    cost: Cost = scenario.cost
    if scenario.shifts_in_force or terms.brief.shifts is None or not cost.wage_per_hour:
        return {}
    yearly = cost.picker_per_year + cost.wage_per_hour * terms.hours_a_year(scenario)
    return {"cost.wage_per_hour": None, "cost.picker_per_year": round(yearly, 2)}
