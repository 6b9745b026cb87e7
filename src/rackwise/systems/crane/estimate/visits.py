"""How often the crane comes to each place of the rack's face."""

from dataclasses import dataclass

import numpy as np

from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.estimate.face import Face
from rackwise.systems.crane.estimate.stock import Stock

_SHARES_OF_LOADS = np.append(1 - np.geomspace(1, 0.002, 24), 1)


@dataclass(frozen=True)
class Visits:
    """Places count in the order of their time from the I/O point.

    Attributes:
        shares: The share of each place, with a row for each column.
        starts: The first place of each zone.
        used: How many of each zone's places are in use.
    """

    shares: Array
    starts: Array
    used: Array


def scattered_visits(face: Face, stock: Stock) -> Visits:
    """Returns the visits if a load may go anywhere in its zone."""
    starts, sizes = _zones(face, stock)
    return _visits(face, stock, starts, np.outer(sizes, [0, 1]), np.array([0.0, 1.0]))


def packed_visits(face: Face, stock: Stock, lanes: Array, variance: float, swing: float) -> Visits:
    """Returns the visits if each load goes as near to the I/O point as it can.

    The holes among the nearest slots form a queue, which retrievals from them join and which
    storages serve. Its load is their share of the zone's stock, so the edge of the stock is frayed.
    The queue cannot grow by much more than the stock swings.

    Args:
        lanes: The lanes that each zone's loads fill.
        variance: The squared variability of the requests, which is zero with "max".
        swing: The variance that the stock gains over a window that is not balanced.
    """
    starts, sizes = _zones(face, stock)
    loads = stock.by_zone(stock.present)[:, None]
    most = stock.by_zone(stock.requests)[:, None] * swing**0.5
    queued = variance * _SHARES_OF_LOADS
    holes = queued / np.sqrt((1 - _SHARES_OF_LOADS) ** 2 + (variance / (most + 1e-9)) ** 2 + 1e-18)
    reached = (_SHARES_OF_LOADS * (loads + 1) + holes) * lanes[:, None] / loads / 2
    visits = _visits(face, stock, starts, np.minimum(reached, sizes[:, None]), _SHARES_OF_LOADS)
    return Visits(visits.shares, starts, np.minimum(lanes / 2, sizes))


def _zones(face: Face, stock: Stock) -> tuple[Array, Array]:
    sizes = stock.by_zone(stock.dealt) * face.ranks.size / stock.dealt.sum()
    return sizes.cumsum() - sizes, sizes


def _visits(face: Face, stock: Stock, starts: Array, places: Array, parts: Array) -> Visits:
    """Each zone has so many `parts` of its visits within so many of its `places`."""
    requests = stock.by_zone(stock.requests)
    reached = (requests.cumsum() - requests)[:, None] + np.outer(requests, parts)
    ends = np.maximum.accumulate((starts[:, None] + places).ravel())
    by_rank = np.diff(np.interp(np.arange(face.ranks.size), ends, reached.ravel()), append=1)
    return Visits(np.maximum(by_rank, 0)[face.ranks], starts, places[:, -1])
