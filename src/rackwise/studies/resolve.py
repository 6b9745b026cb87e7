"""Settling every value that a scenario leaves open."""

from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.storage import FLOW_SECTIONS, StorageScenario
from rackwise.support.errors import InputError
from rackwise.support.files import Paths
from rackwise.systems.ideal_defaults import ideal_default_warnings
from rackwise.systems.layout import site_warnings
from rackwise.systems.protocol import System
from rackwise.systems.workloads.base import changed_keys, without_effect

_NEED_WORKSTATIONS = (
    *("demand.order_lines", "demand.line_units", "demand.on_time"),
    *("cost.per_workstation", "cost.per_conveyor_metre"),
)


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
    warnings += [*_on_the_flow(scenario), *_on_inbound(scenario)]
    warnings += site_warnings(scenario, equipment)
    return scenario.replace({**derived, **settled}), warnings


def _on_inbound(scenario: Scenario) -> list[str]:
    """Returns warnings on the keys for independent storages, where they have no effect."""
    if not isinstance(scenario, StorageScenario):
        return []
    demand, both = scenario.demand, ("demand.storage_rate", "demand.inbound")
    if scenario.has_workstations:
        return without_effect(scenario, both, "workstations")
    if demand.kind == "max":
        return without_effect(scenario, both, 'rate = "max"')
    if demand.kind == "rate":
        return without_effect(scenario, ("demand.inbound",), "a rate")
    if demand.inbound is None:
        return []
    return without_effect(
        scenario, ("demand.storage_rate",), f'demand.inbound = "{demand.inbound}"'
    )


def _on_the_flow(scenario: Scenario) -> list[str]:
    """Returns warnings on the keys of a flow that is off, and on those that others override."""
    demand, cost, shifts, warnings = scenario.demand, scenario.cost, scenario.shifts_in_force, []
    if isinstance(scenario, StorageScenario) and not scenario.has_workstations:
        changed = changed_keys(scenario)
        sections = {key.partition(".")[0] for key in changed}
        unused = [f"[{name}]" for name in FLOW_SECTIONS if name in sections]
        unused += [key for key in _NEED_WORKSTATIONS if key in changed]
        warnings += [f"{name} has no effect without [workstations]." for name in unused]
    if shifts and shifts.cut_offs and demand.due_time is not None:
        warnings.append("demand.due_time has no effect with shifts.cut_offs.")
    if scenario.working_share < 1 and demand.kind == "rate":
        is_drawn_together = shifts and shifts.arrivals == "working-time"
        also = "" if is_drawn_together else ", so orders also come while nobody works"
        warnings.append(
            f"demand.rate counts every hour of the week{also}. That is"
            f" {scenario.working_rate:,.0f} for each working hour."
        )
    if cost.wage_per_hour and cost.picker_per_year:
        warnings.append("cost.wage_per_hour and cost.picker_per_year are both paid. Keep one.")
    return warnings
