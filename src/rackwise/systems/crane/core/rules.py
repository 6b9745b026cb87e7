"""The scheduling rules of Gagliardi, Renaud and Ruiz (section 3 and Table 2), and our own.

A tie goes to the first storage slot in scan order, then to the oldest request, then to the first
copy in scan order. In a deep rack, a copy counts as farther away by the time that it takes to reach
and to dig out.
"""

from __future__ import annotations

from typing import ClassVar, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.index_set import NO_INDEX
from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.layout import IO_POINT
from rackwise.systems.crane.core.policies import Cycle, SchedulingPolicy
from rackwise.systems.crane.core.zones import Span


@final
class FirstCome(SchedulingPolicy):
    """The oldest request, from the copy nearest to the storage slot."""

    name: ClassVar[str] = "fcfs"

    def choose(self, aisle: Aisle) -> Cycle:
        task = aisle.retrievals.at(0)
        return task, nearest_copy(aisle, task, aisle.origin)[0], aisle.storage_slot


@final
class RandomRequest(SchedulingPolicy):
    """Any request, from any copy."""

    name: ClassVar[str] = "random"

    def choose(self, aisle: Aisle) -> Cycle:
        task = aisle.retrievals.at(self.random.below(aisle.choices))
        copies = aisle.copies(task)
        return task, copies[self.random.below(len(copies))], aisle.storage_slot


@final
class Nearest(SchedulingPolicy):
    """The copy of any request that is nearest to the storage slot."""

    name: ClassVar[str] = "nearest"

    def choose(self, aisle: Aisle) -> Cycle:
        best, source, least = NO_TASK, i64(NO_SLOT), NEVER
        for index in range(aisle.choices):
            slot, seconds = nearest_copy(aisle, aisle.retrievals.at(index), aisle.origin)
            if seconds < least:
                best, source, least = aisle.retrievals.at(index), slot, seconds
        return best, source, aisle.storage_slot


def nearest_copy(aisle: Aisle, task: Task, origin: i64) -> tuple[i64, float]:
    best, least = i64(NO_SLOT), NEVER
    slot = aisle.first_copy(task)
    while slot != NO_SLOT:
        seconds = aisle.time_to_fetch(origin, slot)
        if seconds < least or (seconds == least and _scans_first(aisle, slot, best)):
            best, least = slot, seconds
        slot = aisle.next_copy(slot)
    return best, least


def _scans_first(aisle: Aisle, slot: i64, other: i64) -> bool:
    return aisle.layout.scan_index[slot] < aisle.layout.scan_index[other]


class LeastCost(SchedulingPolicy):
    """Chooses storage slot, request and copy together, for the least weighted sum of the legs.

    The way out weighs from `fastest` to `slowest` by the rank of the SKU that is stored, and both
    lie within -1 and 1. The leg between the slots weighs 1, and the way back `back`. The way back
    from the SKU's nearest copy, which the request would cost anyway, weighs minus `regret`.
    """

    fastest: float = 1.0
    slowest: float = 1.0
    back: float = 0.0
    regret: float = 0.0

    def choose(self, aisle: Aisle) -> Cycle:
        storage, layout = aisle.storage, aisle.layout
        has_choice = storage is not None and storage.slot == NO_SLOT
        span: Span = (0, 0)
        out = 0.0
        if storage is not None and has_choice:
            span = aisle.span_for(storage)
            rank = float(storage.sku) / float(max(i64(1), aisle.skus - 1))
            out = self.fastest + rank * (self.slowest - self.fastest)
        best, source, target, least = NO_TASK, i64(NO_SLOT), aisle.storage_slot, NEVER
        for index in range(aisle.choices):
            task = aisle.retrievals.at(index)
            credit = self.regret * nearest_copy(aisle, task, IO_POINT)[1] if self.regret else 0.0
            copy = aisle.first_copy(task)
            while copy != NO_SLOT:
                rest = self.back * layout.from_io[copy] - credit
                if has_choice:
                    rest += aisle.digging_time(copy)
                    slot, cost = best_slot(aisle, span, copy, out, rest, least)
                else:
                    slot, cost = target, aisle.time_to_fetch(aisle.origin, copy) + rest
                is_tie = cost == least and cost < NEVER
                if is_tie and slot == target:
                    is_tie = task is best and _scans_first(aisle, copy, source)
                elif is_tie:
                    is_tie = _scans_first(aisle, slot, target)
                if cost < least or is_tie:
                    best, source, target, least = task, copy, slot, cost
                copy = aisle.next_copy(copy)
        return best, source, target


def best_slot(
    aisle: Aisle, span: Span, copy: i64, out: float, rest: float, most: float
) -> tuple[i64, float]:
    """Returns the open slot that goes best with the copy, and its cost; NEVER if that is above
    `most`.

    The leg between two slots is at least the difference of their times from the I/O point. So
    the search goes outward in both directions from the copy's time, until that rules all out.
    """
    layout, opened = aisle.layout, aisle.open
    best, least, there = i64(NO_SLOT), NEVER, layout.from_io[copy]
    if out * there + rest > most + 1e-6:
        return best, least
    start, end = span
    border = min(end, max(start, copy))
    slot, is_outward = opened.first_in(border, end), True
    while slot != NO_INDEX or is_outward:
        way_out = layout.from_io[slot]
        if slot == NO_INDEX or out * way_out + abs(way_out - there) + rest > most + 1e-6:
            if not is_outward:
                break
            slot, is_outward = opened.last_in(start, border), False
            continue
        cost = out * way_out + layout.between(slot, copy) + layout.burying(slot, copy) + rest
        if cost <= most and (cost < least or _scans_first(aisle, slot, best)):
            best, least, most = slot, cost, cost
        slot = opened.first_in(slot + 1, end) if is_outward else opened.last_in(start, slot)
    return best, least


@final
class ShortestLeg(LeastCost):
    """The least travel up to the retrieval."""

    name: ClassVar[str] = "shortest-leg"


@final
class TotalTravel(LeastCost):
    """The shortest whole cycle."""

    name: ClassVar[str] = "total-travel"
    back: float = 1.0


@final
class Weighted(LeastCost):
    """With the weights of `control.weights`."""

    name: ClassVar[str] = "weighted"
