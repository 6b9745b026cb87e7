"""The model of a crane in its actual rack."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rackwise.queueing.moments import Moments
from rackwise.support.errors import InputError
from rackwise.systems.crane.estimate import tours
from rackwise.systems.crane.estimate.ages import Gaps
from rackwise.systems.crane.estimate.chain import steady_state
from rackwise.systems.crane.estimate.copies import Copies
from rackwise.systems.crane.estimate.cycles import Routing, cycles_of, dwell_of
from rackwise.systems.crane.estimate.face import Face, Sample, spread_evenly
from rackwise.systems.crane.estimate.fitted import Fitted
from rackwise.systems.crane.estimate.handling import Handling, handling_of
from rackwise.systems.crane.estimate.legs import Legs, plain_legs
from rackwise.systems.crane.estimate.queues import Level
from rackwise.systems.crane.estimate.stacks import Stacks
from rackwise.systems.crane.estimate.stock import Stock, stock_of
from rackwise.systems.crane.estimate.storage import Storage, nearest_trip, storage_of
from rackwise.systems.crane.scenario import CraneScenario

_LANE_POINTS = 24
_LOADS = (0.9, 0.78, 0.6, 0.3)  # These are the shares of the bound at which the cycles are found.


@dataclass(frozen=True)
class Aisle:
    """One aisle in its steady state. `copies` is None if no retrieval has a choice of loads."""

    stock: Stock
    stacks: Stacks
    legs: Legs
    handling: Handling
    routing: Routing
    copies: Copies | None
    dwell: str
    bursts: float

    def level(self, paired: float) -> Level:
        """Returns the cycles if that share of the retrievals is chosen from a slot."""
        legs = self.copies.legs(self.legs, paired) if self.copies else self.legs
        cycles = cycles_of(legs, self.handling, self.routing)
        if cycles.total[1, 1, 0] < 1e-6:
            raise InputError(
                "The cycles take no time. Set cranes.handling_time or rack.first_column."
            )
        return Level(cycles.bound, cycles, dwell_of(legs, self.dwell))

    def levels(self, gaps: Gaps) -> list[Level]:
        """Returns the cycles at rising rates, up to the bound.

        With several loads of a SKU, dual cycles scatter the loads that move, which lengthens the
        cycles and makes more of them dual. A rack can tip over like that and not recover, so no
        rate counts that it could not keep up afterwards.
        """
        levels = [self.level(1.0)]
        if self.copies is None:
            return levels
        full = levels[0].cycles
        for load in _LOADS:
            mix = steady_state(full, None, gaps, load * full.bound).mix
            fetched = mix * np.indices(mix.shape)[1:].sum(axis=0)
            level = self.level(min(max(1 - mix[0].sum() / fetched.sum(), 0.0), 1.0))
            rate = min(load * level.rate, 0.99 * levels[0].rate)
            levels.insert(0, Level(rate, level.cycles, level.dwell))
        return levels


def aisle_of(scenario: CraneScenario, is_flat_out: bool, fitted: Fitted) -> Aisle:
    """Models an aisle with "max", or else at a rate. The scenario's own rate plays no part."""
    face = Face(scenario)
    swing = 0.0 if is_flat_out else _usual_swing(scenario, face)
    stock = stock_of(scenario, is_flat_out, fitted.loads_away * math.sqrt(swing))
    storage = storage_of(scenario, face, stock, swing, fitted)
    if (factor := scenario.estimate.relocation_factor) is not None:
        storage = storage.with_fewer_relocations(factor)
    shares = storage.visits.shares
    sample = face.sample(*spread_evenly(shares, tours.PLACES))
    legs = plain_legs(face, shares, sample)
    trip = _blocker_trip(scenario, face, storage, legs, sample)
    if storage.is_packed and scenario.control.relocation == "nearest":
        # Blockers drift out to the edge of the stock, which leaves the near slots to the storages.
        moved = storage.stacks.relocations / (1 + storage.stacks.relocations)
        legs = replace(legs, out=legs.out.scaled(1 - fitted.nearer_storages * moved))
    handling = handling_of(scenario, storage.stacks, trip, storage.shared_lanes)
    copies = Copies(face, stock, storage.visits, storage.choice) if storage.choice else None
    routing = _routing(
        scenario, sample, handling, _lane_times(scenario, stock, legs, fitted), fitted
    )
    bursts = 0.0
    if storage.is_packed or len(storage.visits.starts) > 1:
        cycle = 2 * legs.out.mean + handling.first_at_io + handling.put.mean
        bursts = fitted.bursts * math.sqrt(legs.out.variance) / max(cycle, 1e-9)
    dwell = scenario.control.dwell
    return Aisle(stock, storage.stacks, legs, handling, routing, copies, dwell, bursts)


def _usual_swing(scenario: CraneScenario, face: Face) -> float:
    """Returns the variance that the stock gains over a window that is not balanced.

    It is taken at one rate for all, the one at which single cycles would keep the crane busy. The
    cycles depend on it only slightly, and the capacity then does not depend on the demand.
    The variance is never zero, which stands for "max".
    """
    demand, cranes = scenario.demand, scenario.cranes
    cycle = 2 * float(face.from_io.mean()) + cranes.seconds_at_io + scenario.slot_times[0]
    requests = cranes.loads * 3600 * demand.window_hours / max(cycle, 1e-3)
    return max(demand.gap_variability**2 * requests, 1.0)


def _blocker_trip(
    scenario: CraneScenario, face: Face, storage: Storage, legs: Legs, sample: Sample
) -> Moments:
    """Returns the way from a blocker's lane to its new one."""
    if scenario.rack.stack == 1:
        return Moments(0.0)
    if scenario.control.relocation == "nearest":
        return nearest_trip(face, storage.open_lanes)
    if len(storage.visits.starts) == 1 or legs.between.mean < 1e-9:
        return legs.between
    # The blocker stays in its zone. Of narrow zones, the sample's nearest in rank stand in.
    ranks = np.searchsorted(np.sort(face.from_io, axis=None), sample.out)
    zones = np.searchsorted(storage.visits.starts, ranks, side="right")
    order = np.argsort(np.argsort(sample.out, kind="stable"))
    apart = abs(np.subtract.outer(order, order))
    together = (np.equal.outer(zones, zones) | (apart <= 2)) & (apart > 0)
    within = ((sample.between * together).sum(axis=1) / together.sum(axis=1)).mean()
    return legs.between.scaled(float(within) / legs.between.mean)


def _lane_times(
    scenario: CraneScenario, stock: Stock, legs: Legs, fitted: Fitted
) -> tuple[float, ...]:
    """Returns equally likely times in which a conveying lane brings a stop's slot forward.

    A retrieval prefers a load near the aisle, and the storages then find such slots open. The more
    the lanes take beyond the travel, the more of the choice goes to them.
    """
    times = np.array(scenario.rack.lane_times)
    beyond = max(float(times[-1]) - legs.out.mean, 0.0)
    if not (stock.has_choice and beyond):
        return scenario.rack.lane_times
    share = fitted.lane_choice * beyond / (beyond + legs.out.mean + legs.between.mean)
    choices = 1 + share * (stock.copies - 1)
    farther = np.linspace(1, 0, len(times) + 1)[:, None] ** choices @ stock.requests
    points = (np.arange(_LANE_POINTS) + 0.5) / _LANE_POINTS
    return tuple(times[np.searchsorted(1 - farther[1:], points)].tolist())


def _routing(
    scenario: CraneScenario,
    sample: Sample,
    handling: Handling,
    lane_times: tuple[float, ...],
    fitted: Fitted,
) -> Routing:
    loads = scenario.cranes.loads
    orders_stops = scenario.control.stop_order == "shortest" and loads > 1
    shortest = tours.shortest_shares(sample, loads) if orders_stops else None
    detour = fitted.late_detour if orders_stops else 1.0
    if not scenario.rack.lane_speed:
        return Routing(loads, shortest, detour)
    waits = []
    for storages in range(loads + 1):
        scale = 1.0 if shortest is None else shortest[storages, storages]
        legs, lead = Sample(scale * sample.out, scale * sample.between), handling.at_io(storages)
        waits.append(tours.lane_waits(legs, lane_times, lead, handling.put.mean, 2 * loads))
    late = np.maximum(np.subtract.outer(lane_times, sample.between), 0).mean()
    return Routing(loads, shortest, detour, np.array(waits), late, float(np.var(lane_times)))
