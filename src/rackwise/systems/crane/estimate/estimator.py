"""From a crane scenario to its estimate."""

import math
from collections.abc import Iterator
from functools import lru_cache

from rackwise.queueing.roots import crossing
from rackwise.support.errors import InputError
from rackwise.systems.crane.estimate import legs as travel
from rackwise.systems.crane.estimate.queues import CraneQueues
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.parts import Estimate
from rackwise.systems.shared.saturation import SATURATED
from rackwise.systems.shared.stock_variation import add_waits_at_the_limits, stock_variance

_ONE_COPY, _MOST_COPIES, _MOST_SLOWING = 1.2, 10, 1.25
_BUSY = 0.85  # From here on, a small error in the cycles is a large one in the waits.
_LEAST_PER_WINDOW = 200  # requests of an aisle
_FITTED_VARIABILITY = (0.3, 1.5)


@lru_cache(maxsize=16)
def queues_of(scenario: CraneScenario, published: bool) -> CraneQueues:
    demand, handling = scenario.demand, scenario.cranes.handling_time
    if published:
        legs = [travel.bozer_white_legs(scenario)] * 3
    else:
        legs = travel.actual_legs(scenario, _loads_away(scenario))
    if legs[-1].out.mean + handling < 1e-6:
        raise InputError("The cycles take no time. Set cranes.handling_time or rack.first_column.")
    variability = demand.gap_variability if demand.kind == "rate" else 1.0
    low, high = _FITTED_VARIABILITY
    fitted = min(high, max(low, variability))
    return CraneQueues(
        legs, handling, variability, fitted, scenario.control.dwell, demand.is_poisson
    )


def _loads_away(scenario: CraneScenario) -> float:
    """At a rate, the loads that leave while the stock falls stay out until it rises again."""
    demand, rack = scenario.demand, scenario.rack
    if demand.kind == "max":
        return (1 - demand.fill) * rack.slots / rack.aisles + scenario.control.horizon
    return math.sqrt(stock_variance(demand, demand.grown_rate / rack.aisles))


def capacity(scenario: CraneScenario, published: bool) -> float:
    """Returns the rate at which the cranes reach `demand.max_utilization`."""
    queues = queues_of(scenario, published)
    limit = scenario.demand.max_utilization

    def excess(share: float) -> float:
        return queues.load(share * queues.bound).utilization - limit

    share = 1.0 if limit >= SATURATED else crossing(excess, 0.8 * limit, 1e-9, SATURATED, 1e-7)
    return 3600 * share * queues.bound * scenario.rack.aisles


def estimate(scenario: CraneScenario, published: bool) -> Estimate:
    queues, demand, aisles = queues_of(scenario, published), scenario.demand, scenario.rack.aisles
    offered, most = demand.grown_rate / aisles, 3600 * queues.bound
    warnings = list(_unmodelled(scenario, queues, published))
    rate, legs, busy, paired, cycle_times = most, queues.legs[-1], 1.0, 1.0, {}
    if 0 < offered < SATURATED * most:
        rate, load = offered, queues.load(offered / 3600)
        legs, busy, paired = load.legs, load.utilization, load.dual_cycle_ratio
        cycle_times, slots = dict(load.cycle_times), scenario.rack.slots // aisles
        warnings += add_waits_at_the_limits(demand, rate, (slots, slots), cycle_times, published)
        if not published:
            warnings += _rough_times(scenario, busy)
    ideal, handling = travel.bozer_white_legs(scenario), queues.handling
    travels = {
        "": (2 * legs.out.mean, 2 * legs.out.mean + legs.between.mean),
        ".bozer_white": (2 * ideal.out.mean, 2 * ideal.out.mean + ideal.between.mean),
        ".test_points": travel.test_point_travel(scenario),
    }
    seconds = {
        "travel_time": travels[""][1],
        **{f"single_cycle_time{by}": times[0] + 2 * handling for by, times in travels.items()},
        **{f"dual_cycle_time{by}": times[1] + 4 * handling for by, times in travels.items()},
        **cycle_times,
    }
    figures = {
        "throughput": rate * aisles,
        **seconds,
        "utilization.cranes": busy,
        "dual_cycle_ratio": paired,
    }
    return Estimate(figures, bool(offered) and not cycle_times, warnings)


def _unmodelled(scenario: CraneScenario, queues: CraneQueues, published: bool) -> Iterator[str]:
    control, demand, cranes = scenario.control, scenario.demand, scenario.cranes
    for key, modelled in (("scheduling", ["fcfs"]), ("storage", ["random", "closest-open"])):
        if (name := getattr(control, key)) not in modelled:
            yield f'The estimate cannot model control.{key} = "{name}" and takes "{modelled[0]}".'
    if demand.kind == "rate" and demand.gap_variability < _FITTED_VARIABILITY[0]:
        yield "The estimate was fitted from demand.variability = 0.3 up. Simulate."
    per_aisle = demand.grown_rate / scenario.rack.aisles
    is_busy = demand.kind == "rate" and per_aisle > 1800 * queues.bound
    if is_busy and per_aisle * demand.window_hours < _LEAST_PER_WINDOW:
        yield "So short a demand.window_hours evens the requests out; these waits are too long."
    if control.zones != 1 and not demand.skus:
        yield "The estimate cannot model control.zones without demand.skus and takes one zone."
    if demand.kind == "rate" and demand.gap_variability > _FITTED_VARIABILITY[1]:
        yield "The estimate was fitted up to demand.variability = 1.5. Simulate."
    if published:
        is_plain = control.storage == "random" and control.zones == 1 and not demand.has_skus
        if not is_plain or cranes.acceleration or cranes.hoist_acceleration:
            yield (
                "Bozer and White take random storage, one load of each SKU, one zone and no"
                " acceleration. The default estimate follows the scenario."
            )
        return
    copies = _copies(scenario)
    if control.zones != 1 and copies > _ONE_COPY:
        yield (
            "With zones, the estimate takes any load of a SKU and not the nearest, so its cycles"
            " are too long. Simulate."
        )
    elif copies > _MOST_COPIES or (demand.kind == "rate" and queues.slowing > _MOST_SLOWING):
        yield (
            f"With {copies:,.0f} loads of each SKU in an aisle, the crane keeps to the nearest"
            " ones, and its cycles lengthen with the load. The estimate can then be far off,"
            " above all near the capacity. Simulate."
        )


def _copies(scenario: CraneScenario) -> float:
    """Returns the mean number of loads of a SKU in an aisle, or zero without SKUs."""
    demand, rack = scenario.demand, scenario.rack
    return demand.fill * rack.slots / rack.aisles / (demand.skus or math.inf)


def _rough_times(scenario: CraneScenario, busy: float) -> Iterator[str]:
    """Yields a warning where the queue's coefficients were not fitted, and were seen to miss."""
    control, demand = scenario.control, scenario.demand
    # The fastest SKUs have several loads even where the average one does not.
    has_copies = _copies(scenario) > _ONE_COPY or (demand.skus is not None and demand.skew < 1)
    if has_copies and control.zones == 1:
        yield (
            "The estimate only approximates what the crane gains from several loads of a SKU. Its"
            " times can be 20% too long at half load, and over 50% near the capacity. Simulate."
        )
    elif busy > _BUSY and (control.storage != "random" or control.zones != 1):
        yield (
            "The estimate's waits were fitted to random storage in one zone. With the cranes this"
            " busy, its times for this rack can be 20% too short. Simulate."
        )
