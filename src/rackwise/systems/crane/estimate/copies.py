"""What the crane gains by taking the nearest of a SKU's loads.

This is a mean-field model on a sample of the places. A SKU has one fresh load, which lies where
storages go, and older ones that have survived its earlier retrievals. The older loads gather where
the crane seldom looks, until each place loses as many loads as it gets. The more cycles are single,
the more this clears the slots near the I/O point for the loads that move.
"""

from dataclasses import dataclass, replace

import numpy as np

from rackwise.queueing.moments import Moments
from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.estimate.face import Face, Indices, moments_of, spread_evenly
from rackwise.systems.crane.estimate.legs import Legs
from rackwise.systems.crane.estimate.stock import Stock
from rackwise.systems.crane.estimate.visits import Visits

_MOST_BANDS = 4
_CLASS_ENDS = (1.5, 3, 7, 20, 70)  # in loads of a SKU
_ROUNDS, _STEP = 14, 0.6


@dataclass(frozen=True)
class Choice:
    """What the retrievals of each SKU can choose from.

    Attributes:
        older: The loads besides the fresh one, as independent chances of a shorter way.
        settled: The share of its zone's room that the older loads take.
        mobility: The share of the retrievals whose successor is stored at another place.
    """

    older: Array
    settled: Array
    mobility: float = 1.0


class Copies:
    """Neighbouring zones form a few bands, and SKUs with about as many loads form a group.

    Arrays go by group, then by the place where the crane starts, and then by place in the band.
    """

    def __init__(self, face: Face, stock: Stock, visits: Visits, choice: Choice) -> None:
        bands = _bands(stock)
        count = int(bands[-1]) + 1
        self._mobility, self._zones_per_band = choice.mobility, len(bands) / count
        size = 55 if count == 1 else 34
        parts = [
            _places(face, visits, np.flatnonzero(bands == band), size) for band in range(count)
        ]
        columns, tiers, room = (np.concatenate(each) for each in zip(*parts, strict=True))
        sample = face.sample(columns, tiers)
        self._out, self._room = sample.out.reshape(count, size), room.reshape(count, size)
        # A place of the sample stands for an area, within which the crane must still move.
        apart = np.where(np.eye(len(room), dtype=bool), np.inf, sample.between)
        times = np.vstack([sample.between + np.diag(apart.min(axis=1) / 3), sample.out])
        self._times = times.reshape(-1, count, size).transpose(1, 0, 2)
        classes = bands[stock.zones] * 10 + np.searchsorted(_CLASS_ENDS, 1 + choice.older)
        keys, groups = np.unique(classes, return_inverse=True)
        self._band, self._requests = keys // 10, np.bincount(groups, stock.requests)
        chance = np.bincount(groups, stock.requests / (1 + choice.older)) / self._requests
        self._older = np.maximum(1 / chance - 1, 1e-6)[:, None, None]
        zone_shares = visits.used / np.bincount(bands, visits.used)[bands]
        self._settled = np.bincount(groups, choice.settled * zone_shares[stock.zones]) + 1e-12
        self._members = (self._band == np.arange(count)[:, None]).astype(float)
        # The first indices sort each row by distance, and the second put it back.
        order = np.argsort(self._times, axis=2, kind="stable")[self._band]
        self._order = order + size * np.arange(len(keys))[:, None, None]
        rows = size * np.arange(order.size // size).reshape(len(keys), -1, 1)
        self._places = np.argsort(order, axis=2) + rows

    def legs(self, plain: Legs, paired: float) -> Legs:
        """Returns the legs if that share of the retrievals starts from a slot.

        `plain` are the exact legs without a choice. The sample only says how they change.
        """
        fresh, chosen = self._settle(paired * self._mobility)
        requests = (self._members @ self._requests)[:, None]
        stored, even = (requests * fresh).ravel(), (requests * self._room).ravel()
        out, times = self._out.ravel(), self._times.transpose(1, 0, 2).reshape(-1, len(even))[:-1]
        taken = np.einsum("bg,gop->obp", self._members * self._requests, chosen)
        taken = taken.reshape(-1, len(even))
        pairs = stored[:, None] * taken[:-1]
        usual_out, usual_between = moments_of(out, even), moments_of(times, np.outer(even, even))
        if min(usual_out.mean, usual_between.mean) < 1e-9:
            return plain

        def from_io(shares: Array) -> Moments:
            found = _like(plain.out, moments_of(out, shares), usual_out)
            return plain.out.mixed(found, 1 / self._zones_per_band)  # No load leaves its zone.

        onward = (pairs * (times + out)).sum(axis=1)
        covariance = float(out @ onward - (out @ stored) * onward.sum())
        between = moments_of(times, np.outer(stored, stored))
        legs = out[:, None], times, out
        apart = sum(moments_of(leg, pairs).variance for leg in legs)
        return replace(
            plain,
            out=from_io(stored),
            back=from_io(pairs.sum(axis=0)),
            lone=from_io(taken[-1]),
            between=_like(plain.between, between, usual_between),
            onward=_like(plain.between, moments_of(times, pairs), usual_between),
            echo=covariance / max(moments_of(out, stored).variance, 1e-9),
            covariance=moments_of(out[:, None] + times + out, pairs).variance - apart,
        )

    def _settle(self, paired: float) -> tuple[Array, Array]:
        """Returns where the fresh loads lie in each band, and where each group's are taken.

        The odds of an older load at a place, against free room there, go with the chance that a
        fresh one stays, over the hazard that an older one is taken.
        """
        band, members = self._band, self._members
        taken_up = (members @ self._settled)[band, None]
        free_room = np.maximum(1 - taken_up, 1e-4)
        per_free_room = self._settled[:, None] / taken_up * (1 - free_room) / free_room
        fresh, older = self._room, self._room[band]
        odds, scales = np.ones_like(older), per_free_room
        for _ in range(_ROUNDS):
            fresh_taken, older_taken = self._taken(fresh, older)
            origins = self._origins(fresh, paired)
            staying = np.maximum(1 - origins @ fresh_taken / fresh[band], 1e-6)
            hazards = np.maximum(origins @ older_taken / older, 1e-6)
            odds *= (staying / hazards / odds) ** _STEP
            for _ in range(3):  # This scales the odds until all loads have room.
                free = self._room / (1 + members @ (scales * odds))
                fresh = free / free.sum(axis=1, keepdims=True)
                scales = per_free_room / (fresh[band] * odds).sum(axis=1, keepdims=True)
            fresh = np.maximum(fresh, 1e-9)
            older = np.maximum(fresh[band] * odds * scales / per_free_room, 1e-9)
        return fresh, np.add(*self._taken(fresh, older))

    def _origins(self, fresh: Array, paired: float) -> Array:
        stored = (self._members @ self._requests)[:, None] * fresh
        return np.append(paired * stored, 1 - paired)

    def _taken(self, fresh: Array, older: Array) -> tuple[Array, Array]:
        """Returns the chances that the nearest load is at a place, as the fresh or an older one."""
        order = self._order
        here = fresh[self._band].take(order)
        farther = 1 - here.cumsum(axis=2) + here / 2
        beyond = np.maximum(1 - older.take(order).cumsum(axis=2), 1e-30) ** self._older
        beyond[..., -1] = 0
        before = np.concatenate([np.ones_like(beyond[..., :1]), beyond[..., :-1]], axis=2)
        is_fresh, is_older = here * (before + beyond) / 2, (before - beyond) * farther
        return is_fresh.take(self._places), is_older.take(self._places)


def _bands(stock: Stock) -> Indices:
    """Returns the band of each zone. Where they must share, bands get equal shares of the work."""
    requests = stock.by_zone(stock.requests)
    if len(requests) <= _MOST_BANDS:
        return np.arange(len(requests))
    bands = ((requests.cumsum() - requests) * _MOST_BANDS).astype(np.intp)
    return np.unique(np.minimum(bands, _MOST_BANDS - 1), return_inverse=True)[1]


def _places(
    face: Face, visits: Visits, zones: Indices, count: int
) -> tuple[Indices, Indices, Array]:
    """Returns columns and tiers in some neighbouring zones, and the share of the room at each.

    They lie closer together at the near end, where the loads that move may gather.
    """
    starts, ends = visits.starts[zones], (visits.starts + visits.used)[zones]
    first = min(int(starts[0]), face.ranks.size - 1)
    size = max(ends[-1] - first, 1)
    ranks = face.ranks - first
    density = ((ranks >= 0) & (ranks < size)) / np.sqrt(abs(ranks) + size / 50)
    columns, tiers = spread_evenly(density, count)
    room = 1 / density[columns, tiers]
    return columns, tiers, room / room.sum()


def _like(exact: Moments, sampled: Moments, usual: Moments) -> Moments:
    """Returns sampled moments, less the sample's error on a leg whose exact moments are known."""
    return sampled.scaled(exact.mean / usual.mean)
