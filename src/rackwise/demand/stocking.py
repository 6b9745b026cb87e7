"""Filling a rack before a run begins."""

from __future__ import annotations

from collections.abc import Callable

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.demand import Demand
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task


def stock_up(
    demand: Demand, store: Store, aisle: i64, loads: vec[i32], pulse: Callable[[], object]
) -> None:
    """Gives the store its demand and puts the loads into it, calling `pulse` now and then."""
    store.demand = demand
    for index in range(len(loads)):
        if index & 8191 == 0:
            pulse()
        load = i64(loads[index])
        store.stock(Task(0, False, aisle, load, demand.sku(aisle, load), 0.0))
