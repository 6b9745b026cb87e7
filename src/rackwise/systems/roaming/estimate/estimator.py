"""From a scenario for roaming shuttles to its estimate."""

import math
from collections.abc import Iterator
from dataclasses import replace

from rackwise.systems.parts import Estimate
from rackwise.systems.roaming.building import mean_times
from rackwise.systems.roaming.estimate.figures import as_estimate, figures_of
from rackwise.systems.roaming.estimate.network import Network
from rackwise.systems.roaming.maps import TierMap
from rackwise.systems.roaming.scenario import RoamingScenario
from rackwise.systems.shared.stock_variation import add_waits_at_the_limits, stock_variance

# From `python benchmarks/roaming_estimate.py fit`: a constant, and a factor for each of `features`.
_CROWDING = (-2.08, -1.05, 1.87)
_TRAVEL_VARIABILITY = 0.2
_BUSY = 0.8
_CROWDED = 0.25  # conflicts, as a share of the travel


def features(plan: TierMap) -> tuple[float, float]:
    """Returns two measures of how easily a tier gets crowded.

    A tier is the more crowded, the fewer its aisles and the ways between them.
    """
    return math.log(plan.aisles), 1 / (1 + plan.loops / max(1, plan.aisles - 1))


def network_of(scenario: RoamingScenario) -> Network:
    times, plan = mean_times(scenario), scenario.tier_map
    terms = zip(_CROWDING, (1.0, *features(plan)), strict=True)
    per_second = math.exp(sum(factor * value for factor, value in terms))
    return Network(
        shuttles=scenario.shuttles.count,
        lifts=len(plan.lifts),
        lift=times.lift,
        travel=times.dual,
        travel_variability=_TRAVEL_VARIABILITY,
        holdups=scenario.delays.per_cycle,
        crowding=per_second * times.dual / scenario.rack.tiers,
        variability=scenario.demand.gap_variability,
        single_travel=times.single,
        parking=2 * times.drive_off,
        pairing_wait=scenario.control.storage_wait,
    )


def ample_backlog(scenario: RoamingScenario) -> int:
    """Returns a backlog that keeps the fleet busy.

    Each shuttle then has one task on its way in and one on its way out, and the lifts' lists are
    full.
    """
    away = round(scenario.demand.return_time / mean_times(scenario).lift.mean)
    return 2 * scenario.shuttles.count + len(scenario.tier_map.lifts) * (
        scenario.control.horizon + away
    )


def estimate(scenario: RoamingScenario, published: bool) -> Estimate:
    network, demand = network_of(scenario), scenario.demand
    figures = figures_of(network, demand, mean_times(scenario).aboard)
    crowding = (figures["conflict_wait"] - network.holdups) / (network.travel + network.holdups)
    warnings = list(_unmodelled(scenario, crowding))
    if "retrieval_time" in figures:
        times = {"retrieval_time": figures["retrieval_time"]}
        times["storage_time"] = _storage_time(scenario, figures)
        slots = scenario.rack.tiers * len(scenario.tier_map.slots)
        warnings += add_waits_at_the_limits(demand, demand.grown_rate, (slots, slots), times, False)
        if figures["utilization.shuttles"] > _BUSY:
            warnings.append("With the shuttles this busy, storage_time can be 30% too long.")
        figures |= times
    found = as_estimate(
        network, figures, demand, scenario.control.delivery_order != "none", published
    )
    return replace(found, warnings=[*found.warnings, *warnings])


def _storage_time(scenario: RoamingScenario, seconds: dict[str, float]) -> float:
    """Returns the mean storage time.

    A storage waits for a retrieval, then as long as that for a shuttle, and rides to its slot.
    """
    times, patience = mean_times(scenario), scenario.control.storage_wait
    chances = patience * scenario.demand.grown_rate / 3600
    for_partner = patience * (1 + chances / 2) / (1 + chances)
    rate = scenario.demand.grown_rate  # the storages cannot get further ahead than the stock swings
    for_partner = min(
        for_partner, 3600 * (1 + math.sqrt(stock_variance(scenario.demand, rate)) / 2) / rate
    )
    to_slot = (times.single + scenario.shuttles.handling_time) / 2
    to_slot *= 1 + seconds["conflict_wait"] / times.dual
    for_shuttle = seconds["retrieval_time"] - seconds["cycle_time"]
    return for_partner + for_shuttle + times.ride + times.drive_off + to_slot


def _unmodelled(scenario: RoamingScenario, crowding: float) -> Iterator[str]:
    demand = scenario.demand
    if demand.kind == "max" and (demand.backlog or math.inf) < 0.8 * ample_backlog(scenario):
        yield "The estimate is never short of work, and with this demand.backlog the fleet may be."
    if scenario.delays.per_cycle:
        yield (
            "The estimate adds each delay to its own shuttle alone. Those behind it wait too, so"
            " the true loss is several times as great. Simulate."
        )
    if scenario.rack.layout:
        yield "The estimate's conflicts were fitted on generated tiers, not drawn ones. Simulate."
    elif crowding > _CROWDED:
        yield "The tiers are crowded. The estimate can then be far too high. Simulate."
    lanes = scenario.rack.tiers * sum(lift.places for lift in scenario.tier_map.lifts)
    if scenario.shuttles.count > 0.6 * lanes and scenario.rack.tiers > 1:
        yield "The estimate never runs short of waiting places, and so large a fleet may. Simulate."
