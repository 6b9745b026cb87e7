"""The options of a brief, put on one basis."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Basis, Brief, Needs
from rackwise.scenario.brief import Option as Listed
from rackwise.scenario.sections import READING_KEYS
from rackwise.scenario.settings import flatten, settings_of
from rackwise.scenario.site import Needs as KeptNeeds
from rackwise.studies.design.fairness import SHARED_PRICES, fairness_warnings, without_unpriced
from rackwise.studies.design.option import Option
from rackwise.support.errors import InputError, did_you_mean
from rackwise.systems.equipment import Equipment
from rackwise.systems.registry import find_system, load_scenario, parse_scenario
from rackwise.systems.workloads.replay import read_order_file

_FROM_NEEDS = ("demand.rate", "demand.growth", "demand.max_utilization", "demand.orders")


def read_options(brief: Brief) -> tuple[list[Option], Needs, list[str]]:
    """Returns the options, the needs as they follow from an order file, and warnings."""
    scenarios = [_scenario(listed, brief) for listed in brief.options]
    check_shared_keys(brief.set, scenarios)
    needs, warnings = _from_orders(brief.needs, scenarios[0])
    if needs.orders is not None:
        scenarios = [reading_as(scenarios[0], scenario) for scenario in scenarios]
    is_mixed = len({scenario.system for scenario in scenarios}) > 1
    options = [
        option_of(name, listed, scenario, brief, needs, is_mixed)
        for name, listed, scenario in zip(
            option_names(brief, scenarios), brief.options, scenarios, strict=True
        )
    ]
    options = without_unpriced(options)
    return options, needs, [*fairness_warnings(options, needs), *warnings]


def self_contained(brief: Brief, options: Sequence[Option]) -> dict[str, Any]:
    """Returns the brief as plain data, with each scenario in place of its file's name."""
    data = brief.to_dict()
    for entry, listed, option in zip(data["options"], brief.options, options, strict=True):
        entry["name"] = option.name
        if listed.scenario is not None:
            given = load_option(listed, {})
            entry["scenario"] = given.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    return data


def load_option(listed: Listed, changes: Mapping[str, Any]) -> Scenario:
    assert listed.scenario is not None
    if isinstance(listed.scenario, str):
        return load_scenario(listed.scenario, changes)
    return parse_scenario(listed.scenario, changes, "options.scenario")


def _scenario(listed: Listed, brief: Brief) -> Scenario:
    """Returns an option's scenario, with the fleet left open.

    The basis is applied first, then the option's own keys, and last the brief's.
    """
    refuse_demand_keys(keys := [*listed.set, *listed.vary, *brief.set])
    plain = load_option(listed, {})
    if "demand.storage_rate" in (*keys, *flatten(plain.to_dict())):
        raise InputError(
            "design sizes for as many storages as retrievals, and takes no option with"
            " demand.storage_rate. Leave it out, and simulate the chosen design with it."
        )
    known, basis, system = settings_of(type(plain)), brief.basis, find_system(plain.system)
    changes = {f"cost.{name}": getattr(basis, name) for name in (*SHARED_PRICES, "picker_per_year")}
    if system.keys.pick_time:
        changes[system.keys.pick_time] = basis.pick_time
    changes = {key: value for key, value in changes.items() if value is not None and key in known}
    if plain.demand.more_orders:  # the needs take the place of its own files
        changes["demand.more_orders"] = None
    changes |= listed.set | {key: value for key, value in brief.set.items() if key in known}
    return load_option(listed, changes | {system.keys.fleet: None})


def reading_as(first: Scenario, scenario: Scenario) -> Scenario:
    """Returns the scenario with the first one's way to read orders, so that both replay alike."""
    wanted, own = (
        flatten(s.demand.model_dump(include=set(READING_KEYS))) for s in (first, scenario)
    )
    changes = {f"demand.{key}": value for key, value in wanted.items() if value != own[key]}
    return scenario.replace(changes) if changes else scenario


def check_shared_keys(keys: Iterable[str], scenarios: list[Scenario]) -> None:
    known = {key for scenario in scenarios for key in settings_of(type(scenario))}
    for key in keys:
        if key not in known:
            hint = did_you_mean(key, known | settings_of(Brief).keys())
            raise InputError(f"{key} is a setting neither of the brief nor of its options.{hint}")


def refuse_demand_keys(keys: Iterable[str]) -> None:
    for key in keys:
        if key in _FROM_NEEDS:
            raise InputError(f"{key} follows from [needs] in a brief. Change it there.")


def option_names(brief: Brief, scenarios: list[Scenario]) -> list[str]:
    names = [
        listed.name
        or (Path(listed.scenario).name if isinstance(listed.scenario, str) else scenario.system)
        for listed, scenario in zip(brief.options, scenarios, strict=True)
    ]
    return [f"{n} (option {at})" if names.count(n) > 1 else n for at, n in enumerate(names, 1)]


def option_of(
    name: str, listed: Listed, scenario: Scenario, brief: Brief, needs: Needs, is_mixed: bool
) -> Option:
    system = find_system(scenario.system)
    vary = {key: choices for key, choices in listed.vary.items() if key not in brief.set}
    if (fleet := (listed.set | brief.set).get(system.keys.fleet)) is not None:
        vary[system.keys.fleet] = [fleet]
    equipment, lines, excluded = system.equipment(scenario), 1.0, None
    if system.keys.order_sizes and needs.shares:
        lines = sum(size * share for size, share in needs.shares)
        scenario = scenario.replace({system.keys.order_sizes: needs.order_lines})
    elif system.keys.order_sizes and is_mixed:
        excluded = "it needs the sizes of the orders. Give needs.order_lines or needs.orders."
    if not equipment.has_rack and (is_mixed or needs.orders):
        excluded = "it has no rack or floor, and so no slots."
    if system.estimator is None:
        excluded = "it has no estimate, which the search needs."
    return Option(name, scenario, vary, _pick_time(brief.basis, equipment), lines, excluded)


def _pick_time(basis: Basis, equipment: Equipment) -> float | None:
    return None if equipment.pickers else basis.pick_time


def _from_orders(needs: Needs, scenario: Scenario) -> tuple[Needs, list[str]]:
    """Returns the needs with the rate and the order sizes of their file, and warnings.

    The file is read as the first option's scenario says.
    """
    if needs.orders is None:
        changed = needs.model_dump(exclude_defaults=True)
        unused = [key for key in ("percentile", "growth") if key in changed]
        return needs, [f"needs.{key} has no effect without needs.orders." for key in unused]
    orders = read_order_file(scenario.replace({"demand.orders": needs.orders}).demand)
    volumes = orders.lines_by_hour()["lines"].sort()
    rate = needs.growth * volumes[math.ceil(needs.percentile / 100 * len(volumes) - 1e-9) - 1]
    if needs.future_rate is not None and needs.future_rate < rate:
        raise InputError(
            f"needs.future_rate = {needs.future_rate:g} is below the {rate:g} an hour that follow"
            f" from {needs.orders}. Raise it, or leave it out (--set needs.future_rate=default)."
        )
    sizes = needs.order_lines or orders.order_sizes()
    return needs.model_copy(update={"rate": rate, "order_lines": sizes}), list(orders.notes)


def in_its_site(scenario: Scenario, brief: Brief) -> Scenario:
    """Returns a design with the brief's site and needs, so that later advice keeps to them."""
    needs = KeptNeeds(**brief.needs.model_dump(include=set(KeptNeeds.model_fields)))
    return scenario.model_copy(
        update={"site": brief.site if brief._given("site") else None, "needs": needs}
    )
