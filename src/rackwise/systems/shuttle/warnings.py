"""Settings that a shuttle scenario holds and that change nothing in it."""

from collections.abc import Iterator

from rackwise.systems.shuttle.building import layout_of
from rackwise.systems.shuttle.scenario import ShuttleScenario

_NEEDS_SKUS = "has no effect without SKUs. Set demand.skus, or give an order file."


def setting_warnings(scenario: ShuttleScenario) -> Iterator[str]:
    yield from _on_slots(scenario)
    yield from _on_due_times(scenario)
    yield from _on_the_horizon(scenario)
    yield from _on_transfers(scenario)


def on_listed_tasks(scenario: ShuttleScenario) -> Iterator[str]:
    if scenario.control.scheduling == "joint":
        yield 'A task list gives the slots, so "joint" only chooses the order. Try "rollout".'
    yield from _on_transfers(scenario)


def _on_transfers(scenario: ShuttleScenario) -> Iterator[str]:
    if scenario.shuttles_per_aisle == scenario.rack.tiers:
        keys = [
            f"shuttle_lift.{k}" for k in scenario.shuttle_lift.model_dump(exclude_defaults=True)
        ]
        keys += ["control.transfer"] if scenario.control.transfer != "fcfs" else []
        yield from (f"{key} has no effect with a shuttle on every tier." for key in keys)


def _on_slots(scenario: ShuttleScenario) -> Iterator[str]:
    control, demand = scenario.control, scenario.demand
    if control.zones > 1 and not demand.has_skus:
        yield f"control.zones = {control.zones} {_NEEDS_SKUS}"
    if control.zones == 1 and control.zone_shape != "columns":
        yield "control.zone_shape has no effect with one zone. Set control.zones."
    if control.tier_choice == "affinity" and demand.kind != "orders":
        yield 'control.tier_choice = "affinity" needs an order file. Without one it is "balanced".'
    if control.scheduling == "joint":
        yield (
            'control.scheduling = "joint" also chooses the slots. It takes the place of'
            f' control.storage = "{control.storage}" and control.relocation ='
            f' "{control.relocation}".'
        )
    elif control.storage in ("same-sku", "critical-column") and scenario.rack.depth == 1:
        yield f'control.storage = "{control.storage}" is "closest-open" in a single-deep rack.'
    elif control.storage == "same-sku" and scenario.has_workstations:
        yield (
            'control.storage = "same-sku" spares no relocation with workstations, which call for'
            " one"
            " particular tote."
        )
    elif control.storage == "same-sku" and not demand.has_skus:
        yield f'control.storage = "same-sku" {_NEEDS_SKUS}'
    elif (
        control.storage == "critical-column"
        and layout_of(scenario).critical_column() > scenario.rack.columns
    ):
        yield (
            'control.storage = "critical-column" is "closest-open" here: at this fill, no column is'
            " far enough away to be critical."
        )


def _on_due_times(scenario: ShuttleScenario) -> Iterator[str]:
    for key in ("scheduling", "retrieval_lift"):
        if getattr(scenario.control, key) == "due-date" and not scenario.has_due_times:
            yield f'control.{key} = "due-date" finds no due times. Set demand.due_time.'


def _on_the_horizon(scenario: ShuttleScenario) -> Iterator[str]:
    control = scenario.control
    is_blind = control.scheduling in ("fcfs", "dual-cycle", "nearest", "due-date")
    if control.horizon and is_blind and control.transfer not in ("most-work", "balanced"):
        yield f'control.horizon has no effect on "{control.scheduling}".'
