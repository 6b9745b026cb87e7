"""The SKUs in stock."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64


@final
class Assortment:
    """SKUs by their rank in demand, from 0. Without any, no two loads are alike.

    The loads of all aisles are numbered through, SKU by SKU, and go to the aisles in turn.
    `families` may put each SKU into a group with those that are ordered together with it.
    While the loads of a SKU `are_alike`, a store may bring any of them for a retrieval.
    """

    def __init__(
        self, aisles: i64, loads_by_sku: list[int], demand_by_sku: list[float], families: list[int]
    ) -> None:
        self.aisles: Final = aisles
        self.count: Final[i64] = len(loads_by_sku)
        self.loads_by_sku: Final = loads_by_sku
        self.demand_by_sku: Final = demand_by_sku
        self.are_alike = self.count > 0
        self.families: Final = vec[i32](families)
        self._sku_of: Final = vec[i32]([0] * sum(loads_by_sku))
        first: i64 = 0
        for sku, count in enumerate(loads_by_sku):
            for load in range(first, first + count):
                self._sku_of[load] = sku
            first += count
        self.loads_per_aisle: Final[i64] = first // aisles

    def sku(self, aisle: i64, load: i64) -> i64:
        """Returns the SKU of a load. `load` is its number within the aisle."""
        return i64(self._sku_of[load * self.aisles + aisle])


@final
class Baskets:
    """The SKUs of each order's lines, one order after another. `ends` says where each ends."""

    def __init__(self, ends: Iterable[int], skus: Iterable[int]) -> None:
        self._ends: Final = vec[i32](ends)
        self._skus: Final = vec[i32](skus)

    def size(self, order: i64) -> i64:
        return i64(self._ends[order]) - self._start(order)

    def sku(self, order: i64, line: i64) -> i64:
        return i64(self._skus[self._start(order) + line])

    def _start(self, order: i64) -> i64:
        return i64(self._ends[order - 1]) if order else i64(0)


@final
class Sizes:
    """The lines of made-up orders, with the share of each size."""

    def __init__(self, shares: list[tuple[int, float]]) -> None:
        total, reached, ends = sum([share for _, share in shares]), 0.0, []
        for _, share in shares:
            reached += share
            ends.append(reached / total)
        self._lines: Final = vec[i64]([lines for lines, _ in shares])
        self._ends: Final = vec[float](ends)

    def at(self, quantile: float) -> i64:
        index: i64 = 0
        while index < len(self._lines) - 1 and self._ends[index] < quantile:
            index += 1
        return self._lines[index]


def class_ends(classes: int, skus: int) -> list[int]:
    """Returns the rank at which each class of SKUs but the last ends.

    Two classes split the SKUs at 20%, and three at 10 and 30% as in Li, section 5.5.2. Of n
    classes above that, the first k have the share (k/n)^2.
    """
    squares = [(k / classes) * (k / classes) for k in range(1, classes)]
    shares = {2: [0.2], 3: [0.1, 0.3]}.get(classes, squares)
    return [max(1, round(share * skus)) for share in shares] if skus else []
