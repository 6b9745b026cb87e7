"""How often the crane comes to each slot, and how many loads a request may choose from."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.workloads.skus import made_up_skus

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Visits:
    """`shares` has a row for each column and sums to 1. `copies` maps the loads of a SKU in the
    rack to its share of the requests, and `holes` is the open share of the slots in use."""

    shares: Array
    copies: dict[float, float]
    holes: float


def visits_of(scenario: CraneScenario, from_io: Array, away: float) -> Visits:
    """`away` is the mean number of an aisle's loads that are out of the rack."""
    rack, demand, control = scenario.rack, scenario.demand, scenario.control
    slots = 2 * from_io.size
    loads = slots if demand.kind == "max" else max(1, round(demand.fill * slots))
    skus = made_up_skus(demand, loads * rack.aisles) if demand.kind != "orders" else None
    stock = np.array(skus.loads) / rack.aisles if skus else np.array([float(loads)])
    served, in_rack = _served(np.array(skus.demand), stock, away) if skus else (np.ones(1), stock)
    # At a rate, loads of random SKUs come in for those that are away.
    others = np.zeros_like(stock) if demand.kind == "max" else stock - in_rack
    copies = _copies(stock, in_rack, others, served) if skus else {}
    in_rack = in_rack + others
    ends = np.array([0, *control.class_ends(len(stock) if skus else 0), len(stock)])
    borders = np.append(0, stock.cumsum())[ends] * slots / loads
    used = np.diff(borders)
    is_packed = control.storage == "closest-open"
    if is_packed:
        present = np.diff(np.append(0, in_rack.cumsum())[ends]) if skus else demand.fill * slots
        used = np.minimum(used, present + 1)
    # The share of all visits that goes to the slots up to each rank.
    ranks = np.stack([borders[:-1], borders[:-1] + used], axis=1).ravel()
    reached = np.append(0, served.cumsum())[ends].repeat(2)[1:-1]
    shares = np.empty(from_io.size)
    order = np.argsort(from_io, axis=None, kind="stable")
    shares[order] = np.diff(np.interp(np.arange(0, slots + 1, 2), ranks, reached))
    holes = 0.01 if is_packed else max(0.01, 1 - demand.fill)
    return Visits(shares.reshape(from_io.shape), copies, holes)


def _served(demand: Array, stock: Array, away: float) -> tuple[Array, Array]:
    """Each SKU's share of the requests, and its mean loads in the rack.

    A SKU without a load in the rack is drawn again, so each is an Erlang loss system whose
    servers are its loads. Beyond 30 loads, the loss is taken as that of a fluid.
    """
    servers = np.maximum(np.round(stock), 1)

    def loads_away(scale: float) -> Array:
        offered = scale * demand * servers / stock
        lost = np.ones_like(offered)
        for count in range(1, 1 + min(30, int(servers.max()))):
            lost = np.where(count <= servers, offered * lost / (count + offered * lost), lost)
        carried = np.where(servers > 30, np.minimum(offered, servers), offered * (1 - lost))
        return np.asarray(carried * stock / servers)

    away = scale = min(max(away, 1e-6), 0.99 * stock.sum())
    for _ in range(30):
        out = loads_away(scale)
        if math.isclose(out.sum(), away, rel_tol=1e-3):
            break
        scale *= away / out.sum()
    return out / out.sum(), stock - out


def _copies(stock: Array, in_rack: Array, others: Array, served: Array) -> dict[float, float]:
    """Given that there is one. A SKU's own loads are binomial in number, the others Poisson."""
    none = (1 - np.clip(in_rack / stock, 1e-9, 1)) ** np.maximum(stock, 1) * np.exp(-others)
    given_one = np.maximum(1, (in_rack + others) / (1 - none))
    rounded, index = np.unique(np.round(np.log(given_one) / 3, 2) * 3, return_inverse=True)
    return dict(zip(np.exp(rounded).tolist(), np.bincount(index, served).tolist(), strict=True))
