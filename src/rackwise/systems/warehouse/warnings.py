"""Settings of the flow that change nothing, and what its figures show."""

from collections.abc import Iterator, Mapping

from rackwise.scenario.storage import StorageScenario
from rackwise.systems.warehouse import limits
from rackwise.systems.warehouse.layout import FrontZone
from rackwise.systems.workloads.base import without_effect

_MANY_LAPS = 0.5


def setting_warnings(scenario: StorageScenario, zone: FrontZone) -> Iterator[str]:
    demand, conveyor = scenario.demand, scenario.conveyor
    yield from without_effect(scenario, ("demand.return_time", "demand.precedence"), "workstations")
    if conveyor.is_loop:
        yield from without_effect(scenario, ("conveyor.travel_time",), 'conveyor.kind = "loop"')
        if zone.places < (spurs := 2 * (zone.rack.doors + scenario.picking.count)):
            yield (
                f"conveyor.length = {zone.length:g} has {zone.places} places for {spurs} spurs in"
                " and out. No such loop can be built; leave the length out to take it from the"
                " layout."
            )
    if demand.kind == "max":
        yield from without_effect(scenario, ("release.waves",), 'rate = "max"')
    if scenario.release.rule in ("fcfs", "due-time"):
        keys = ("release.horizon", "release.max_passes")
        yield from without_effect(scenario, keys, f'release.rule = "{scenario.release.rule}"')
    if not scenario.stock.can_run_empty:
        keys = ("stock.decanters", "stock.start")
        yield from without_effect(scenario, keys, 'stock.units = "unlimited"')


def findings(scenario: StorageScenario, figures: Mapping[str, float], limit: str) -> Iterator[str]:
    """Yields what holds the pickers back, and what else in the figures needs a word."""
    workstations, loads = scenario.picking, scenario.release.loads
    waiting = f"The pickers wait {figures.get(f'starved_by.{limit}', 0):.0%} of their time"
    if limit == limits.CALLED_LOADS:
        yield f"{waiting} while no more than release.loads = {loads} may be called for them."
    elif limit == limits.ORDER_SLOTS:
        yield (
            f"{waiting} while all their workstations.order_slots = {workstations.order_slots} are"
            " taken by orders whose loads are still on the way."
        )
    elif limit == limits.STOCK:
        yield (
            f"{waiting} for SKUs that have no load in the rack: all are at other workstations, on"
            " their way back, or being filled."
        )
    elif limit == limits.WAVES:
        yield (
            f"{figures['released_late_ratio']:.0%} of the orders are already due when their wave"
            " releases them, so no machine can bring them out in time. Add a wave to release.waves"
            " at each cut-off."
        )
    elif limit == limits.overworked_aisle(figures):
        yield (
            f"The aisles have uneven work: in the busiest, the {limit} is busy"
            f" {figures[f'busiest_aisle.{limit}']:.0%} of the time, against"
            f" {figures[f'utilization.{limit}']:.0%} on average. Where SKUs have loads in several"
            " aisles, "
            'stock.load_choice = "shortest-queue" spreads it.'
        )
    if (laps := figures.get("extra_laps", 0.0)) >= _MANY_LAPS:
        yield (
            f"A load goes round the loop {laps:.1f} more times than it must. Up to {loads} loads"
            " are called ahead for a workstation (release.loads), and its buffer takes"
            f" {workstations.buffer}. A larger workstations.buffer saves laps, unless their cause"
            " is a rack that stores too slowly. Calling fewer loads may leave the pickers waiting."
        )
    if bulk := figures.get("bulk_lines", 0.0):
        yield (
            f"Bulk lines: {bulk:,.0f}. Each needs more than {scenario.stock.bulk_above:g} full"
            " loads (stock.bulk_above). They are picked at the workstations like any other here,"
            " where a real warehouse would rather ship them from pallets."
        )
