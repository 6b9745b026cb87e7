"""From a scenario to the figures of either queueing model."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from rackwise.queueing.roots import crossing
from rackwise.systems.parts import Estimate
from rackwise.systems.shared.saturation import SATURATED
from rackwise.systems.shared.stock_variation import add_waits_at_the_limits
from rackwise.systems.shuttle.core.layout import usable_slots
from rackwise.systems.shuttle.estimate.core.fitted import Coefficients
from rackwise.systems.shuttle.estimate.core.polling import PollingModel
from rackwise.systems.shuttle.estimate.core.service import Load, Operation, ServiceTimes
from rackwise.systems.shuttle.estimate.fem import fem_style_cycles
from rackwise.systems.shuttle.estimate.published import PublishedModel
from rackwise.systems.shuttle.scenario import Control, ShuttleScenario

# The shuttle lift is not among them: the longer its queue, the more tasks each transfer serves.
LIMITING = ("shuttles", "retrieval_lift", "storage_lift")
_LEAST_ELASTICITY = 0.45  # by how many per cent the utilization rises for one per cent more rate
_MODELLED = {"storage": ("random",), "scheduling": ("fcfs",)}  # besides each key's default


def operation_of(scenario: ShuttleScenario) -> Operation:
    return Operation(
        tiers=scenario.rack.tiers,
        shuttles=scenario.shuttles_per_aisle,
        lift_capacity=scenario.tote_lifts.capacity,
        prefers_dual=scenario.control.scheduling != "fcfs",
        arrival_scv=scenario.demand.gap_variability**2 if scenario.demand.kind == "rate" else 1.0,
        is_poisson=scenario.demand.is_poisson,
    )


class _Aisle:
    """One aisle under one model. Rates are per hour, and `variation_rate` spreads the fill."""

    def __init__(self, scenario: ShuttleScenario, published: bool, variation_rate: float) -> None:
        # Workers that only simulate are spared the import of NumPy.
        from rackwise.systems.shuttle.estimate.times import service_times

        operation = operation_of(scenario)
        if published:
            operation = replace(operation, lift_capacity=min(2, operation.lift_capacity))
        self.times = times = service_times(scenario, variation_rate)
        self._model = (
            PublishedModel(operation, times)
            if published
            else PollingModel(operation, times, Coefficients())
        )
        self.bound = _bound(operation, times)

    def load(self, rate: float) -> Load:
        return self._model.load(rate / 3600)

    def solve(self, rising: Callable[[float], float]) -> float:
        return self.bound * crossing(lambda share: rising(share * self.bound), 0.7, 1e-9, 1.0, 1e-7)

    def rate_at(self, utilization: float) -> float:
        return self.solve(lambda rate: _busiest(self.load(rate))[1] - utilization)

    def excess(self, rate: float) -> float:
        """Zero at saturation. A lift with many places is always busy long before it is full."""
        return max(rate / self.bound, self.load(rate).shuttles) - SATURATED


def _bound(operation: Operation, times: ServiceTimes) -> float:
    """Returns the rate with nothing but dual cycles and full lifts. No model may exceed it."""
    cycle = times.storage.dual.mean + times.retrieval().dual.mean
    totes = operation.lift_capacity
    return 3600 / max(cycle / operation.shuttles, times.tour(totes) / totes)


def _busiest(load: Load) -> tuple[str, float]:
    device = max(LIMITING, key=lambda name: getattr(load, name))
    return device, getattr(load, device)


def capacity(scenario: ShuttleScenario, published: bool) -> tuple[float, str]:
    """Returns the rate at which a device reaches `demand.max_utilization`, and that device."""
    limit = min(scenario.demand.max_utilization, SATURATED)
    aisle = _Aisle(scenario, published, 0.0)
    if scenario.estimate.fill_deviation is None:
        aisle = _Aisle(scenario, published, aisle.rate_at(limit))
    rate = aisle.rate_at(limit)
    return rate * scenario.rack.aisles, _busiest(aisle.load(rate))[0]


def capacity_warnings(scenario: ShuttleScenario, capacity: float, published: bool) -> Iterator[str]:
    """Yields a warning if a small error in the utilization is a large one in the capacity."""
    if scenario.shuttles_per_aisle == scenario.rack.tiers:
        return
    rate = capacity / scenario.rack.aisles
    aisle = _Aisle(scenario, published, rate)
    below, at = (_busiest(aisle.load(share * rate))[1] for share in (0.9, 1.0))
    if at < below / 0.9**_LEAST_ELASTICITY:
        yield (
            "With so few shuttles for the tiers, their utilization rises only slowly with the rate."
            " The estimated capacity can then be 15% too high."
        )


def estimate(scenario: ShuttleScenario, published: bool) -> Estimate:
    demand = scenario.demand
    offered = demand.grown_rate / scenario.rack.aisles
    aisle = _Aisle(scenario, published, offered)
    overloaded = bool(offered) and aisle.excess(offered) >= 0
    warnings = _unmodelled(scenario, published)
    cycle_times: dict[str, float] = {}
    if overloaded:
        aisle = _Aisle(scenario, published, min(offered, aisle.bound))
        rate = min(offered, aisle.solve(aisle.excess))
    elif offered:
        rate, load = offered, aisle.load(offered)
        cycle_times = {"retrieval_time": load.retrieval_time, "storage_time": load.storage_time}
        rack = scenario.rack
        slots = (rack.slots // rack.aisles, rack.tiers * usable_slots(rack.columns, rack.depth))
        warnings += add_waits_at_the_limits(demand, rate, slots, cycle_times, published)
    else:
        rate = aisle.solve(aisle.excess)
        if not published:
            rate = min(rate, _rate_with_backlog(aisle, demand.backlog or 1, demand.return_time))
    load = aisle.load(rate)
    shares = {f"utilization.{name}": getattr(load, name) for name in sorted(LIMITING, key=len)}
    if scenario.shuttles_per_aisle < scenario.rack.tiers:
        shares["utilization.shuttle_lift"] = load.shuttle_lift
    shares["relocation_ratio"] = aisle.times.relocation_ratio
    shares["dual_cycle_ratio"] = load.dual_cycle_ratio
    shares["transfer_ratio"] = load.transfer_ratio
    figures = {
        "throughput": rate * scenario.rack.aisles,
        **cycle_times,
        **fem_style_cycles(scenario),
        **{name: min(share, 1.0) for name, share in shares.items()},
    }
    return Estimate(figures, overloaded, warnings)


def _rate_with_backlog(aisle: _Aisle, backlog: int, return_time: float) -> float:
    """By Little's law, where a task meets the load of the others alone.

    That holds for a whole round trip. It does not say where the tasks wait, so it gives no
    cycle times.
    """

    def excess(rate: float) -> float:
        load = aisle.load(rate * max(1e-6, 1 - 1 / backlog))
        tasks = rate / 3600 * (load.retrieval_time + return_time + load.storage_time)
        return math.atan(math.log(tasks / backlog))

    return aisle.solve(excess)


def _unmodelled(scenario: ShuttleScenario, published: bool) -> list[str]:
    warnings = []
    if (places := scenario.rack.buffer_capacity) != "unlimited":
        warnings.append(
            f"The estimate cannot model rack.buffer_capacity = {places} and takes the buffers as"
            " unlimited. Small buffers can cost much throughput, so simulate."
        )
    for key in ("tier_choice", "storage", "relocation", "scheduling", "retrieval_lift", "transfer"):
        name, default = getattr(scenario.control, key), Control.model_fields[key].default
        if name != default and name not in _MODELLED.get(key, ()):
            warnings.append(
                f'The estimate cannot model control.{key} = "{name}" and takes "{default}".'
            )
    demand = scenario.demand
    if scenario.control.zones > 1:
        warnings.append(
            f"The estimate cannot model control.zones = {scenario.control.zones} and takes one."
        )
    if demand.skus is not None and demand.kind != "orders":
        warnings.append("The estimate cannot model demand.skus and takes all totes as alike.")
    if not published and operation_of(scenario).arrival_scv > 1.5**2:
        warnings.append("The estimate was fitted up to demand.variability = 1.5. Simulate.")
    if published and scenario.demand.kind == "max":
        warnings.append("The published model cannot model demand.backlog and takes it as endless.")
    if published and (totes := scenario.tote_lifts.capacity) > 2:
        warnings.append(
            f"The published model cannot model tote_lifts.capacity = {totes} and takes 2."
        )
    if published and scenario.shuttles_per_aisle < scenario.rack.tiers:
        warnings.append(
            "The published model's cycle times for tier-to-tier aisles can be far from the"
            " simulated ones. The default estimate is closer."
        )
    return warnings
