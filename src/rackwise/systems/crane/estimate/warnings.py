"""What the crane's estimate cannot model, and where it was seen to miss."""

from collections.abc import Iterator

from rackwise.systems.crane.estimate.model import Model
from rackwise.systems.crane.estimate.storage import RULES, rule_of
from rackwise.systems.crane.scenario import CraneScenario

_MOST_COPIES = 40  # of an average SKU in an aisle
_FEWEST_LOADS = 15  # in an aisle, for each place on the crane and each slot of a lane
_TIPPING = 0.9  # This is the utilization that a crane does not reach if its rack can tip over.
_BUSY = 0.8  # From here on, a small error in the cycles is a large one in the waits.
_MOST_VARIABILITY = 1.5
_LEAST_PER_WINDOW = 200  # requests of an aisle


def unmodelled(scenario: CraneScenario, model: Model) -> Iterator[str]:
    """Yields a warning for each setting that the estimate replaces by another."""
    control, demand = scenario.control, scenario.demand
    known = {"scheduling": ("fcfs",), "storage": RULES}
    if scenario.rack.stack > 1:
        known["relocation"] = ("as-storage", "nearest")
    for key, modelled in known.items():
        if (name := getattr(control, key)) not in modelled:
            yield f'The estimate cannot model control.{key} = "{name}" and takes "{modelled[0]}".'
    if control.zones != 1 and not demand.skus:
        yield "The estimate cannot model control.zones without demand.skus and takes one zone."
    if control.storage == "same-sku" and scenario.rack.stack > 1 and not demand.skus:
        yield (
            'The estimate cannot model "same-sku" without demand.skus and takes "closest-open",'
            " which relocates far more. Simulate."
        )
    taken = model.queues.gaps.variability
    if demand.kind == "rate" and taken > demand.gap_variability:
        yield (
            f"The estimate cannot model demand.variability = {demand.variability:g} and takes"
            f" {taken:g}, so its waits are too long. Simulate."
        )
    if demand.kind == "max" and scenario.cranes.loads > 1 and control.frozen > 1:
        yield (
            "The estimate takes every cycle as full. With control.frozen above 1, the retrievals"
            " can run out before the next block, and the throughput is then lower. Simulate."
        )


def left_out_by_the_papers(scenario: CraneScenario) -> Iterator[str]:
    control, cranes = scenario.control, scenario.cranes
    is_plain = control.storage == "random" and control.zones == 1 and not scenario.demand.has_skus
    if not is_plain or cranes.acceleration or cranes.hoist_acceleration:
        yield (
            "Bozer and White take random storage, one load of each SKU, one zone and no"
            " acceleration. The default estimate follows the scenario."
        )
    if scenario.rack.stack > 1:
        yield (
            "The published model relocates no loads, so its cycles are too short for a deep rack."
            " The default estimate includes relocations."
        )
    if cranes.loads > 1 and control.stop_order == "shortest":
        yield (
            "The published model makes a cycle's stops in random order, so its cycles are too"
            " long. The default estimate orders them."
        )


def rough_cycles(scenario: CraneScenario, model: Model) -> Iterator[str]:
    """Yields a warning where the cycles, and so the capacity, are less certain than usual."""
    if model.aisle is None:
        return
    stock = model.aisle.stock
    copies = stock.loads / len(stock.copies)
    rule = rule_of(scenario, stock)
    fills_lanes = rule in ("closest-open", "fullest-lane")
    if rule == "same-sku":
        yield (
            'The estimate only approximates the lanes that "same-sku" gives each SKU. Its capacity'
            " can be 10% off, and its times far more near the capacity. Simulate."
        )
    elif stock.has_skus and copies > _MOST_COPIES:
        yield (
            f"With {copies:,.0f} loads of each SKU in an aisle, the crane keeps to the nearest"
            " ones. The estimate has been checked up to 30, and can be far off here. Simulate."
        )
    elif stock.has_skus and scenario.rack.stack > 1:
        yield (
            "The estimate only approximates how SKUs settle in deep lanes. Its capacity can be 10%"
            " off, and its times 40%. Simulate."
        )
    elif stock.has_choice and scenario.rack.lane_speed:
        yield (
            "The estimate only approximates how SKUs settle in conveying lanes. If the lanes are"
            " slow, its capacity can be 10% off, and its times far more. Simulate."
        )
    elif scenario.rack.stack > 2 and fills_lanes and scenario.control.relocation == "nearest":
        yield (
            "The estimate only approximates where blockers find the nearest room among full"
            " lanes. Its capacity can be 9% off, and its times 30%. Simulate."
        )
    if stock.loads < _FEWEST_LOADS * scenario.cranes.loads * scenario.rack.depth:
        yield (
            f"An aisle holds only {stock.loads:,.0f} loads. The estimate takes the stock as large,"
            " and can be far off here. Simulate."
        )
    if model.aisle.copies and _can_tip_over(model):
        yield (
            "With several loads of a SKU, the cycles lengthen with the load. This rack can tip"
            " into long cycles and stay there, so the capacity is at most that of the long ones,"
            " and the times can be 50% off. Simulate."
        )


def rough_waits(scenario: CraneScenario, model: Model, rate: float, busy: float) -> Iterator[str]:
    """Yields a warning where the times at a rate per hour and aisle were seen to miss."""
    if busy > _BUSY / 2 and rate * scenario.demand.window_hours < _LEAST_PER_WINDOW:
        yield (
            "So short a demand.window_hours evens the requests out, which the estimate only"
            " approximates. Its times can be 10% too short."
        )
    if scenario.demand.gap_variability > _MOST_VARIABILITY:
        yield (
            f"The estimate has been checked up to demand.variability = {_MOST_VARIABILITY}. Beyond"
            " that, its waits can be far off. Simulate."
        )
    aisle = model.aisle
    if aisle and busy > _BUSY and (aisle.copies or aisle.stock.zones[-1] > 0):
        yield (
            "With SKUs, the cycles change as the stock rises and falls. With the cranes this busy,"
            " the estimated times can be 25% off. Simulate."
        )


def _can_tip_over(model: Model) -> bool:
    """Returns whether the crane still has time to spare just below the rate of its full cycles."""
    queues = model.queues
    return queues.steady(0.95 * queues.bound).utilization < _TIPPING
