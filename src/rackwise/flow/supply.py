"""The flow's demand on the stores: it calls loads for needs, and has them stored again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.demand.stocking import stock_up
from rackwise.engine.demand import Demand
from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_DUE_TIME, Task
from rackwise.engine.world import World
from rackwise.flow.inventory import NO_LOAD, Inventory
from rackwise.flow.journal import Journal
from rackwise.flow.stock_rules import LoadRule, ReturnRule
from rackwise.flow.trips import Need, Stop, Trip


@final
class Supply(Demand):
    """Each called load serves one workstation, and is stored before another can have it."""

    def __init__(
        self,
        world: World,
        inventory: Inventory,
        load_choice: LoadRule,
        return_to: ReturnRule,
        journal: Journal | None,
    ) -> None:
        super().__init__(world.stores[0].clock, world.ledger)
        self.stores: Final = vec[Store](world.stores)
        self.inventory: Final = inventory
        self.journal: Final = journal
        self._load_choice: Final = load_choice
        self._return_to: Final = return_to
        self._shuffle: Final = world.stream("stock")
        self._needs: Final = vec[Need | None]([None] * inventory.skus)
        self._trips: Final = vec[Trip | None]([None] * inventory.loads)
        self._retrievals: i64 = 0
        self._storages: i64 = 0

    def start(self, pulse: Callable[[], object]) -> None:
        inventory, journal = self.inventory, self.journal
        for aisle, store in enumerate(self.stores):
            count = (inventory.loads + inventory.aisles - 1 - aisle) // inventory.aisles
            numbers: vec[i32] = self._shuffle.permutation(count)
            stock_up(self, store, aisle, numbers, pulse)
        for load in range(inventory.loads):
            inventory.set_free(load)
            if journal is not None and inventory.is_limited(load):
                journal.fill(load, inventory.sku(load), inventory.units(load), 0.0)

    def find_need(self, stop: Stop, sku: i64) -> Need | None:
        need = self._needs[sku]
        while need is not None and need.stop is not stop:
            need = need.beside
        return need

    def need_for(self, stop: Stop, sku: i64) -> Need:
        """Returns the workstation's need for a SKU, which is a new one if it had none."""
        need = self.find_need(stop, sku)
        if need is None:
            need = self._needs[sku] = Need(stop, sku, self._needs[sku])
        return need

    def drop_need(self, need: Need) -> None:
        other = self._needs[need.sku]
        if other is need:
            self._needs[need.sku] = need.beside
            return
        while other is not None:
            if other.beside is need:
                other.beside = need.beside
            other = other.beside

    def call(self, need: Need) -> bool:
        """Calls a load for the need, and returns whether its SKU had a free one."""
        inventory, now = self.inventory, self.clock.now
        if inventory.first_free(need.sku) == NO_LOAD:
            need.short_since = self.ledger.calendar.worked(now)
            return False
        load = self._load_choice.load_for(inventory, need.sku)
        store = self.stores[inventory.aisle(load)]
        load = need.latest_load = self._load_choice.easiest_like(inventory, load, store)
        inventory.call(load)
        need.coming += inventory.units(load)
        self._retrievals += 1
        task = self.new_task(True, inventory.aisle(load), inventory.number(load), now)
        task.due = need.due
        trip = self._trips[load] = Trip(load, task.number, need, now)
        trip.stock_wait = need.stock_wait
        if self.journal is not None:
            self.journal.call(trip, need.sku, need.stop.name)
        store.retrieve(task)
        return True

    def trip_of(self, task: Task) -> Trip:
        trip = self._trips[self.inventory.load_at(task.aisle, task.load)]
        assert trip is not None
        return trip

    def hand_over(self, task: Task) -> Trip:
        """Books a retrieval whose load has left its store, and returns the load's trip."""
        trip = self.trip_of(task)
        trip.out = self.clock.now
        task.due = NO_DUE_TIME  # Lateness is that of the orders.
        self.finish(task)
        self.inventory.retrieved(trip.load)
        return trip

    def choose_aisle(self, trip: Trip) -> None:
        trip.need = None
        self._trips[trip.load] = trip
        self.inventory.send(trip.load, self._return_to.aisle_for(self.inventory, trip.load))

    def put_away(self, trip: Trip) -> None:
        """Asks for the storage of a load that has reached the entry of its aisle."""
        aisle, number = self.inventory.aisle(trip.load), self.inventory.number(trip.load)
        self._storages += 1
        self.stores[aisle].store(self.new_task(False, aisle, number, self.clock.now))

    def retrieved(self, task: Task) -> None:
        """The conveyor's exits use `hand_over`, which does the rest."""

    def stored(self, task: Task) -> None:
        """Sets the load free, and tells the workstation that has waited longest for its SKU."""
        load = self.inventory.load_at(task.aisle, task.load)
        self._trips[load] = None
        self.inventory.stored(load)
        need, oldest = self._needs[task.sku], None
        while need is not None:
            if need.short_since >= 0.0 and (
                oldest is None or need.short_since <= oldest.short_since
            ):
                oldest = need
            need = need.beside
        if oldest is not None:
            oldest.stock_wait += self.ledger.calendar.worked(self.clock.now) - oldest.short_since
            oldest.short_since = -1.0
            oldest.stop.restocked(oldest)

    def requests(self, is_retrieval: bool) -> i64:
        return self._retrievals if is_retrieval else self._storages

    def sku(self, aisle: i64, load: i64) -> i64:
        return self.inventory.sku(self.inventory.load_at(aisle, load))
