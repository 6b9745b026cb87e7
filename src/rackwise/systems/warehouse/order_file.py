"""An order file as the flow takes it, and as made-up orders that are like it."""

from array import array
from typing import TYPE_CHECKING, Any

import numpy as np
from librt.vecs import vec
from mypy_extensions import i32
from numpy.typing import NDArray

from rackwise.flow.sources import FileOrders
from rackwise.orders.cells import MOST_LINES
from rackwise.queueing.roots import crossing
from rackwise.scenario.sections import MOST_ORDER_LINES
from rackwise.scenario.storage import StorageScenario
from rackwise.support.errors import InputError
from rackwise.systems.warehouse.pile_on import distinct_skus, groups_of
from rackwise.systems.workloads.replay import Replay

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

_MOST_SIZES = 40


def whole_orders(replay: Replay) -> tuple[FileOrders, vec[float], list[int]]:
    """Returns the orders, the request time of each of their lines, and each order's number."""
    times, numbers = np.asarray(replay.times), np.asarray(replay.orders)
    last_rows = np.zeros(numbers.max() + 1, dtype=np.int64)
    np.maximum.at(last_rows, numbers, np.arange(len(numbers)))
    requested = times[last_rows[numbers]]
    rows = np.lexsort((numbers, requested))
    starts = np.flatnonzero(np.diff(numbers[rows], prepend=-1))
    dues = np.asarray(replay.dues)
    source = FileOrders(
        times=_floats(requested[rows[starts]]),
        dues=_floats(np.minimum.reduceat(dues[rows], starts) if len(dues) else dues),
        ends=_integers(np.append(starts[1:], len(rows))),
        skus=_integers(np.asarray(replay.skus)[rows]),
        units=_integers(np.asarray(replay.units)[rows]),
    )
    return source, _floats(requested[rows]), numbers[rows[starts]].tolist()


def _floats(values: NDArray[Any]) -> vec[float]:
    return vec[float](array("d", values.astype("d").tobytes()))


def _integers(values: NDArray[Any]) -> vec[i32]:
    return vec[i32](array("i", values.astype("i").tobytes()))


def check_work(scenario: StorageScenario, replay: Replay, units_by_sku: list[int]) -> None:
    """Refuses a file whose quantities would take more loads than a run can bring."""
    full = np.array(units_by_sku, dtype=float)[np.asarray(replay.skus)]
    loads = np.divide(replay.units, full, out=np.zeros(len(full)), where=full > 0)
    if (total := loads.sum() * scenario.demand.growth) > MOST_LINES:
        raise InputError(
            f"stock.units: the quantities of {scenario.demand.orders} would empty {total:,.0f}"
            f" loads, and the limit is 20 million. The largest line has"
            f" {replay.units[int(loads.argmax())]:,} units. Check the column of quantities, or"
            " raise the units per load."
        )


def profile_keys(scenario: StorageScenario, orders: "OrderLines") -> dict[str, object]:
    """Returns the keys of made-up orders that are like the file's, which the estimate needs."""
    sizes, frame = orders.order_sizes(), orders.frame
    count = frame["sku"].n_unique()
    units: Any = frame["quantity"].ceil().clip(1, 1e6).mean()
    return {
        "demand.order_lines": _few_sizes(sizes),
        "demand.line_units": round(units, 3),
        "demand.skus": count,
        "demand.skew": _skew(orders, count, _open_lines(scenario, sizes)),
    }


def _few_sizes(sizes: dict[int, float]) -> dict[int, float]:
    """Merges similar sizes of large orders, so that the table stays readable."""
    if len(sizes) <= _MOST_SIZES and max(sizes) <= MOST_ORDER_LINES:
        return sizes
    classes: dict[int, list[tuple[int, float]]] = {}
    for lines, orders in sizes.items():
        classes.setdefault(round(3 * np.log2(lines)), []).append((lines, orders))
    merged: dict[int, float] = {}
    for members in classes.values():
        count = sum(orders for _, orders in members)
        mean = min(MOST_ORDER_LINES, round(sum(size * n for size, n in members) / count))
        merged[mean] = merged.get(mean, 0) + count
    return merged


def _open_lines(scenario: StorageScenario, sizes: dict[int, float]) -> int:
    """Returns about how many lines are open at a busy workstation."""
    mean = sum(lines * orders for lines, orders in sizes.items()) / sum(sizes.values())
    part = min(mean, scenario.release.split_above or mean)
    return max(2, round(scenario.picking.order_slots * part))


def _skew(orders: "OrderLines", skus: int, window: int) -> float:
    """Returns the skew at which so many successive lines hold as many SKUs as in the file."""
    import polars as pl

    window = min(window, orders.frame.height)
    whole = orders.frame.head(orders.frame.height // window * window)
    counts = whole.group_by(window=pl.int_range(pl.len()) // window).agg(pl.col("sku").n_unique())
    observed: Any = counts["sku"].mean()

    def surplus(skew: float) -> float:
        return float(distinct_skus(groups_of(skus, skew), window, 0.0) / observed - 1)

    return round(crossing(surplus, 0.5, 0.01, 1.0, 1e-5), 3)
