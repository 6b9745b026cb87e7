"""Which tasks a crane takes on for a cycle, and in which order it serves them."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import Actor
from rackwise.engine.ledger import Ledger
from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.layout import IO_POINT
from rackwise.systems.crane.core.policies import SchedulingPolicy, StoragePolicy
from rackwise.systems.crane.core.tour import HOME, MOST_STOPS, START, TourSearch


@final
class Stop:
    """A task of the present cycle. A storage may end up in another slot of the same lane."""

    def __init__(self) -> None:
        self.task = NO_TASK
        self.slot: i64 = NO_SLOT
        self.called = 0.0  # This is when a conveying lane starts to bring the slot forward.
        self.waited: i64 = 0  # These are the retrievals that went first, in the window.


@final
class Dispatcher:
    """Takes storages in order of arrival, and a retrieval for each free place whenever one waits
    (Gagliardi, Renaud and Ruiz, section 5).

    The retrievals are chosen from a window of the oldest, which is topped up to the horizon
    after each frozen block of them.

    Attributes:
        stops: Its first `stops_left` entries are still to be made. The others are used again.
        storages, retrievals: How many of each the present cycle has taken on.
    """

    def __init__(
        self,
        ledger: Ledger,
        store: Store,
        aisle: Aisle,
        storage: StoragePolicy,
        scheduling: SchedulingPolicy,
    ) -> None:
        self.stops: Final = vec[Stop]([Stop() for _stop in range(MOST_STOPS)])
        self.stops_left: i64 = 0
        self.storages: i64 = 0
        self.retrievals: i64 = 0
        self._ledger: Final = ledger
        self._store: Final = store
        self._aisle: Final = aisle
        self._layout: Final = aisle.layout
        self._storage: Final = storage
        self._scheduling: Final = scheduling
        self._search: Final = TourSearch() if aisle.layout.orders_stops else None
        self._by_kind: Final = vec[Stop]([Stop()] * MOST_STOPS)
        self._is_in_order = True
        self._window: i64 = 0
        self._chosen: i64 = 0  # the retrievals so far
        self._block_ends: i64 = 0

    def end_cycle(self) -> None:
        self.storages = self.retrievals = 0

    def can_store(self) -> bool:
        aisle = self._aisle
        return aisle.storages.size > 0 and aisle.has_room_for(aisle.storages.at(0))

    def take_storages(self, crane: Actor) -> None:
        """Fills the crane with storages, and chooses a retrieval together with each."""
        aisle = self._aisle
        while self.storages < self._layout.loads and self.can_store():
            task = aisle.storages.at(0)
            slot = task.slot if task.slot != NO_SLOT else self._storage.choose(aisle, task)
            if self._may_retrieve(crane):
                slot = self._take_retrieval(task, slot, slot)
            aisle.promise(aisle.storages.pop(), slot)
            self._insert(self.storages, task, slot, 0)
            self.storages += 1

    def take_retrievals(self, crane: Actor, place: i64) -> None:
        """Adds retrievals to the cycle, each chosen from the last stop so far."""
        while self._may_retrieve(crane):
            origin = self.stops[self.stops_left - 1].slot if self.stops_left else place
            self._take_retrieval(None, NO_SLOT, origin)

    def next_stop(self, place: i64, free_places: i64) -> Stop:
        """Removes and returns the stop to make now. Of two loads in a lane, the front one goes."""
        search, lanes, stops = self._search, self._aisle.lanes, self.stops
        if not self._is_in_order and search is not None and self.stops_left > 1:
            self._put_in_order(search, place, free_places)
        self._is_in_order = True
        self.stops_left -= 1
        stop = stops[0]
        for index in range(self.stops_left):
            other = stops[index + 1]
            are_retrievals = stop.task.is_retrieval and other.task.is_retrieval
            if are_retrievals and lanes.front(lanes.lane_of(stop.slot)) <= other.slot < stop.slot:
                stop, other = other, stop
            stops[index] = other
        stops[self.stops_left] = stop
        return stop

    def _may_retrieve(self, crane: Actor) -> bool:
        if self.retrievals == self._layout.loads or not self._aisle.retrievals.size:
            return False
        return self._store.exits[0].reserve(crane)

    def _take_retrieval(self, storage: Task | None, slot: i64, origin: i64) -> i64:
        """Adds the retrieval that the policy chooses, and returns the storage's slot.

        A request that has been in the window for too many cycles is the only choice.
        """
        aisle, layout = self._aisle, self._layout
        if self._window == 0 or self._chosen >= self._block_ends:
            while self._window < min(layout.horizon, aisle.retrievals.size):
                aisle.retrievals.at(self._window).joined_in_cycle = self._chosen
                self._window += 1
            self._block_ends = self._chosen + layout.frozen
            aisle.is_new_block = True
        is_overdue = self._chosen - aisle.retrievals.at(0).joined_in_cycle >= layout.max_wait_cycles
        self._ledger.overruled += i64(is_overdue)
        aisle.storage, aisle.storage_slot, aisle.origin = storage, slot, origin
        aisle.choices = i64(1) if is_overdue else self._window
        aisle.is_new_block = aisle.is_new_block or is_overdue
        task, source, slot = self._scheduling.choose(aisle)
        aisle.is_new_block = is_overdue
        aisle.retrievals.remove(task)
        waited = self._chosen - task.joined_in_cycle
        self._insert(self.stops_left, task, aisle.claim(source), waited)
        self._window -= 1
        self._chosen += 1
        self.retrievals += 1
        return slot

    def _insert(self, index: i64, task: Task, slot: i64, waited: i64) -> None:
        stops, later = self.stops, self.stops_left
        stop = stops[later]
        stop.task, stop.slot, stop.called, stop.waited = task, slot, self._aisle.clock.now, waited
        while later > index:
            stops[later] = stops[later - 1]
            later -= 1
        stops[index] = stop
        self.stops_left += 1
        self._is_in_order = False

    def _put_in_order(self, search: TourSearch, place: i64, free_places: i64) -> None:
        layout, stops, count = self._layout, self._by_kind, self.stops_left
        storages = self._list_by_kind(0, False)
        self._list_by_kind(storages, True)
        for start in range(count):
            slot = stops[start].slot
            search.set_leg(START, start, layout.travel_time(place, slot))
            search.set_leg(start, HOME, layout.travel_time(slot, IO_POINT))
            for end in range(count):
                other = stops[end].slot
                buries = layout.burying(slot, other) if start < storages <= end else 0.0
                search.set_leg(start, end, layout.between(slot, other) + buries)
        search.order_stops(storages, count - storages, free_places)
        for index in range(count):
            self.stops[index] = stops[search.order[index]]

    def _list_by_kind(self, listed: i64, is_retrieval: bool) -> i64:
        """Lists the stops of one kind behind so many others, and returns the new count."""
        for index in range(self.stops_left):
            if self.stops[index].task.is_retrieval == is_retrieval:
                self._by_kind[listed] = self.stops[index]
                listed += 1
        return listed
