"""The part of the estimate that the physical system and the loop share."""

from rackwise.scenario.sections import Demand
from rackwise.systems.parts import Estimate
from rackwise.systems.roaming.estimate.network import Network
from rackwise.systems.shared.saturation import SATURATED, rough_waits


def figures_of(network: Network, demand: Demand, lift_time: float) -> dict[str, float]:
    """Returns the estimated figures, which have no retrieval time without a steady state.

    `lift_time` is the time that a shuttle spends in the lift.
    """
    offered, most = demand.grown_rate / 3600, network.throughput(network.shuttles)
    rate, travel, cycle = most, network.travel, network.shuttles / most
    conflicts, busy, seconds = network.conflicts(most, network.shuttles), 1.0, {}
    lifts = most / network.lift_bound
    if 0 < offered < SATURATED * most:
        load = network.load(offered)
        rate, travel, cycle, conflicts = offered, load.travel, load.cycle, load.conflicts
        busy, lifts, seconds = load.shuttles, load.lifts, {"retrieval_time": cycle + load.outside}
        lift_time += load.parked * network.parking / 2
    parts = {
        "cycle_time": cycle,
        "travel_time": travel,
        "conflict_wait": conflicts,
        "lift_wait": max(0.0, cycle - travel - conflicts - lift_time),
        "lift_time": lift_time,
    }
    return {
        "throughput": 3600 * rate,
        "throughput_limit": 3600 * network.lift_bound,
        **(parts | seconds),
        "utilization.shuttles": busy,
        "utilization.lifts": lifts,
    }


def as_estimate(
    network: Network,
    figures: dict[str, float],
    demand: Demand,
    in_sequence: bool,
    published: bool,
) -> Estimate:
    warnings: list[str] = []
    if "retrieval_time" in figures:
        load = demand.grown_rate / 3600 / network.throughput(network.shuttles)
        time, unhindered = figures["retrieval_time"], 1 / network.throughput(1)
        warnings += rough_waits(demand, load, time, unhindered)
    if in_sequence:
        warnings.append(
            "The estimate ignores the sequence of the deliveries, and with it control.scheduling."
            " Keeping one costs throughput, the more so the more the cycles vary. Simulate."
        )
    if published:
        warnings.append("No estimate was published for roaming shuttles. This one is our own.")
    return Estimate(figures, demand.kind == "rate" and "retrieval_time" not in figures, warnings)
