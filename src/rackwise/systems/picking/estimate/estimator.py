"""From a picking scenario to its estimate."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from rackwise.queueing.semi_open import Response, respond
from rackwise.systems.parts import Estimate
from rackwise.systems.picking.estimate.choosing import model_of
from rackwise.systems.picking.estimate.models import Model
from rackwise.systems.picking.estimate.switching import best_policy
from rackwise.systems.picking.scenario import PickingScenario
from rackwise.systems.shared.saturation import SATURATED, fleet_capacity, rough_waits


@dataclass(frozen=True)
class Solved:
    """`rates` are tours per second, for 0, 1, 2, ... robots up to the fleet."""

    zoning: str
    model: Model
    rates: list[float]

    def respond(self, rate: float, variability: float) -> Response:
        """Returns the waits and the robots in use at a rate of tours.

        The tours of one order come together, which makes their arrivals vary more.
        """
        model, rates, tours = self.model, self.rates, self.model.tours_per_order
        gain = max(0.0, min(1.0, (len(rates) - 1) * (1 - rates[-2] / rates[-1])))
        busiest = max(model.demands.values(), key=lambda work: work.mean)
        output_scv = gain * model.cycle_scv + (1 - gain) * busiest.scv
        arrival_scv = tours.mean * (variability**2 + tours.scv)
        return respond(list(accumulate(rates, max)), rate, arrival_scv, output_scv)


def solve(scenario: PickingScenario, published: bool) -> Solved:
    """Solves the scenario's zoning. For `dynamic`, it takes the better of the fixed zonings."""
    zonings = ("none", "progressive") if scenario.zoning == "dynamic" else (scenario.zoning,)
    models = {z: model_of(scenario, z, scenario.demand.shares, published) for z in zonings}
    solved = [Solved(z, model, model.curve(scenario.robots.count)) for z, model in models.items()]
    return max(solved, key=lambda each: each.rates[-1])


def capacity(scenario: PickingScenario, published: bool) -> tuple[float, str]:
    solved, demand = solve(scenario, published), scenario.demand
    rate, device = fleet_capacity(
        "robots",
        lambda rate: solved.respond(rate, demand.gap_variability).in_use / scenario.robots.count,
        solved.rates[-1],
        solved.model.bounds,
        demand.max_utilization,
    )
    return 3600 * rate / solved.model.tours_per_order.mean * scenario.working_share, device


def estimate(scenario: PickingScenario, published: bool) -> Estimate:
    solved, demand, robots = solve(scenario, published), scenario.demand, scenario.robots.count
    model, tours = solved.model, solved.model.tours_per_order.mean
    offered, rate, in_use = scenario.working_rate * tours / 3600, solved.rates[-1], float(robots)
    times, places, warnings = {}, {}, list(model.notes(robots))
    if demand.kind == "max":
        backlog = demand.backlog or robots
        in_use = float(min(robots, round(backlog * tours)))
        rate = solved.rates[int(in_use)]
        times["retrieval_time"], places = backlog * tours / rate, model.robots_at(int(in_use))
    elif offered < SATURATED * rate:
        rate, response = offered, solved.respond(offered, demand.gap_variability)
        in_use, times["retrieval_time"] = response.in_use, response.time
        load = offered / solved.rates[-1]
        warnings += rough_waits(demand, load, response.time, 1 / solved.rates[1])
    is_overloaded, working = not times, scenario.working_share
    if working < 1:
        times = {}
    elif times:
        times["order_time"] = times["retrieval_time"]
    orders = 3600 * rate / tours * working
    mean_lines = sum(lines * share for lines, share in demand.shares)
    figures = {
        "throughput": orders,
        **({"line_throughput": orders * mean_lines} if scenario.floor else {}),
        "order_throughput": orders,
        "throughput_limit": 3600 * min(model.bounds.values()) / tours * working,
        **{"cycle_time": in_use / rate, **times},
        "utilization.robots": in_use / robots,
        **{f"utilization.{name}": rate * work.mean for name, work in model.demands.items()},
        **{f"robots_at.{name}": count for name, count in places.items()},
    }
    warnings += _unmodelled(scenario, solved, published)
    policy = None
    if scenario.zoning == "dynamic" and demand.kind == "rate":
        best = best_policy(scenario, published)
        policy = best.as_data()
        for zoning, cost in best.costs.items() if working == 1 else ():
            figures["operating_cost" if zoning == "dynamic" else f"operating_cost.{zoning}"] = cost
        if best.postponed > 0.01:
            warnings.append(
                f"The switching model turns {best.postponed:.0%} of the orders away, so its costs"
                " are mostly those of postponing. Lower the rate, or add pickers or robots."
            )
    return Estimate(figures, is_overloaded, warnings, policy)


def _unmodelled(scenario: PickingScenario, solved: Solved, published: bool) -> Iterator[str]:
    demand = scenario.demand
    if scenario.working_share < 1:
        yield (
            "The estimate spreads the orders evenly over the working time. It cannot model the"
            " backlog that builds up while nobody works, so it gives no order times. Simulate."
        )
    if scenario.zoning == "dynamic":
        yield (
            f'The throughput and the times are those of control.zoning = "{solved.zoning}", the'
            " fixed one that can do more. Simulate to see whether switching pays."
        )
    if scenario.zoning == "dynamic" and demand.kind == "rate" and scenario.working_share == 1:
        yield (
            "The costs are for comparing zonings. With instant switches, exponential times and"
            " postponed orders that leave, they can be a fraction of the simulated ones."
        )
        if (rate := scenario.switching.rate) not in (None, demand.grown_rate):
            yield f"The costs are those at switching.rate = {rate:g}, not at the demand's rate."
    if demand.kind == "rate" and _share_in_split_orders(scenario) > 0.15:
        yield (
            "Much of the work is in orders that are split. The estimate's retrieval time is a"
            " tour's, and an order's is longer. Simulate."
        )
    spreads = (scenario.times.variability, scenario.depot_variability) if scenario.times else (1,)
    if not published and (spreads[0] < 0.5 or max(spreads) > 2):
        yield "With [times] this far from exponential, the estimate can be 15% off. Simulate."
    if published and scenario.zoning == "by-size":
        yield 'The thesis has no network for "by-size". This estimate is our own.'
    elif published and (
        scenario.times is None or (scenario.times.variability, scenario.depot_variability) != (1, 1)
    ):
        yield "The published model takes all times as exponential, and these are not."
    if published and scenario.zoning == "dynamic" and demand.kind == "rate":
        yield "The published switching model counts the pickers and the depot once for each size."


def _share_in_split_orders(scenario: PickingScenario) -> float:
    lines = {size: size * share for size, share in scenario.demand.shares if scenario.floor}
    split = sum(part for size, part in lines.items() if size > scenario.robots.capacity)
    return split and split / sum(lines.values())
