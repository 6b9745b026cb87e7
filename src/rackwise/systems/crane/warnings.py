"""Settings that a crane scenario holds and that change nothing in it, or too much."""

from collections.abc import Iterator

from rackwise.systems.crane.scenario import CraneScenario

_CHOOSE_THE_SLOT = ("shortest-leg", "total-travel", "optimal-block", "weighted")


def setting_warnings(scenario: CraneScenario) -> Iterator[str]:
    control, demand = scenario.control, scenario.demand
    if control.zones != 1 and not demand.has_skus:
        yield "control.zones has no effect without SKUs. Set demand.skus, or give an order file."
    if control.dwell != "io-point" and scenario.is_flat_out:
        yield 'control.dwell has no effect with rate = "max".'
    yield from on_rules(scenario)


def on_rules(scenario: CraneScenario) -> Iterator[str]:
    control = scenario.control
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
