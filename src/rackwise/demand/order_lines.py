"""Demand replayed from order lines."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from rackwise.demand.lines import NO_LINE, Lines
from rackwise.demand.returns import Returns
from rackwise.demand.stocking import stock_up
from rackwise.demand.timeline import Timeline
from rackwise.engine.assortment import Assortment
from rackwise.engine.demand import Demand
from rackwise.engine.events import Clock
from rackwise.engine.ledger import Ledger
from rackwise.engine.pool import Pool
from rackwise.engine.store import Store
from rackwise.engine.streams import Stream
from rackwise.engine.tasks import NO_DUE_TIME, NO_STATION, Task


class ReplayedDemand(Demand):
    """Demand from a file, which records the times of each request."""

    def __init__(self, clock: Clock, ledger: Ledger, lines: Lines) -> None:
        super().__init__(clock, ledger)
        self.timeline: Final = Timeline(ledger, lines.times)
        self.first_request = lines.times[0]


class LineDemand(ReplayedDemand):
    """Each line takes a random free load of its SKU, or waits in turn for one to be stored.

    A line with a predecessor goes to the same station. It seeks its load only when that has found
    one, or with `await_delivery` when that has been delivered. `most_by_sku` bounds the loads of
    each SKU in stock, and `load_numbers` the numbers of the loads over all aisles.
    """

    def __init__(
        self,
        ledger: Ledger,
        stores: list[Store],
        lines: Lines,
        assortment: Assortment,
        most_by_sku: list[int],
        load_numbers: i64,
        await_delivery: bool,
        picks: Stream,
        shuffle: Stream,
    ) -> None:
        super().__init__(stores[0].clock, ledger, lines)
        self.stores: Final = stores
        self.aisles: Final[i64] = len(stores)
        self._picks: Final = picks
        self._shuffle: Final = shuffle
        self._times: Final = lines.times
        self._skus: Final = lines.skus
        self._released: i64 = 0
        self._free: Final[list[Pool]] = []
        self._assortment: Final = assortment
        self._dues: Final = lines.dues
        self._successors: Final = lines.successors()
        self._has_predecessor: Final = vec[u8]([0] * len(self._successors))  # one to wait for
        self._await_delivery: Final = await_delivery
        self._stations: Final = vec[i32]([NO_STATION] * len(self._successors))
        for line in range(len(self._successors)):
            if self._successors[line] != NO_LINE:
                self._has_predecessor[i64(self._successors[line])] = 1
        self._seeking_since: Final = lines.times[:] if len(self._successors) else lines.times
        self.line_of_load: Final = vec[i32]([0] * load_numbers)
        self.timeline.cleared = self._seeking_since
        self.timeline.called = lines.times[:]
        # The lines that wait for a load form one linked list for each SKU.
        self._first_waiting: Final = vec[i32]([-1] * assortment.count)
        self._last_waiting: Final = vec[i32]([-1] * assortment.count)
        self._next_waiting: Final = vec[i32]([-1] * len(lines.times))
        self._waiting: i64 = 0
        self._stock_wait: Final = ledger.tally("stock_wait")
        first: i64 = 0
        for sku, count in enumerate(assortment.loads_by_sku):
            self._free.append(Pool(first, count, most_by_sku[sku]))
            first += count

    def start(self, pulse: Callable[[], object]) -> None:
        per_aisle = self._assortment.loads_per_aisle
        for aisle, store in enumerate(self.stores):
            stock_up(self, store, aisle, self._shuffle.permutation(per_aisle), pulse)
        self.clock.wake(self, self._times[0])

    def resume(self) -> None:
        line = self._released
        self._released += 1
        if self._released < len(self._times):
            self.clock.wake(self, self._times[self._released])
        self.timeline.tick(self.clock.now)
        if len(self._successors) and self._has_predecessor[line]:
            self._waiting += 1
        else:
            self._seek_load(line)

    def retrieved(self, task: Task) -> None:
        line = i64(self.line_of_load[task.load * self.aisles + task.aisle])
        self.timeline.finished[line] = self.clock.now
        self.timeline.tick(self.clock.now)
        self.send_off(task)
        if self._await_delivery:
            self._seek_load(self._free_successor(line))

    def send_off(self, retrieval: Task) -> None:
        """Deals with a load that has been delivered."""
        raise NotImplementedError

    def offer(self, task: Task) -> None:
        """Gives a stored load to the first line that waits for its SKU, or sets it free."""
        load = task.load * self.aisles + task.aisle
        self.timeline.tick(self.clock.now)
        line = i64(self._first_waiting[task.sku])
        if line < 0:
            self._free[task.sku].add(load)
            return
        self._first_waiting[task.sku] = self._next_waiting[line]
        self._waiting -= 1
        self._seek_load(self._call_load(line, load))

    def requests(self, is_retrieval: bool) -> i64:
        return self._released if is_retrieval else i64(0)

    def outside(self, is_retrieval: bool) -> i64:
        return self._waiting if is_retrieval else 0

    def sku(self, aisle: i64, load: i64) -> i64:
        return self._assortment.sku(aisle, load)

    def _free_successor(self, line: i64) -> i64:
        """Lets the next line of the order start, and returns it if it has been requested yet."""
        successor = i64(self._successors[line])
        if successor == NO_LINE:
            return NO_LINE
        self._has_predecessor[successor] = 0
        if successor >= self._released:
            return NO_LINE
        self._waiting -= 1
        self._seeking_since[successor] = self.clock.now
        return successor

    def _seek_load(self, line: i64) -> None:
        while line != NO_LINE and self._free[i64(self._skus[line])].size:
            load = self._free[i64(self._skus[line])].take_random(self._picks)
            line = self._call_load(line, load)
        if line == NO_LINE:
            return
        sku = i64(self._skus[line])
        self._waiting += 1
        if self._first_waiting[sku] < 0:
            self._first_waiting[sku] = i32(line)
        else:
            self._next_waiting[i64(self._last_waiting[sku])] = i32(line)
        self._last_waiting[sku] = i32(line)

    def _call_load(self, line: i64, load: i64) -> i64:
        """Returns the line that may seek its load next, if there is one."""
        self._stock_wait.add(self.clock.now - self._seeking_since[line])
        self.timeline.called[line] = self.clock.now
        self.line_of_load[load] = i32(line)
        aisle = load % self.aisles
        task = self.new_task(True, aisle, load // self.aisles, self._times[line])
        if len(self._dues) and self._dues[line] < NO_DUE_TIME:
            task.due = self._dues[line]
        if len(self._successors) == 0:
            self.stores[aisle].retrieve(task)
            return NO_LINE
        task.station = i64(self._stations[line])
        self.stores[aisle].retrieve(task)
        if self._successors[line] != NO_LINE:
            self._stations[i64(self._successors[line])] = i32(task.station)
        if self._await_delivery:
            return NO_LINE
        return self._free_successor(line)


@final
class OrderDemand(LineDemand):
    """Order lines whose loads return to the aisles that they came from."""

    def __init__(
        self,
        ledger: Ledger,
        stores: list[Store],
        lines: Lines,
        assortment: Assortment,
        return_time: float,
        await_delivery: bool,
        picks: Stream,
        shuffle: Stream,
    ) -> None:
        loads = assortment.loads_by_sku
        super().__init__(
            ledger, stores, lines, assortment, loads, sum(loads), await_delivery, picks, shuffle
        )
        self._returns: Final = [Returns(store, return_time) for store in stores]
        self.timeline.storage_times = vec[float]([0.0] * len(lines.times))

    def send_off(self, retrieval: Task) -> None:
        self._returns[retrieval.aisle].send(retrieval)

    def stored(self, task: Task) -> None:
        line = i64(self.line_of_load[task.load * self.aisles + task.aisle])
        self.timeline.storage_times[line] = self.clock.now - task.requested
        self.offer(task)

    def requests(self, is_retrieval: bool) -> i64:
        if is_retrieval:
            return super().requests(True)
        return sum([int(returns.requests) for returns in self._returns])
