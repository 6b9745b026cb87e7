"""Settling every value that a scenario leaves open."""

from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.support.errors import InputError
from rackwise.support.files import Paths
from rackwise.systems.ideal_defaults import ideal_default_warnings
from rackwise.systems.protocol import System


def check_scenario(scenario: Scenario, orders: Paths | None, verb: str) -> Scenario:
    """Returns the scenario, with the order file if one is given."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"{verb} takes a Scenario. Read one with rackwise.load(path).")
    if orders is None:
        return scenario
    return scenario.replace({"demand.orders": orders, "demand.more_orders": None})


def resolve(system: System[Any], scenario: Scenario) -> tuple[Scenario, list[str]]:
    """Returns the scenario with its derived values filled in, and warnings on its settings."""
    equipment, derived = system.equipment(scenario), system.derived(scenario)
    settled, on_demand = system.workload(scenario).resolve(scenario, equipment)
    warnings = [*ideal_default_warnings(scenario), *system.warnings(scenario), *on_demand]
    if equipment.has_rack:  # A system without one has its own word on prices.
        warnings += [
            f"cost.per_{part} has no effect, since no {part} is counted in this system."
            for part, count in (("tier", equipment.tiers), ("lift", equipment.lifts))
            if getattr(scenario.cost, f"per_{part}") and not count
        ]
    return scenario.replace({**derived, **settled}), warnings
