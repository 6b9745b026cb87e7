"""The loads that come in during a replay whose picks leave for good, and its starting stock."""

import math
from array import array
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rackwise.engine.streams import Stream
from rackwise.orders.shift import Shift
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import Demand
from rackwise.support.digests import digest
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.growth import uniforms
from rackwise.systems.workloads.replay import Replay
from rackwise.systems.workloads.skus import StockError

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

Array = NDArray[Any]

_FARTHEST = 1800.0  # seconds from an added inbound row to the one that it follows


class Deliveries(NamedTuple):
    """The loads of one run: those of each SKU at the start, and the later ones' times and SKUs."""

    loads_by_sku: list[int]
    times: "array[float]"
    skus: "array[int]"


@dataclass(frozen=True, eq=False)
class Inflow:
    """The inbound rows of a file, or a rate in their place.

    Attributes:
        times: The seconds of the rows, on the clock of the replay.
        skus: Their SKUs by rank. Those that only come in follow those that are picked.
        count: The number of SKUs of both kinds.
        is_excerpt: Whether it belongs to a part of the file, whose stock is then made to fit.
    """

    times: Array
    skus: Array
    count: int
    is_at_a_rate: bool = False
    is_excerpt: bool = False

    @classmethod
    def of(cls, orders: "OrderLines", demand: Demand, is_at_a_rate: bool) -> Self:
        """Returns the inflow with its times in seconds from 1970."""
        import polars as pl

        from rackwise.orders.cells import MOST_LINES

        picked, rows = orders.ranked_skus().select("sku"), orders.inbound
        if is_at_a_rate or not rows.height:
            return cls(np.empty(0), np.empty(0, int), picked.height, is_at_a_rate)
        if (count := rows.height * demand.growth) > MOST_LINES:
            raise InputError(
                f"demand.growth = {demand.growth:g} makes {count:,.0f} inbound rows of"
                f" {demand.orders}, and the limit is 20 million. Lower it."
            )
        names = pl.concat([picked, rows.select("sku")]).unique(maintain_order=True)
        rows = rows.join(names.with_row_index("rank"), "sku", "left", maintain_order="left")
        times = rows["seconds"].to_numpy().astype(float)
        if orders.has_dates and not (times % 86_400).any():
            times = _over_the_shift(times, demand)
        return cls(times, rows["rank"].to_numpy().astype(int), names.height)

    @property
    def fingerprint(self) -> str:
        return digest(self.times.tobytes(), self.skus.tobytes()) + "e" * self.is_excerpt

    def between(self, start: float, end: float) -> Self:
        """Returns the rows of that time, for an excerpt of the file."""
        kept = (self.times >= start) & (self.times <= end)
        return replace(self, times=self.times[kept], skus=self.skus[kept], is_excerpt=True)

    def deliveries(
        self, scenario: Scenario, rack: Equipment, replay: Replay, stream: Stream
    ) -> Deliveries:
        """Returns loads with which no pick of the grown `replay` has to wait for one to come.

        The file's own rows keep their SKUs. Made-up or grown ones would not match the picks SKU by
        SKU, so they bring what is picked next after the loads that are already there.
        """
        demand, picks, picked = scenario.demand, np.asarray(replay.times), np.asarray(replay.skus)
        stock, span = rack.loads(demand.fill), picks[-1] - picks[0]
        if self.is_at_a_rate:  # The times are random, but their number is fixed.
            count = round((scenario.inbound_rate or 0.0) * span / 3600)
            if count - len(picks) > rack.usable_slots:  # This spares drawing a vast number.
                self._check(demand, rack, stock, 0, count - len(picks))
            times = np.sort(picks[0] + span * uniforms(stream, count))
        else:
            times = _grown(self.times, demand.growth, stream)
        order = np.argsort(np.concatenate([times, picks]), kind="stable")
        steps = np.where(order < len(times), 1, -1)
        levels = np.cumsum(steps)
        least, rise = max(0, -int(levels.min())), max(0, int(levels.max()))
        if self.is_excerpt:
            most = (rack.usable_slots - rise) // rack.stores
            each = max(min(stock // rack.stores, most), math.ceil(least / rack.stores), 1)
            stock = min(rack.stores * each, rack.usable_slots)
        if self.is_at_a_rate or self.is_excerpt or demand.growth != 1:
            self._check(demand, rack, stock, least, rise)
            in_turn = np.resize(picked, stock + len(times))
            loads, skus = np.bincount(in_turn[:stock], minlength=self.count), in_turn[stock:]
        else:
            skus = self.skus
            loads = _shortfalls(np.concatenate([skus, picked])[order], steps, self.count)
            self._check(demand, rack, stock, int(loads.sum()), rise)
            spare = np.cumsum(np.bincount(picked, minlength=self.count)) * (stock - loads.sum())
            loads += np.diff(spare // len(picked), prepend=0)
        return Deliveries(
            loads.tolist(), array("d", times.tobytes()), array("i", skus.astype("i").tobytes())
        )

    def _check(self, demand: Demand, rack: Equipment, stock: int, least: int, rise: int) -> None:
        """Refuses a starting stock below the `least`, or one that leaves no room for the `rise`."""
        if least <= stock <= rack.usable_slots - rise:
            return
        if self.is_at_a_rate:
            source = "demand.storage_rate"
            other = f"{'raise' if stock < least else 'lower'} demand.storage_rate"
        else:
            source = 'demand.inbound = "file"'
            other = 'set demand.inbound = "returns" if a load goes back after its pick'
        if stock < least:
            finding = f"the rack would run out: the picks need {least:,} loads at the start"
        else:
            finding = f"the rack would overflow: the stock rises by up to {rise:,} loads"
        lowest = math.ceil(1000 * rack.stores * math.ceil(least / rack.stores) / rack.slots)
        highest = 1000 * rack.stores * ((rack.usable_slots - rise) // rack.stores) // rack.slots
        mend = f"Enlarge the rack to hold at least {least + rise:,} loads"
        if max(1, lowest) <= highest:
            mend = f"Set demand.fill between {max(1, lowest) / 1000:g} and {highest / 1000:g}"
        raise StockError(
            f"With {source}, {finding}, and demand.fill = {demand.fill:g} starts it with {stock:,}"
            f" of the {rack.usable_slots:,} that it can hold. {mend}, or {other}."
        )


def _shortfalls(skus: Array, steps: Array, count: int) -> Array:
    """Returns for each SKU how far its stock falls at most, given the moves in order of time."""
    by_sku = np.argsort(skus, kind="stable")
    skus, steps = skus[by_sku], steps[by_sku]
    levels, firsts = np.cumsum(steps), np.flatnonzero(np.diff(skus, prepend=-1))
    loads = np.zeros(count, dtype=np.int64)
    loads[skus[firsts]] = (levels - steps)[firsts] - np.minimum.reduceat(levels, firsts)
    return np.maximum(loads, 0)


def _over_the_shift(days: Array, demand: Demand) -> Array:
    """Spaces each day's rows evenly over the shift, as is done with orders that have no time."""
    _, firsts, day_of_row, counts = np.unique(days, True, True, True)
    shares = (np.arange(len(days)) - firsts[day_of_row]) / counts[day_of_row]
    start = Shift(demand.shift_start, demand.shift_hours).start_seconds
    spread: Array = np.sort(days + start + shares * demand.shift_hours * 3600)
    return spread


def _grown(times: Array, growth: float, stream: Stream) -> Array:
    """Returns `growth` times as many rows, at even steps through the file.

    An added row comes between its model and the next row, so a delivery keeps its place.
    """
    if growth == 1 or not len(times):
        return times
    counts = np.diff(np.floor(growth * np.arange(len(times) + 1) + stream.uniform())).astype(int)
    models = np.repeat(np.arange(len(times)), counts)
    gaps = np.minimum(np.diff(times, append=times[-1]), _FARTHEST)[models]
    is_added = np.diff(models, prepend=-1) == 0
    return np.sort(times[models] + is_added * gaps * uniforms(stream, len(models)))
