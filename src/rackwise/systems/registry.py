"""The systems by name, and the loading of their scenarios."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any

from rackwise.scenario.base import Scenario, parse, with_overrides
from rackwise.scenario.brief import parse_brief
from rackwise.scenario.reading import read_toml
from rackwise.support.errors import InputError, did_you_mean
from rackwise.support.files import PathLike
from rackwise.systems.protocol import System

# Each module has a SYSTEM, and is imported when it is first needed.
SYSTEMS = {
    "shuttle": "rackwise.systems.shuttle.system",
    "crane": "rackwise.systems.crane.system",
    "roaming": "rackwise.systems.roaming.system",
    "roaming-loop": "rackwise.systems.roaming.loop.system",
    "climber": "rackwise.systems.climber.system",
    "avs": "rackwise.systems.avs.system",
    "picking": "rackwise.systems.picking.system",
}


def find_system(name: object, source: str = "") -> System[Any]:
    if not isinstance(name, str) or name not in SYSTEMS:
        problem = "system is missing." if name is None else f'system "{name}" is not known.'
        raise InputError(
            f"{source + ': ' if source else ''}{problem}{did_you_mean(str(name), SYSTEMS)}"
            f" The systems are: {', '.join(SYSTEMS)}."
        )
    system: System[Any] = import_module(SYSTEMS[name]).SYSTEM
    return system


def system_of(scenario: Scenario) -> System[Any]:
    """Returns the system that runs a scenario: with workstations, the whole warehouse."""
    return as_needed_by(scenario, find_system(scenario.system))


def as_needed_by(scenario: Scenario, system: System[Any]) -> System[Any]:
    """Returns the same technology, with the flow around it if the scenario has workstations."""
    storage = system.storage_system
    return with_flow(storage) if scenario.has_workstations else storage


@cache
def with_flow(storage: System[Any]) -> System[Any]:
    warehouse: System[Any] = import_module("rackwise.systems.warehouse.system").Warehouse(storage)
    return warehouse


def load(path: PathLike, overrides: Mapping[str, object] | None = None) -> Any:
    """Reads a `Scenario` or a `Brief`. `overrides` change dotted keys, as `--set` does.

    A .json file gives the `Result` that was saved in it.
    """
    if Path(path).suffix.lower() == ".json":
        from rackwise.results.reading import read_result

        if overrides:
            raise InputError(f"{path} is a result, which cannot be changed. Give its scenario.")
        return read_result(Path(path), lambda data: parse_scenario(data, {}, str(path)))
    data = read_toml(Path(path))
    if "system" not in data and data.keys() & {"needs", "options"}:
        return parse_brief(data, overrides or {}, str(path))
    return parse_scenario(data, overrides or {}, str(path))


def parse_scenario(
    data: Mapping[str, Any], overrides: Mapping[str, object], source: str
) -> Scenario:
    data = with_overrides(data, overrides)
    scenario: Scenario = parse(find_system(data.get("system"), source).scenario_type, data, source)
    return scenario


def load_scenario(path: PathLike, overrides: Mapping[str, object]) -> Scenario:
    if not isinstance(scenario := load(path, overrides), Scenario):
        kind = type(scenario).__name__.lower()
        advice = "A brief goes to design." if kind == "brief" else "Give a .toml file."
        raise InputError(f"{path} is a {kind}, where a scenario is needed. {advice}")
    return scenario


def example(system: str) -> Any:
    """Returns a realistic `Scenario` with placeholder prices, whose `.to_toml()` is a commented
    file.

    "flow" gives a whole warehouse with workstations, and "brief" a `Brief` for racks alone, with an
    option for each storage technology.
    """
    if system == "flow":
        return with_flow(find_system("shuttle")).example()
    if system == "brief":
        return parse_brief(tomllib.loads(example_options_text()), {}, "")
    return find_system(system).example()


def example_options_text() -> str:
    return files(__package__).joinpath("example_options.toml").read_text("utf-8")


def example_brief_text() -> str:
    """Returns a brief for a whole warehouse, which names the file of the generated orders."""
    return files(__package__).joinpath("example_brief.toml").read_text("utf-8")
