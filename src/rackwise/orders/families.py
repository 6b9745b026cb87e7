"""Sorting SKUs into families that are ordered together."""

from collections.abc import Iterator, Sequence

import polars as pl

from rackwise.orders.lines import OrderLines

_MOST_PAIRS = 5_000_000
_REACH = 20


def find_families(orders: OrderLines, loads: Sequence[int], count: int) -> list[int]:
    """The family of each SKU, by rank. The families hold about as many loads each.

    The pairs that share most orders are joined first, as long as their cluster fits into a
    family. The clusters then go to the least filled family, the largest first.
    """
    most = sum(loads) / count
    leader, size = list(range(len(loads))), list(loads)

    def cluster_of(sku: int) -> int:
        while leader[sku] != sku:
            leader[sku] = leader[leader[sku]]
            sku = leader[sku]
        return sku

    for pair in _pairs(orders):
        first, second = map(cluster_of, pair)
        if first != second and size[first] + size[second] <= most:
            leader[second] = first
            size[first] += size[second]
    filled, family = [0] * count, {}
    for cluster in sorted(set(map(cluster_of, range(len(loads)))), key=lambda c: (-size[c], c)):
        family[cluster] = filled.index(min(filled))
        filled[family[cluster]] += size[cluster]
    return [family[cluster_of(sku)] for sku in range(len(loads))]


def _pairs(orders: OrderLines) -> Iterator[tuple[int, ...]]:
    """Ranks of SKUs, the most often together first. In a long order, only near lines count."""
    lines = orders.frame.select("order", rank=orders.sku_ranks()).unique(maintain_order=True)
    lines = lines.sort("order", maintain_order=True)
    reach = max(1, min(_REACH, _MOST_PAIRS // lines.height))
    pairs = pl.concat(
        lines.with_columns(other=pl.col("rank").shift(step))
        .filter(pl.col("order") == pl.col("order").shift(step))
        .select(a=pl.min_horizontal("rank", "other"), b=pl.max_horizontal("rank", "other"))
        for step in range(1, reach + 1)
    )
    counted = pairs.group_by("a", "b").len().sort("len", "a", "b", descending=[True, False, False])
    return counted.head(_MOST_PAIRS // 5).select("a", "b").iter_rows()
