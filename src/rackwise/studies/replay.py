"""An order file made ready for the engine, and the hours that come back from it."""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackwise.engine.order_demand import scaled_count
from rackwise.orders.shift import Shift
from rackwise.scenario.sections import Demand
from rackwise.support.errors import InputError

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


@dataclass(frozen=True)
class Replay:
    """Plain arrays that a worker can take. Time zero is the start of the first line's hour."""

    origin: float
    times: "array[float]"
    skus: "array[int]"
    loads_by_sku: list[int]


def read_order_file(demand: Demand) -> "OrderLines":
    from rackwise.orders.lines import read_orders

    return read_orders(
        Path(demand.orders or ""),
        columns=demand.columns.model_dump(exclude_none=True),
        date_order=demand.date_order,
        sheet=demand.sheet,
        encoding=demand.encoding,
        shift=Shift(demand.shift_start, demand.shift_hours),
    )


def prepare_replay(orders: "OrderLines", demand: Demand, stock: int) -> Replay:
    from rackwise.orders.cells import MOST_LINES

    lines = scaled_count(orders.frame.height, demand.growth)
    if not 0 < lines <= MOST_LINES:
        raise InputError(
            f"demand.growth = {demand.growth:g} makes {lines:,} lines of {demand.orders}."
            " A replay needs at least one, and the limit is 20 million."
        )
    ranked = orders.ranked_skus()
    if ranked.height > stock:
        raise InputError(
            f"{demand.orders} has {ranked.height:,} SKUs, but at demand.fill = {demand.fill:g} the"
            f" rack holds {stock:,} loads, and each SKU needs one. Enlarge the rack or its fill."
        )
    origin = orders.frame["seconds"][0] // 3600 * 3600
    ranks = orders.frame.select("sku").join(
        ranked.with_row_index("rank"), on="sku", how="left", maintain_order="left"
    )
    times, skus = array("d"), array("i")
    for start in range(0, orders.frame.height, 100_000):
        times.fromlist((orders.frame["seconds"].slice(start, 100_000) - origin).to_list())
        skus.fromlist(ranks["rank"].slice(start, 100_000).to_list())
    return Replay(origin, times, skus, deal_stock(ranked["lines"].to_list(), stock))


def deal_stock(lines_by_sku: Sequence[int], stock: int) -> list[int]:
    """One load for each SKU, and the rest in proportion to its lines, by largest remainder."""
    spare, total = stock - len(lines_by_sku), sum(lines_by_sku)
    shares = [divmod(spare * lines, total) for lines in lines_by_sku]
    loads = [1 + whole for whole, _ in shares]
    by_remainder = sorted(range(len(loads)), key=lambda sku: -shares[sku][1])
    for sku in by_remainder[: stock - sum(loads)]:
        loads[sku] += 1
    return loads


def hourly_rows(
    orders: "OrderLines",
    replay: Replay,
    requested: Mapping[int, int],
    finished: Sequence[Mapping[int, int]],
) -> list[dict[str, Any]]:
    """Means over the replications, for each hour in which a line is requested or finished."""
    rows, backlog, count = [], 0, len(finished)
    for hour in sorted(set(requested).union(*finished)):
        done = sum(hours.get(hour, 0) for hours in finished)
        backlog += count * requested.get(hour, 0) - done
        rows.append(
            {
                "hour": orders.iso(replay.origin + 3600 * hour),
                "requested": requested.get(hour, 0),
                "finished": done / count,
                "backlog": backlog / count,
            }
        )
    return rows
