"""The paper's sequencing model (Gagliardi, Renaud and Ruiz, section 4), without its variables.

A cycle's time depends only on its two slots, so equations (1) to (6) are a flow: from zones
through open slots and full slots to SKUs, with one unit at most through each slot.
"""

from __future__ import annotations

from bisect import insort
from typing import ClassVar, Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.tasks import NO_SLOT, Task
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.flow import SINK, SOURCE, Network
from rackwise.systems.crane.core.layout import Layout
from rackwise.systems.crane.core.policies import Cycle, SchedulingPolicy


@final
class Pair:
    """A planned cycle. Without a `target` it is a single retrieval."""

    def __init__(self, item: i64, source: i64, target: i64, arc: i64) -> None:
        self.item: Final = item
        self.source: Final = source
        self.target: Final = target
        self.arc: Final = arc


@final
class _Zone:
    """The open slots that some of the block's storages share."""

    def __init__(self, slots: list[int]) -> None:
        self.slots: Final = vec[i64](slots)
        self.nodes: Final = vec[i64]([0] * len(slots))  # 0 until a copy needs the slot
        self.storages: i64 = 0
        self.node: i64 = 0


@final
class OptimalBlock(SchedulingPolicy):
    """Plans the whole window on the rack as it stands, and keeps to that for the frozen cycles.

    Of the cycles that suit the next storage, the one with the oldest request runs first. The
    cheapest first would starve requests.
    """

    name: ClassVar[str] = "optimal-block"
    _pairs: list[Pair]

    def choose(self, aisle: Aisle) -> Cycle:
        if aisle.is_new_block:
            self._pairs = plan_block(aisle)
        for index in range(aisle.choices):
            task = aisle.retrievals.at(index)
            for pair in self._pairs:
                if pair.item == aisle.item(task) and _suits(aisle, pair):
                    self._pairs.remove(pair)
                    return task, pair.source, pair.target
        aisle.is_new_block = True  # a storage has come that the plan did not know of
        return self.choose(aisle)


def _suits(aisle: Aisle, pair: Pair) -> bool:
    storage = aisle.storage
    if not aisle.holds(pair.source, pair.item):  # It has been relocated since.
        return False
    return pair.target == NO_SLOT if storage is None else aisle.accepts(storage, pair.target)


def plan_block(aisle: Aisle) -> list[Pair]:
    """One cycle for each request. Those for which no storage is left are single."""
    network, layout = Network(), aisle.layout
    zones = _zones(aisle)
    singles = aisle.choices
    for zone in zones:
        zone.node = network.add_node()
        network.add_arc(SOURCE, zone.node, zone.storages, 0.0)
        singles -= zone.storages
    unpaired = network.add_node()
    network.add_arc(SOURCE, unpaired, singles, 0.0)
    requests: dict[int, list[Task]] = {}
    for task in aisle.window:
        requests.setdefault(aisle.item(task), []).append(task)
    pairs: list[Pair] = []
    for item, tasks in requests.items():
        wanted = network.add_node()
        network.add_arc(wanted, SINK, len(tasks), 0.0)
        at_worst: list[float] = []  # for each copy, whichever slots the others take
        for copy in aisle.copies(tasks[0]):
            round_trip = 2.0 * layout.from_io[copy]
            if len(at_worst) >= len(tasks) and round_trip > at_worst[len(tasks) - 1]:
                break  # there are enough copies that beat this one and all beyond it
            full = network.add_node()
            back = aisle.digging_time(copy) + layout.from_io[copy]
            worst = layout.from_io[copy] + back
            network.add_arc(full, wanted, 1, back)
            if singles:
                arc = network.add_arc(unpaired, full, 1, layout.from_io[copy])
                pairs.append(Pair(item, copy, NO_SLOT, arc))
            for zone in zones:
                for index in _cheapest(layout, zone, copy):
                    slot = zone.slots[index]
                    if not zone.nodes[index]:
                        zone.nodes[index] = network.add_node()
                        network.add_arc(zone.node, zone.nodes[index], 1, layout.from_io[slot])
                    leg = layout.between(slot, copy) + layout.burying(slot, copy)
                    arc = network.add_arc(zone.nodes[index], full, 1, leg)
                    pairs.append(Pair(item, copy, slot, arc))
                    worst = max(worst, layout.from_io[slot] + leg + back)
            insort(at_worst, worst)
    for _request in range(aisle.choices):
        network.send_one()
    return [pair for pair in pairs if network.is_used(pair.arc)]


def _zones(aisle: Aisle) -> list[_Zone]:
    """For the next storages, as many as there are requests and as long as they find slots."""
    zones: dict[int, _Zone] = {}
    count = min(aisle.choices, aisle.storages.size) * i64(aisle.storage is not None)
    for index in range(count):
        storage = aisle.storages.at(index)
        if not aisle.has_room_for(storage):
            break
        key = -1 - storage.slot if storage.slot != NO_SLOT else aisle.span_for(storage)[0]
        if key not in zones:
            zones[key] = _Zone(aisle.open_slots(storage))
        zone = zones[key]
        if zone.storages == len(zone.slots):
            break
        zone.storages += 1
    return list(zones.values())


def _cheapest(layout: Layout, zone: _Zone, copy: i64) -> vec[i64]:
    """Returns the indices of the copy's best slots. With n storages in the zone, n are enough."""
    count = zone.storages
    best, costs = vec[i64]([0] * count), vec[float]([NEVER] * count)
    for index in range(len(zone.slots)):
        slot = zone.slots[index]
        if layout.from_io[slot] >= costs[count - 1]:
            break
        cost = layout.from_io[slot] + layout.between(slot, copy) + layout.burying(slot, copy)
        place = count - 1
        if cost < costs[place]:
            while place > 0 and costs[place - 1] > cost:
                best[place], costs[place] = best[place - 1], costs[place - 1]
                place -= 1
            best[place], costs[place] = index, cost
    return best
