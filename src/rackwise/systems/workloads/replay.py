"""An order file made ready for the engine."""

import math
import threading
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackwise.orders.shift import Shift
from rackwise.scenario.sections import Demand
from rackwise.support.digests import digest
from rackwise.support.errors import InputError

if TYPE_CHECKING:
    import polars as pl

    from rackwise.orders.lines import OrderLines

COLUMNS = ("times", "skus", "dues", "orders", "units")
_MOST_UNITS = 1e9
_READING = threading.Lock()
_KNOWN: list[dict[str, "OrderLines"]] = []


@dataclass(frozen=True, eq=False)
class Replay:
    """Plain arrays that a worker can take. Time zero is the start of the first line's hour."""

    origin: float
    times: "array[float]"
    skus: "array[int]"
    dues: "array[float]"
    orders: "array[int]"
    # For whole orders: where each ends among all their lines, and the SKUs of these. In place of
    # its SKU, each of the `times` then has its own number.
    baskets: "tuple[array[int], array[int]] | None" = None
    units: "array[int]" = field(default_factory=lambda: array("i"))
    has_dates: bool = True

    @cached_property
    def fingerprint(self) -> str:
        columns = [getattr(self, name) for name in COLUMNS]
        return digest(*(memoryview(each).cast("B") for each in [*columns, *(self.baskets or ())]))

    def later_by(self, seconds: float) -> "Replay":
        """Returns the same requests on a clock whose zero lies so much later."""
        import numpy as np

        def moved(column: "array[float]") -> "array[float]":
            return array("d", np.round(np.asarray(column) - seconds, 4).tobytes())

        origin = self.origin + seconds
        return replace(self, origin=origin, times=moved(self.times), dues=moved(self.dues))

    def lines(self, start: int, end: int) -> "Replay":
        return replace(self, **{name: getattr(self, name)[start:end] for name in COLUMNS})


NO_REPLAY = Replay(0.0, array("d"), array("i"), array("d"), array("i"))


def read_order_file(demand: Demand) -> "OrderLines":
    from rackwise.orders.lines import read_orders

    paths, shift = (
        list(map(Path, demand.order_files)),
        Shift(demand.shift_start, demand.shift_hours),
    )
    options: dict[str, Any] = {
        name: getattr(demand, name)
        for name in ("date_order", "sheet", "encoding", "where", "picks")
    }
    options |= {"columns": demand.columns.model_dump(exclude_none=True), "shift": shift}
    options["join"] = None if demand.join is None else Path(demand.join)
    with _READING:
        if (key := repr((paths, options))) not in (known := _KNOWN[0] if _KNOWN else {}):
            known.clear()
            known[key] = read_orders(paths, **options)
        return known[key]


@contextmanager
def reading_once() -> Iterator[None]:
    """Remembers the last order file within the block, since a study needs it for every point."""
    _KNOWN.append({})
    try:
        yield
    finally:
        _KNOWN.pop()


def keep_reading_once() -> None:
    """Remembers the last order file for the life of a process whose files never change."""
    _KNOWN.append({})


def prepare_replay(
    orders: "OrderLines",
    demand: Demand,
    links_lines: bool,
    with_units: bool = False,
    first_inbound: float = math.inf,
) -> Replay:
    """Returns the file's lines. Its orders are numbered by their first line, from 0.

    Time zero lies earlier than usual if a load comes in before the first line's hour.
    """
    frame = orders.frame
    _check_growth(frame.height, demand, "lines")
    origin = min(frame["seconds"][0], first_inbound) // 3600 * 3600
    ranks = orders.sku_ranks()
    replay = Replay(
        origin, array("d"), array("i"), array("d"), array("i"), has_dates=orders.has_dates
    )
    _fill_times(replay, frame)
    _fill(replay.skus, ranks)
    if links_lines or demand.growth != 1:
        _fill(replay.orders, orders.order_ranks())
    if with_units:
        _fill(replay.units, frame["quantity"].ceil().clip(1, _MOST_UNITS).cast(int))
    return replay


def prepare_baskets(orders: "OrderLines", demand: Demand) -> Replay:
    frame, baskets = orders.baskets(), (array("i"), array("i"))
    _check_growth(frame.height, demand, "orders")
    _check_growth(orders.frame.height, demand, "lines")
    origin = frame["seconds"][0] // 3600 * 3600
    replay = Replay(
        origin,
        array("d"),
        array("i", range(frame.height)),
        array("d"),
        array("i"),
        baskets,
        has_dates=orders.has_dates,
    )
    _fill_times(replay, frame)
    _fill(baskets[0], frame["lines"].cum_sum())
    _fill(baskets[1], frame["ranks"].explode())
    return replay


def _check_growth(count: int, demand: Demand, kind: str) -> None:
    from rackwise.orders.cells import MOST_LINES

    if not 0 < (grown := math.floor(count * demand.growth + 0.5)) <= MOST_LINES:
        raise InputError(
            f"demand.growth = {demand.growth:g} makes {grown:,} {kind} of {demand.orders}."
            " A replay needs at least one, and the limit is 20 million."
        )


def _fill_times(replay: Replay, frame: "pl.DataFrame") -> None:
    _fill(replay.times, frame["seconds"] - replay.origin)
    if "due" in frame.columns:
        _fill(replay.dues, (frame["due"] - replay.origin).fill_null(math.inf))


def _fill(values: "array[Any]", column: "pl.Series") -> None:
    for start in range(0, len(column), 100_000):
        values.fromlist(column.slice(start, 100_000).to_list())
