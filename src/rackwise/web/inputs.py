"""From a request to a scenario or a brief. No request can name a file of this machine."""

import re
from collections.abc import Iterator, Mapping
from pathlib import PureWindowsPath
from typing import Any

from rackwise.scenario.base import Scenario, parse, with_overrides
from rackwise.scenario.brief import Brief, parse_brief
from rackwise.scenario.reading import FILE_KEYS, ITEMS_KEY, is_path, parse_toml, read_value
from rackwise.scenario.sections import Demand
from rackwise.scenario.settings import as_toml, flatten, settings_of
from rackwise.scenario.writing import by_section
from rackwise.studies.sweep.points import read_choices
from rackwise.support.errors import InputError
from rackwise.systems.registry import SYSTEMS, find_system, parse_scenario
from rackwise.web.forms import field_of, grouped
from rackwise.web.messages import BriefInput, Form, Opened, SweepInput
from rackwise.web.uploads import Files

_NAMING_FILES = {
    "orders": "Drop the order file in.",
    "more_orders": "Drop all the order files in together.",
    "join": "Choose it as the file to join.",
    "layout": "Paste the map's lines in.",
    ITEMS_KEY: "Paste its rows in, with their heading, or choose it as the item file.",
    "scenario": "Open the brief together with its scenario files.",
}
_OF_DEMAND = ("orders", "more_orders", "join")


def form_of(name: str) -> Form:
    system = find_system(name)
    values = typed(system.example())
    sections = {
        section: [
            field_of(found, system.decisions, found.key in values)
            for found in settings
            if found.key not in FILE_KEYS or found.key == ITEMS_KEY
        ]
        for section, settings in by_section(system.scenario_type).items()
        if section
    }
    groups = grouped(sections)
    return Form(system=name, title=system.title, sections=sections, values=values, groups=groups)


def typed(scenario: Scenario) -> dict[str, str]:
    """Returns the keys that a scenario sets, as the texts in the fields of a form."""
    given = flatten(scenario.model_dump(exclude_unset=True, exclude_none=True, exclude={"format"}))
    if conditions := scenario.demand.where:
        given["demand.where"] = "\n".join(conditions)
    return {key: v if isinstance(v, str) else as_toml(v) for key, v in given.items()}


def scenario_from(values: Mapping[str, Any], files: Files | None) -> Scenario:
    kind: type[Scenario] = find_system(values.get("system")).scenario_type
    return parse_scenario({"format": 1}, _changes(kind, values, files), "")


def demand_from(values: Mapping[str, Any], files: Files) -> Demand:
    """Returns the keys of `[demand]` that all systems have, whatever the rest of the form holds."""
    own = _own_keys()
    shared = {key: value for key, value in values.items() if key not in own}
    data = with_overrides({"system": "any"}, _changes(Scenario, shared, files._replace(items=None)))
    return parse(Scenario, data, "").demand


def _own_keys() -> set[str]:
    """Returns the keys that only some systems have."""
    kinds: list[type[Scenario]] = [find_system(name).scenario_type for name in SYSTEMS]
    keys = {key for kind in kinds for key in settings_of(kind)}
    return keys - settings_of(Scenario).keys()


def _changes(
    kind: type[Scenario], values: Mapping[str, Any], files: Files | None
) -> dict[str, Any]:
    known = settings_of(kind)
    changes = {}
    for key, value in values.items():
        is_text = key in known and known[key].allowed.startswith("text")
        if not isinstance(value, str) or value.strip():
            changes[key] = read_value(value) if isinstance(value, str) and not is_text else value
    refuse_paths(changes)
    return changes | _file_keys("demand.orders", files)


def _file_keys(orders_key: str, files: Files | None) -> dict[str, object]:
    keys = (orders_key, "demand.join", ITEMS_KEY)
    return {key: path for key, path in zip(keys, files or Files(), strict=True) if path}


def opened(text: str, name: str) -> Opened:
    """The files that a scenario names are left for the user to add."""
    data, notes = parse_toml(text, name), []
    if "system" not in data and "needs" in data:
        raise InputError(f"{name} is a brief. Open it on the page for a design study.")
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
    refuse_paths(data)
    return Opened(values=typed(parse_scenario(data, {}, name)), notes=notes)


def brief_data(request: BriefInput) -> dict[str, Any]:
    """Returns a brief as plain data, with the request's texts in place of the files' names."""
    data, texts = parse_toml(request.text, "The brief"), request.files
    for option in _options_of(data):
        if (name := _file_name(option.get("scenario"))) in texts:
            option.setdefault("name", name)
            option["scenario"] = parse_toml(texts[name], name)
        if isinstance(scenario := option.get("scenario"), dict):
            if isinstance(rack := scenario.get("rack"), dict):
                name = _file_name(rack.get("layout"))
                rack |= {"layout": texts[name] + "\n"} if name in texts else {}
            for key in ("orders", "more_orders"):  # the needs take their place
                _drop(scenario, "demand", key)
    return data


def brief_from(request: BriefInput, files: Files) -> Brief:
    data = brief_data(request)
    if files.orders:
        _drop(data, "needs", "orders")
    if files.items:
        _drop(data, "stock", "skus")
    if files.join:
        for option in _options_of(data):
            _drop(option.get("scenario"), "demand", "join")
        if isinstance(data.get("set"), dict):
            data["set"] = {k: v for k, v in flatten(data["set"]).items() if k != "demand.join"}
    reading = {key: value for key, value in request.demand.items() if value != ""}
    refuse_paths([data, reading])
    changes = (reading if files.orders else {}) | _file_keys("needs.orders", files)
    return parse_brief(data, changes, "")


def _options_of(data: Mapping[str, Any]) -> list[dict[str, Any]]:
    options = data.get("options")
    return [each for each in options if isinstance(each, dict)] if isinstance(options, list) else []


def _drop(data: object, section: str, key: str) -> None:
    if isinstance(data, dict) and isinstance(table := data.get(section), dict):
        table.pop(key, None)


def vary_from(request: SweepInput) -> dict[str, Any]:
    """Returns what to vary, with each typed list read."""
    vary = {
        key: read_choices(key, choices) if isinstance(choices, str) else choices
        for key, choices in request.vary.items()
    }
    refuse_paths(vary)
    return vary


def _file_name(value: object) -> str:
    return PureWindowsPath(value).name if isinstance(value, str) and is_path(value) else ""


def refuse_paths(data: object) -> None:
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
