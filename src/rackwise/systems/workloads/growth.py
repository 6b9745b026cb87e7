"""An order file with more orders or fewer, as `demand.growth` asks.

An added order has the size of an existing one and comes at a random time near it. Were it to come
at the same instant, a steady day would turn into bursts, and the waits would be far too long.
"""

import math
from array import array
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackwise.engine.streams import Stream
from rackwise.systems.workloads.replay import COLUMNS, Replay

Array = NDArray[Any]

_LONGEST_STRETCH = 3600.0  # seconds
_FARTHEST = 1800.0  # seconds from an added order to the nearest existing one
_KUIPER_LIMIT = 2.0  # random times exceed it in one case of a hundred


def grown(replay: Replay, growth: float, stream: Stream) -> Replay:
    """Returns the replay with about `growth` times as many lines, in whole orders."""
    if growth == 1:
        return replay
    orders = _Orders(replay)
    if growth < 1:
        return _thinned(replay, orders, growth, stream)
    models = np.repeat(np.arange(orders.count), _shares(orders.sizes, growth - 1, math.inf, stream))
    times, skus, dues, _, units = (np.asarray(getattr(replay, name)) for name in COLUMNS)
    starts = np.round(times[orders.first_rows] - times[0], 3)
    earliest, latest = _even_stretches(starts)
    new_starts = earliest[models] + (latest - earliest)[models] * uniforms(stream, len(models))
    rows, lengths = orders.rows_of(models), orders.lengths[models]
    delays = np.repeat(new_starts - starts[models], lengths)
    contents = rows if replay.baskets else _other_lines(orders, models, stream)
    added_numbers = np.repeat(orders.count + np.arange(len(models)), lengths)
    times = np.concatenate([times, times[rows] + delays])
    return _with_rows(
        replay,
        np.argsort(times, kind="stable"),
        times,
        np.concatenate([skus, skus[contents]]),
        np.concatenate([dues, dues[rows] + delays]) if len(dues) else dues,
        np.concatenate([orders.number_by_row, added_numbers]),
        np.concatenate([units, units[contents]]) if len(units) else units,
    )


class _Orders:
    """The orders of a replay, numbered by the time of their first line.

    `sizes` count lines and `lengths` count rows. They differ where a row is a whole order.
    """

    def __init__(self, replay: Replay) -> None:
        names = np.arange(len(replay.times)) if replay.baskets else np.asarray(replay.orders)
        _, first_rows, by_row = np.unique(names, return_index=True, return_inverse=True)
        self.first_rows = np.sort(first_rows)
        self.number_by_row = np.searchsorted(self.first_rows, first_rows)[by_row]
        self.count = len(first_rows)
        self.sizes = self.lengths = np.bincount(self.number_by_row)
        if replay.baskets:
            self.sizes = np.diff(replay.baskets[0], prepend=0)[np.asarray(replay.skus)]
        self._rows = np.argsort(self.number_by_row, kind="stable")
        self._offsets = np.cumsum(self.lengths) - self.lengths

    def rows_of(self, numbers: Array) -> Array:
        """Returns the rows of these orders, one order after another."""
        lengths = self.lengths[numbers]
        jumps = self._offsets[numbers] - (np.cumsum(lengths) - lengths)
        rows: Array = self._rows[np.repeat(jumps, lengths) + np.arange(lengths.sum())]
        return rows


def _thinned(replay: Replay, orders: _Orders, growth: float, stream: Stream) -> Replay:
    is_kept = _shares(orders.sizes, growth, 1.0, stream) > 0
    if not is_kept.any():
        is_kept[stream.below(orders.count)] = True
    columns = (np.asarray(each) for each in (replay.times, replay.skus, replay.dues))
    rows = np.flatnonzero(is_kept[orders.number_by_row])
    return _with_rows(replay, rows, *columns, orders.number_by_row, np.asarray(replay.units))


def _shares(sizes: Array, factor: float, most: float, stream: Stream) -> Array:
    """Returns a whole number for each order, which is `factor` on average and at most `most`.

    The orders of each class of size are taken at even steps through the file, from a random start.
    The lines by which large orders miss their share are made up by the smaller ones.
    """
    counts, classes = np.zeros(len(sizes), dtype=np.int64), np.frexp(sizes)[1]
    missing = 0.0
    for size_class in np.unique(classes)[::-1]:
        members = np.flatnonzero(classes == size_class)
        lines = int(sizes[members].sum())
        missing += factor * lines
        share = max(0.0, min(missing / lines, 2 * factor, most))
        counts[members] = np.diff(np.floor(share * np.arange(len(members) + 1) + stream.uniform()))
        missing -= int(counts[members] @ sizes[members])
    return counts


def _even_stretches(times: Array) -> tuple[Array, Array]:
    """Returns for each time the start and the end of a stretch in which orders come evenly.

    The stretches are the hours from the first order, whatever the clock shows. One is cut wherever
    its orders are too uneven to be random, so that a rush or a wave keeps its place and its height.
    """
    earliest, latest = np.empty(len(times)), np.empty(len(times))
    starts, firsts = np.unique(times // _LONGEST_STRETCH * _LONGEST_STRETCH, return_index=True)
    pending = [
        (first, last, start, start + _LONGEST_STRETCH)
        for start, (first, last) in zip(starts, pairwise([*firsts, len(times)]), strict=True)
    ]
    while pending:
        first, last, start, end = pending.pop()
        if cut := _uneven_at(times[first:last], start, end):
            before, time = cut
            pending += [(first, first + before, start, time), (first + before, last, time, end)]
        elif last > first:
            earliest[first:last] = max(start, times[first] - _FARTHEST)
            latest[first:last] = min(end, times[last - 1] + _FARTHEST)
    return earliest, latest


def _uneven_at(times: Array, start: float, end: float) -> tuple[int, float] | None:
    """Returns how many of the times lie before the best cut, and its time. It returns None if they
    pass for uniform by Kuiper's test, in the form of Stephens (1970).
    """
    count = len(times)
    if count < 3 or end == start:
        return None
    behind = (times - start) / (end - start) - np.arange(count) / count
    ahead = 1 / count - behind
    root = math.sqrt(count)
    if (ahead.max() + behind.max()) * (root + 0.155 + 0.24 / root) < _KUIPER_LIMIT:
        return None
    if ahead.max() >= behind.max():
        return int(ahead.argmax()) + 1, times[ahead.argmax()]
    return int(behind.argmax()), times[behind.argmax()]


def _other_lines(orders: _Orders, models: Array, stream: Stream) -> Array:
    """Returns the rows whose SKUs and units a new order after each of the `models` gets.

    They are those of another order of the same size or, if there is none, random ones.
    A plain copy would ask for the same loads again within minutes, which real growth does not.
    """
    by_size = np.argsort(orders.sizes, kind="stable")
    sorted_sizes, sizes = orders.sizes[by_size], orders.sizes[models]
    first = np.searchsorted(sorted_sizes, sizes)
    alike = np.searchsorted(sorted_sizes, sizes, side="right") - first
    steps = 1 + ((alike - 1) * uniforms(stream, len(models))).astype(np.int64)
    places = np.argsort(by_size)[models] - first
    rows = orders.rows_of(by_size[first + (places + steps) % alike])
    is_unique = np.repeat(alike == 1, sizes)
    rows[is_unique] = len(orders.number_by_row) * uniforms(stream, int(is_unique.sum()))
    return rows


def uniforms(stream: Stream, count: int) -> Array:
    return np.fromiter(iter(stream.uniform, None), float, count)


def _with_rows(replay: Replay, rows: Array, *columns: Array) -> Replay:
    """Returns the replay with these rows of its columns. An empty column stays empty."""

    def taken(code: str, column: Array) -> "array[Any]":
        return array(code, column[rows].astype(code).tobytes() if len(column) else b"")

    changed: dict[str, Any] = dict(zip(COLUMNS, map(taken, "didii", columns), strict=True))
    return replace(replay, **changed)
