"""From a request to a scenario or a brief. No request can name a file of this machine."""

import re
from collections.abc import Iterator, Mapping
from pathlib import PureWindowsPath
from typing import Any

from rackwise.report.words import unit_label
from rackwise.scenario.base import Scenario, parse, with_overrides
from rackwise.scenario.brief import Brief, parse_brief
from rackwise.scenario.reading import FILE_KEYS, ITEMS_KEY, is_path, parse_toml, read_value
from rackwise.scenario.sections import Demand
from rackwise.scenario.settings import as_toml, flatten, settings_of
from rackwise.scenario.writing import by_section
from rackwise.support.errors import InputError
from rackwise.systems.registry import SYSTEMS, find_system, parse_scenario
from rackwise.systems.warehouse.decisions import FLOW_DECISIONS
from rackwise.web.messages import BriefInput, Form, FormField, Opened
from rackwise.web.uploads import OrderFiles

_NAMING_FILES = {
    "orders": "Drop the order file in.",
    "more_orders": "Drop all the order files in together.",
    "join": "Choose it as the file to join.",
    "layout": "Paste the map's lines in.",
    ITEMS_KEY: "Paste its rows in, with their heading.",
    "scenario": "Open the brief together with its scenario files.",
}
_OF_DEMAND = ("orders", "more_orders", "join")


def form_of(name: str) -> Form:
    system = find_system(name)
    decisions = (*system.decisions, *FLOW_DECISIONS)
    rules = {decision.setting: [rule.name for rule in decision.rules] for decision in decisions}
    sections = {
        section: [
            FormField.model_validate(
                vars(found)
                | {
                    "label": found.key.rpartition(".")[2].replace("_", " ").capitalize(),
                    "unit": unit_label(found.unit),
                    "choices": rules.get(found.key, found.choices),
                }
            )
            for found in settings
            if found.key not in FILE_KEYS or found.key == ITEMS_KEY
        ]
        for section, settings in by_section(system.scenario_type).items()
        if section
    }
    return Form(system=name, title=system.title, sections=sections, values=_typed(system.example()))


def _typed(scenario: Scenario) -> dict[str, str]:
    given = flatten(scenario.model_dump(exclude_unset=True, exclude_none=True, exclude={"format"}))
    if conditions := scenario.demand.where:
        given["demand.where"] = "\n".join(conditions)
    return {key: v if isinstance(v, str) else as_toml(v) for key, v in given.items()}


def scenario_from(values: Mapping[str, Any], orders: OrderFiles | None) -> Scenario:
    kind: type[Scenario] = find_system(values.get("system")).scenario_type
    return parse_scenario({"format": 1}, _changes(kind, values, orders), "")


def demand_from(values: Mapping[str, Any], orders: OrderFiles) -> Demand:
    """Returns the keys of `[demand]` that all systems have, whatever the rest of the form holds."""
    own = _own_keys()
    shared = {key: value for key, value in values.items() if key not in own}
    data = with_overrides({"system": "any"}, _changes(Scenario, shared, orders))
    return parse(Scenario, data, "").demand


def _own_keys() -> set[str]:
    """Returns the keys that only some systems have."""
    kinds: list[type[Scenario]] = [find_system(name).scenario_type for name in SYSTEMS]
    keys = {key for kind in kinds for key in settings_of(kind)}
    return keys - settings_of(Scenario).keys()


def _changes(
    kind: type[Scenario], values: Mapping[str, Any], orders: OrderFiles | None
) -> dict[str, Any]:
    known = settings_of(kind)
    changes = {}
    for key, value in values.items():
        is_text = key in known and known[key].allowed.startswith("text")
        if not isinstance(value, str) or value.strip():
            changes[key] = read_value(value) if isinstance(value, str) and not is_text else value
    _refuse_paths(changes)
    return changes | _file_keys("demand.orders", orders)


def _file_keys(key: str, files: OrderFiles | None) -> dict[str, object]:
    if files is None:
        return {}
    return {key: files.orders} | ({"demand.join": files.join} if files.join else {})


def opened(text: str, name: str) -> Opened:
    """The files that a scenario names are left for the user to add."""
    data, notes = parse_toml(text, name), []
    if "system" not in data and "needs" in data:
        raise InputError(f"{name} is a brief. Open it on the page for briefs.")
    for section, key in (*(("demand", key) for key in _OF_DEMAND), ("rack", "layout")):
        if not isinstance(table := data.get(section), dict) or key not in table:
            continue
        given = table[key] if isinstance(table[key], list) and key != "layout" else [table[key]]
        if all(map(is_path, given)):
            del table[key]
            file = ", ".join(PureWindowsPath(path).name for path in given)
            notes.append(f"{name} names the file {file}. {_NAMING_FILES[key]}")
            if key == "layout":
                table.setdefault("columns", 20)
    if isinstance(stock := data.get("stock"), dict) and is_path(stock.get("skus")):
        file = PureWindowsPath(stock.pop("skus")).name
        notes.append(f"{name} names the file {file}. {_NAMING_FILES[ITEMS_KEY]}")
    _refuse_paths(data)
    return Opened(values=_typed(parse_scenario(data, {}, name)), notes=notes)


def brief_from(request: BriefInput, orders: OrderFiles | None) -> Brief:
    data, texts = parse_toml(request.text, "The brief"), request.files
    options = data.get("options")
    for option in options if isinstance(options, list) else ():
        if not isinstance(option, dict):
            continue
        if (name := _file_name(option.get("scenario"))) in texts:
            option.setdefault("name", name)
            option["scenario"] = parse_toml(texts[name], name)
        if isinstance(scenario := option.get("scenario"), dict):
            if isinstance(rack := scenario.get("rack"), dict):
                name = _file_name(rack.get("layout"))
                rack |= {"layout": texts[name] + "\n"} if name in texts else {}
            if isinstance(scenario.get("demand"), dict):
                for key in ("orders", "more_orders"):  # the needs take their place
                    scenario["demand"].pop(key, None)
                if orders and orders.join:
                    scenario["demand"].pop("join", None)
    if orders and isinstance(data.get("needs"), dict):
        data["needs"].pop("orders", None)
    if orders and orders.join and isinstance(data.get("set"), dict):
        data["set"] = {key: v for key, v in flatten(data["set"]).items() if key != "demand.join"}
    reading = {key: value for key, value in request.demand.items() if value != ""}
    _refuse_paths([data, reading])
    return parse_brief(data, reading | _file_keys("needs.orders", orders) if orders else {}, "")


def _file_name(value: object) -> str:
    return PureWindowsPath(value).name if isinstance(value, str) and is_path(value) else ""


def _refuse_paths(data: object) -> None:
    for key, value in _leaves(data, ""):
        plain = re.sub(r"\.(min|max)$", "", key)  # A range is varied too.
        name = ITEMS_KEY if plain.endswith(ITEMS_KEY) else plain.rpartition(".")[2]
        is_pasted = name in ("layout", ITEMS_KEY) and isinstance(value, str) and not is_path(value)
        if name in _NAMING_FILES and value is not None and not is_pasted:
            raise InputError(
                f"{key} names a file, and the app opens none by its name. {_NAMING_FILES[name]}"
            )


def _leaves(data: object, key: str) -> Iterator[tuple[str, object]]:
    if isinstance(data, Mapping):
        for name, value in data.items():
            yield from _leaves(value, f"{key}.{name}" if key else str(name))
    elif isinstance(data, list | tuple):
        for value in data:
            yield from _leaves(value, key)
    else:
        yield key, data


def key_at_fault(message: str) -> str | None:
    """A message names its setting first."""
    found = re.search(r"(?<![\w.])[a-z_]+(\.[a-z_]+)+(?<!\.toml)\b", message)
    return found[0] if found else None
