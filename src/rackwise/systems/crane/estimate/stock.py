"""Which SKUs an aisle holds, how many loads of each, and how often each is asked for."""

import math
from dataclasses import dataclass

import numpy as np

from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.estimate.face import Indices
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.workloads.skus import made_up_skus

_MOST_SERVERS = 30


@dataclass(frozen=True)
class Stock:
    """Each array has an entry for each SKU, the fastest first. Without SKUs there is one entry.

    Attributes:
        requests: Its share of the retrievals.
        dealt: The loads that it was dealt, which size its zone.
        present: Its mean loads in the rack.
        copies: The mean loads from which one of its retrievals can choose.
        zones: The number of its zone, from 0.
    """

    requests: Array
    dealt: Array
    present: Array
    copies: Array
    zones: Indices
    has_skus: bool

    @property
    def loads(self) -> float:
        return float(self.present.sum())

    def by_zone(self, values: Array) -> Array:
        """Returns the sum of the values over the SKUs of each zone."""
        return np.asarray(np.bincount(self.zones, values), dtype=float)

    @property
    def has_choice(self) -> bool:
        """Whether enough retrievals can choose between loads for that to matter."""
        return float(self.requests @ (1 - 1 / self.copies)) > 1e-3


def stock_of(scenario: CraneScenario, is_flat_out: bool, away: float) -> Stock:
    """At a rate, `away` is the mean number of the first loads that have left, for new ones.

    With "max" there is a load for every slot, and those beyond the fill wait outside.
    """
    rack, demand, one = scenario.rack, scenario.demand, np.ones(1)
    slots = rack.slots // rack.aisles
    in_rack = max(1, min(round(demand.fill * slots), rack.usable_slots // rack.aisles))
    loads = slots if is_flat_out else in_rack
    skus = made_up_skus(demand, loads * rack.aisles) if demand.kind != "orders" else None
    if skus is None:
        return Stock(one, loads * one, in_rack * one, one, np.zeros(1, np.intp), False)
    dealt = np.array(skus.loads) / rack.aisles
    if is_flat_out:
        away = slots - in_rack + scenario.control.horizon
    out = np.minimum(_loads_away(np.array(skus.demand), dealt, away), (1 - 1e-6) * dealt)
    # At a rate, loads of random SKUs have come in for those that are away.
    own, others = dealt - out, dealt * (0 if is_flat_out else out.sum() / dealt.sum())
    none = (1 - np.clip(own / dealt, 1e-9, 1)) ** np.maximum(dealt, 1) * np.exp(-others)
    copies = np.maximum(1, (own + others) / (1 - none))
    present = (own + others) * in_rack / (own + others).sum()
    ends = scenario.control.class_ends(len(dealt))
    zones = np.searchsorted(ends, np.arange(len(dealt)), side="right")
    zones = np.unique(zones, return_inverse=True)[1]
    return Stock(out / out.sum(), dealt, present, copies, zones, True)


def _loads_away(demand: Array, dealt: Array, away: float) -> Array:
    """Returns how many loads of each SKU are away, which goes with its share of the retrievals.

    A SKU without a load in the rack is drawn again, so each is an Erlang loss system whose
    servers are its loads. With many servers, the loss is taken as that of a fluid.
    """
    servers = np.maximum(np.round(dealt), 1)
    # No SKU has more loads than a faster one, so those with so many servers come first.
    counts = range(1, 1 + min(_MOST_SERVERS, int(servers.max())))
    ends = [int(np.flatnonzero(servers >= count)[-1]) + 1 for count in counts]

    def carried_at(scale: float) -> Array:
        offered = scale * demand * servers / dealt
        lost = np.ones_like(offered)
        for count, end in zip(counts, ends, strict=True):
            overflow = offered[:end] * lost[:end]
            lost[:end] = overflow / (count + overflow)
        fluid = np.minimum(offered, servers)
        carried = np.where(servers > _MOST_SERVERS, fluid, offered * (1 - lost))
        return np.asarray(carried * dealt / servers)

    away = scale = min(max(away, 1e-6), 0.99 * dealt.sum())
    for _ in range(30):
        out = carried_at(scale)
        if math.isclose(out.sum(), away, rel_tol=1e-3):
            break
        scale *= away / out.sum()
    return out
