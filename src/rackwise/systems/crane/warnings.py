"""Settings that a crane scenario holds and that change nothing in it, or too much."""

from collections.abc import Iterator

from rackwise.systems.crane.scenario import CraneScenario

_CHOOSE_THE_SLOT = ("shortest-leg", "total-travel", "optimal-block", "weighted")
_BY_LANE = {"emptiest-lane": "random", "fullest-lane": "random", "same-sku": "closest-open"}


def setting_warnings(scenario: CraneScenario) -> Iterator[str]:
    control, demand = scenario.control, scenario.demand
    if control.zones != 1 and not demand.has_skus:
        yield "control.zones has no effect without SKUs. Set demand.skus, or give an order file."
    if control.dwell != "io-point" and scenario.is_flat_out:
        yield 'control.dwell has no effect with rate = "max".'
    if control.storage == "same-sku" and not (demand.has_skus or scenario.has_workstations):
        yield 'control.storage = "same-sku" needs SKUs. Set demand.skus, or give an order file.'
    cranes, cost = scenario.cranes, scenario.cost
    if cranes.handling_time and None not in (cranes.slot_time, cranes.io_time):
        yield "cranes.handling_time has no effect beside cranes.slot_time and cranes.io_time."
    is_priced = "per_conveying_slot" in cost.model_fields_set
    if scenario.rack.lane_speed and cost.per_slot and not is_priced:
        yield (
            "The conveying lanes cost no more than a plain rack. Give cost.per_conveying_slot, or 0"
            " if cost.per_slot includes them."
        )
    yield from _on_the_width(scenario)
    yield from on_rules(scenario)


def _on_the_width(scenario: CraneScenario) -> Iterator[str]:
    rack = scenario.rack
    is_pitch_given, racks = "aisle_pitch" in rack.model_fields_set, 2 * rack.depth * rack.slot_pitch
    if is_pitch_given and rack.aisle_width:
        yield "rack.aisle_width has no effect, since rack.aisle_pitch is given."
    if rack.depth > 1 and rack.aisle_pitch <= racks:
        yield (
            f"rack.aisle_pitch = {rack.aisle_pitch:g} leaves no room for the crane, since racks of"
            f" rack.depth = {rack.depth} take {racks:.3g} m. The width and the floor's cost are too"
            " low. Raise it, leave it out, or give rack.slot_depth."
        )


def on_rules(scenario: CraneScenario) -> Iterator[str]:
    control = scenario.control
    if scenario.rack.stack == 1 and control.storage in _BY_LANE:
        yield (
            f'control.storage = "{control.storage}" is the same as "{_BY_LANE[control.storage]}"'
            " here, since no load stands in another's way."
        )
    if scenario.cranes.loads == 1 and control.stop_order != "shortest":
        yield "control.stop_order has no effect with cranes.loads = 1."
    if control.weights and control.scheduling != "weighted":
        yield 'control.weights has no effect unless control.scheduling = "weighted".'
    if control.scheduling in _CHOOSE_THE_SLOT and control.storage != "closest-open":
        yield (
            f'"{control.scheduling}" chooses the storage slot of a dual cycle itself.'
            " control.storage places only the loads of single cycles."
        )
    limit = control.max_wait_cycles
    if control.scheduling != "fcfs" and limit != "none" and limit < control.horizon:
        yield (
            f"control.max_wait_cycles = {limit} is below control.horizon = {control.horizon}. With"
            " a full window, every request is then overdue and they go in order of arrival."
        )
