"""The loads of one aisle from which made-up demand draws."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.assortment import Assortment
from rackwise.engine.pool import Pool
from rackwise.engine.streams import Stream


class Stock:
    """The loads that are in the rack and not yet called for. They start as 0 to size - 1."""

    def __init__(self, size: i64, picks: Stream) -> None:
        self.size = size
        self.picks: Final = picks

    def stocking_order(self) -> vec[i32]:
        raise NotImplementedError

    def sku(self, load: i64) -> i64:
        raise NotImplementedError

    def add(self, load: i64) -> None:
        raise NotImplementedError

    def take(self) -> i64:
        raise NotImplementedError


@final
class PlainStock(Stock):
    """Every load is as likely to be called for as any other."""

    def __init__(self, size: i64, capacity: i64, picks: Stream) -> None:
        super().__init__(size, picks)
        self._pool: Final = Pool(0, size, capacity)

    def stocking_order(self) -> vec[i32]:
        return self._pool.loads[: self.size]

    def sku(self, load: i64) -> i64:
        return 0

    def add(self, load: i64) -> None:
        self.size += 1
        self._pool.add(load)

    def take(self) -> i64:
        self.size -= 1
        return self._pool.take_random(self.picks)


@final
class SkuStock(Stock):
    """Draws a SKU by its demand, from those that have a load left, and then one of its loads.

    A load number keeps its SKU, so the mix holds. The numbers beyond the first stock get the
    SKUs of random loads.
    """

    def __init__(self, assortment: Assortment, aisle: i64, capacity: i64, picks: Stream) -> None:
        size = assortment.loads_per_aisle
        super().__init__(size, picks)
        self._skus: Final[list[int]] = []
        self._pool_of: Final = vec[i32]([0] * capacity)
        members: list[list[int]] = []
        for load in range(size):
            sku = assortment.sku(aisle, load)
            if not self._skus or self._skus[-1] != sku:
                self._skus.append(sku)
                members.append([load, 0, 0])  # the first load, those in stock, those in all
            members[-1][1] += 1
            self._pool_of[load] = len(members) - 1
        for load in range(capacity):
            if load >= size:
                self._pool_of[load] = self._pool_of[picks.below(size)]
            members[self._pool_of[load]][2] += 1
        self._pools: Final = vec[Pool]([Pool(first, held, most) for first, held, most in members])
        self._weights: Final = vec[float](
            [
                assortment.demand_by_sku[rank] * member[1] / assortment.loads_by_sku[rank]
                for rank, member in zip(self._skus, members, strict=True)
            ]
        )
        # A tree of sums over the weights of the pools that are not empty.
        self._leaves: Final[i64] = 1 << (len(members) - 1).bit_length()
        self._sums: Final = vec[float]([0.0] * (2 * self._leaves))
        for index in range(len(members)):
            self._weigh(index, self._weights[index])

    def stocking_order(self) -> vec[i32]:
        return self.picks.permutation(self.size)

    def sku(self, load: i64) -> i64:
        return self._skus[self._pool_of[load]]

    def add(self, load: i64) -> None:
        self.size += 1
        index = i64(self._pool_of[load])
        self._pools[index].add(load)
        if self._pools[index].size == 1:
            self._weigh(index, self._weights[index])

    def take(self) -> i64:
        self.size -= 1
        sums = self._sums
        point = self.picks.uniform() * sums[1]
        node: i64 = 1
        while node < self._leaves:
            node *= 2
            if point >= sums[node] and sums[node + 1] > 0.0:
                point -= sums[node]
                node += 1
        pool = self._pools[node - self._leaves]
        if pool.size == 1:
            self._weigh(node - self._leaves, 0.0)
        return pool.take_random(self.picks)

    def _weigh(self, index: i64, weight: float) -> None:
        sums = self._sums
        node = self._leaves + index
        sums[node] = weight
        while node > 1:
            sums[node >> 1] = sums[node] + sums[node ^ 1]
            node >>= 1
