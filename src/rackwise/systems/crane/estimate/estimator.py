"""From a crane scenario to its estimate."""

import numpy as np

from rackwise.systems.crane.estimate import warnings as warn
from rackwise.systems.crane.estimate.chain import Cycles, Steady
from rackwise.systems.crane.estimate.fitted import FITTED, Fitted
from rackwise.systems.crane.estimate.model import model_of
from rackwise.systems.crane.estimate.published import published_level
from rackwise.systems.crane.fem import fem_style_cycles
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.parts import Estimate
from rackwise.systems.shared.saturation import SATURATED
from rackwise.systems.shared.stock_variation import add_waits_at_the_limits


def capacity(scenario: CraneScenario, published: bool, fitted: Fitted = FITTED) -> float:
    """Returns the rate at which the cranes reach `demand.max_utilization`."""
    queues = model_of(scenario, published, False, fitted).queues
    return 3600 * queues.rate_at(scenario.demand.max_utilization) * scenario.rack.aisles


def estimate(scenario: CraneScenario, published: bool, fitted: Fitted = FITTED) -> Estimate:
    """Returns the figures at the scenario's rate, or those of full cycles with "max"."""
    demand, rack = scenario.demand, scenario.rack
    model = model_of(scenario, published, demand.kind == "max", fitted)
    offered, most = demand.grown_rate / rack.aisles, 3600 * model.queues.bound
    is_steady = 0 < offered < SATURATED * most
    rate = offered if is_steady else most
    cycles = model.queues.level_at(rate / 3600).cycles
    steady = model.queues.steady(rate / 3600) if is_steady else _saturated(cycles)
    warnings, times = list(warn.unmodelled(scenario, model)), {}
    warnings += warn.rough_cycles(scenario, model_of(scenario, published, False, fitted))
    if published:
        warnings += warn.left_out_by_the_papers(scenario)
    if is_steady:
        storing, retrieving = (steady.waits + steady.work).tolist()
        times = {"retrieval_time": retrieving, "storage_time": storing}
        slots = rack.slots // rack.aisles, rack.usable_slots // rack.aisles
        warnings += add_waits_at_the_limits(demand, rate, slots, times, published)
        warnings += warn.rough_waits(scenario, model, rate, steady.utilization)
    ideal = _cycle_times(published_level(scenario).cycles)
    figures = {
        "throughput": rate * rack.aisles,
        **(_cycle_times(cycles) if published else _cycle_times(cycles, steady)),
        **{f"{name}.bozer_white": ideal[name] for name in ideal if name != "travel_time"},
        **fem_style_cycles(scenario),
        **times,
        "utilization.cranes": steady.utilization,
        **_shares(steady),
    }
    if model.aisle and rack.stack > 1:
        figures["relocation_ratio"] = float(model.aisle.stacks.blockers[1:].sum())
        figures["relocations_per_retrieval"] = model.aisle.stacks.relocations
    return Estimate(figures, bool(offered) and not is_steady, warnings)


def _saturated(cycles: Cycles) -> Steady:
    """Returns the state in which every cycle is full. It has no waits that could be given."""
    mix = np.zeros_like(cycles.total)
    mix[-1, -1, 0] = 1
    return Steady(1.0, mix, np.zeros(2), np.zeros(2), 0.0)


def _cycle_times(cycles: Cycles, steady: Steady | None = None) -> dict[str, float]:
    """Returns the mean cycles in a steady state. Without one, the dual cycles are full."""
    steady = steady or _saturated(cycles)
    storages, planned, late = np.indices(steady.mix.shape)
    dual = steady.mix * (storages > 0) * (planned + late > 0)
    dual[1, 1, 0] += 1e-300  # At the lowest rates, no share may be left.
    dual /= dual.sum()
    return {
        "travel_time": max(float((dual * cycles.travel).sum()) + steady.surplus, 0.0),
        "single_cycle_time": float(cycles.total[1, 0, 0] + cycles.total[0, 1, 0]) / 2,
        "dual_cycle_time": float((dual * cycles.total).sum()) + steady.surplus,
    }


def _shares(steady: Steady) -> dict[str, float]:
    retrievals = np.indices(steady.mix.shape)[1:].sum(axis=0)
    fetched = steady.mix * retrievals
    shares = {"dual_cycle_ratio": float(fetched[1:].sum() / fetched.sum())}
    if len(fetched) > 2:
        shares["retrievals_per_cycle"] = float(fetched.sum() / steady.mix[retrievals > 0].sum())
    return shares
