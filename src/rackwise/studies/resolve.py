"""Settling every value that a scenario leaves open."""

from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS, READING_KEYS
from rackwise.scenario.settings import flatten
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike
from rackwise.systems.ideal_defaults import ideal_default_warnings
from rackwise.systems.protocol import Equipment, System
from rackwise.systems.registry import find_system

_MOST_BACKLOG = 1_000_000  # over all aisles; each of these tasks is held in memory
# demand.arrivals is not among these: the examples set it, and serve every kind of demand.
_RATE_KEYS = ("demand.variability", "demand.window_hours")
_LENGTH_KEYS = ("run.hours", "run.cycles", "run.warmup_hours", "run.warmup_cycles")
_STOCK_KEYS = ("demand.fill", "demand.return_time", "demand.skus", "demand.skew")
_FILE_NAMES = (*READING_KEYS, "precedence", "acceptable_wait")
_FILE_KEYS = tuple(f"demand.{name}" for name in _FILE_NAMES)
# For each kind of demand: what to call it, and the keys on which it has no bearing.
_UNUSED: dict[str, tuple[str, tuple[str, ...]]] = {
    "rate": ("a rate", ("demand.backlog", "demand.return_time", *_FILE_KEYS)),
    "max": ('rate = "max"', ("demand.growth", *_RATE_KEYS, *_FILE_KEYS)),
    "orders": (
        "an order file",
        ("demand.backlog", "demand.skus", "demand.skew", *_RATE_KEYS, *_LENGTH_KEYS),
    ),
}


def check_scenario(scenario: Scenario, orders: PathLike | None, verb: str) -> Scenario:
    """The scenario, with the order file if one is given."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"{verb} takes a Scenario. Read one with rackwise.load(path).")
    if orders is None:
        return scenario
    return scenario.replace({"demand.orders": orders, "demand.more_orders": None})


def stock_per_aisle(scenario: Scenario, equipment: Equipment) -> int:
    wanted = round(scenario.demand.fill * equipment.slots / equipment.stores)
    return max(1, min(wanted, equipment.usable_slots // equipment.stores))


def window_of(scenario: Scenario) -> tuple[int, int] | None:
    """The horizon and the frozen horizon, if the demand is one that tops up a window."""
    return find_system(scenario.system).window(scenario) if scenario.demand.kind == "max" else None


def resolve(scenario: Scenario, system: System[Any]) -> tuple[Scenario, list[str]]:
    """The scenario with derived values filled in, and a warning for each that is not followed."""
    equipment = system.equipment(scenario)
    stock = stock_per_aisle(scenario, equipment)
    demand = scenario.demand
    changes = dict(system.derived(scenario))
    if demand.kind == "orders":
        changes |= dict.fromkeys(("demand.rate", *_LENGTH_KEYS))
    elif scenario.run.cycles is None:
        changes["run.hours"] = scenario.run.hours or DEFAULT_HOURS
    has_window = window_of(scenario) is not None
    if demand.kind == "max" and not has_window:
        usual = max(1, min(20 * equipment.tiers // equipment.stores, stock // 10))
        changes["demand.backlog"] = demand.backlog or changes.get("demand.backlog", usual)
        if system.draws_from_stock and (demand.backlog or 0) > stock:
            raise InputError(
                f"demand.backlog = {demand.backlog:,} is more than the {stock:,} loads in an aisle."
                " Lower it."
            )
        if not system.draws_from_stock and (demand.backlog or 0) * equipment.stores > _MOST_BACKLOG:
            raise InputError(
                f"demand.backlog = {demand.backlog:,} is more than can be kept open. Lower it to"
                f" {_MOST_BACKLOG // equipment.stores:,} at most."
            )
    warnings = [*ideal_default_warnings(scenario), *system.caveats(scenario)]
    warnings += _unused_settings(scenario, has_window)
    if equipment.slots:  # a system without any has its own word on prices
        warnings += [
            f"cost.per_{part} has no effect, since no {part} is counted in this system."
            for part, count in (("tier", equipment.tiers), ("lift", equipment.lifts))
            if getattr(scenario.cost, f"per_{part}") and not count
        ]
    if demand.kind == "orders" and not (equipment.slots or system.serves_whole_orders):
        raise InputError(
            f"The {scenario.system} system has no rack that could hold the SKUs of an order file."
            ' Give demand.rate a number, or "max".'
        )
    if demand.kind != "orders" and not system.draws_from_stock:
        changed = flatten(scenario.model_dump(exclude_defaults=True))
        warnings += [
            f"{key} has no effect, since this demand keeps no stock in a {scenario.system} system."
            for key in _STOCK_KEYS
            if key in changed
        ]
        return scenario.replace(changes | dict.fromkeys(("demand.skus", "demand.skew"))), warnings
    if system.serves_whole_orders:
        return scenario.replace(changes), warnings
    loads = stock * equipment.stores
    if demand.kind != "orders" and (demand.skus or 0) > equipment.slots:
        raise InputError(
            f"demand.skus = {demand.skus:,} is more than the rack's {equipment.slots:,} slots."
            " Lower it."
        )
    if demand.kind != "orders" and not has_window and (demand.skus or 0) > loads:
        changes["demand.skus"] = loads
        warnings.append(
            f"demand.skus = {demand.skus:,} is more than the {loads:,} loads in stock. That many"
            " SKUs were taken, with one load each."
        )
    if demand.kind != "orders" and demand.skus is None and demand.skew < 1:
        warnings.append("demand.skew has no effect without demand.skus.")
    if stock < round(demand.fill * equipment.slots / equipment.stores):
        warnings.append(
            f"demand.fill = {demand.fill:g} leaves no slot for relocations. The rack was filled"
            f" to {equipment.usable_slots / equipment.slots:.2%}."
        )
    return scenario.replace(changes), warnings


def _unused_settings(scenario: Scenario, has_window: bool) -> list[str]:
    """One file may serve all kinds of demand, so these are warnings and not errors."""
    name, keys = _UNUSED[scenario.demand.kind]
    keys += ("demand.backlog", "demand.return_time") * has_window
    changed = flatten(scenario.model_dump(exclude_defaults=True))
    if scenario.run.hours == DEFAULT_HOURS:
        del changed["run.hours"]
    warnings = [f"{key} has no effect with {name}." for key in changed if key.startswith(keys)]
    if scenario.demand.is_poisson and "demand.variability" in changed:
        warnings.append(
            'demand.variability has no effect with demand.arrivals = "poisson". Choose "lognormal".'
        )
    return warnings
