"""The loads of the warehouse: what each holds, and which can be called."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.pool import Pool
from rackwise.engine.streams import Stream

NO_LOAD: Final = -1
UNLIMITED: Final = 1 << 46  # units


@final
class Inventory:
    """The stock as policies see it. Loads and aisles are numbers, from 0.

    A load keeps its number and its SKU, also when it is filled anew. Within its aisle it has a
    second number, by which the store knows it. Where vehicles roam, the whole rack is one aisle.

    The free loads of a SKU form one list for each aisle, sorted by their units and then by how long
    they have been free. The first loads of these lists are linked to one another.

    Args:
        loads_by_sku: How many loads each SKU has. They are dealt to the aisles in turn.
        units_by_sku: The units in a full load of each SKU, where 0 means that it never runs empty.
        room: How many loads an aisle can hold.
        numbers: A bound on the numbers that a store takes for its loads.
    """

    def __init__(
        self, aisles: i64, loads_by_sku: list[int], units_by_sku: list[int], room: i64, numbers: i64
    ) -> None:
        count: i64 = sum(loads_by_sku)
        self.aisles: Final = aisles
        self.loads: Final = count
        self.skus: Final[i64] = len(loads_by_sku)
        self._full: Final = vec[i32](units_by_sku)
        self._sku: Final = vec[i32]([0] * count)
        self._units: Final = vec[i32]([0] * count)
        self._aisle: Final = vec[i32]([0] * count)
        self._number: Final = vec[i32]([0] * count)
        self._numbers: Final = numbers
        self._load_at: Final = vec[i32]([0] * (aisles * numbers))
        self._room: Final = vec[i64]([room] * aisles)
        self._retrievals: Final = vec[i64]([0] * aisles)
        self._storages: Final = vec[i64]([0] * aisles)
        self._first: Final = vec[i32]([NO_LOAD] * self.skus)
        self._beside: Final = vec[i32]([NO_LOAD] * count)  # the first load of the next aisle
        self._behind: Final = vec[i32]([NO_LOAD] * count)
        self._last: Final = vec[i32]([NO_LOAD] * count)
        load: i64 = 0
        for sku, loads in enumerate(loads_by_sku):
            for _copy in range(loads):
                self._sku[load], self._units[load] = sku, self._full[sku]
                self._place(load, load % aisles, load // aisles)
                load += 1
        self._unused: Final = vec[Pool](
            [Pool(room - left, numbers - room + left, numbers) for left in self._room]
        )

    def sku(self, load: i64) -> i64:
        """Returns the SKU of a load, as its rank in demand."""
        return i64(self._sku[load])

    def aisle(self, load: i64) -> i64:
        """Returns the aisle in which a load is, or from which it was last retrieved."""
        return i64(self._aisle[load])

    def units(self, load: i64) -> i64:
        """Returns the units in a load. One that never runs empty has a very large number."""
        return i64(self._units[load]) if self.is_limited(load) else i64(UNLIMITED)

    def room(self, aisle: i64) -> i64:
        """Returns how many more loads may be sent to an aisle."""
        return self._room[aisle]

    def retrievals(self, aisle: i64) -> i64:
        """Returns how many loads have been called from an aisle, and are not out yet."""
        return self._retrievals[aisle]

    def storages(self, aisle: i64) -> i64:
        """Returns how many loads have been sent to an aisle, and are not in their slots yet."""
        return self._storages[aisle]

    def free_loads(self, sku: i64) -> list[int]:
        """Returns the loads of a SKU that are in their slots, and have not been called."""
        loads: list[int] = []
        first = self.first_free(sku)
        while first != NO_LOAD:
            load = first
            while load != NO_LOAD:
                loads.append(load)
                load = i64(self._behind[load])
            first = self.next_aisle(first)
        return loads

    def first_free(self, sku: i64) -> i64:
        """Returns the free load with the fewest units in one of the aisles, or NO_LOAD."""
        return i64(self._first[sku])

    def next_aisle(self, first: i64) -> i64:
        """Returns the same for the next aisle that has a free load of the SKU, or NO_LOAD."""
        return i64(self._beside[first])

    def next_alike(self, load: i64) -> i64:
        """Returns the next free load of the same SKU, aisle and units, or NO_LOAD."""
        behind = i64(self._behind[load])
        if behind == NO_LOAD or self._units[behind] != self._units[load]:
            return NO_LOAD
        return behind

    def is_limited(self, load: i64) -> bool:
        return self._full[self.sku(load)] > 0

    def full_units(self, sku: i64) -> i64:
        """Returns the units in a full load of the SKU."""
        return i64(self._full[sku]) if self._full[sku] else i64(UNLIMITED)

    def number(self, load: i64) -> i64:
        """Returns the number by which its store knows a load."""
        return i64(self._number[load])

    def load_at(self, aisle: i64, number: i64) -> i64:
        return i64(self._load_at[aisle * self._numbers + number])

    def use_one_of_each(self, stream: Stream) -> None:
        """Leaves a random number of units in one load of each SKU, as on any working day."""
        first: i64 = 0
        for end in range(1, self.loads + 1):
            if end == self.loads or self._sku[end] != self._sku[first]:
                if self.is_limited(first):
                    # It is drawn by lot, or the loads in use would gather in the first aisle.
                    load = first + stream.below(end - first)
                    self._units[load] = i32(1 + stream.below(self.units(load)))
                first = end

    def take_units(self, load: i64, units: i64) -> None:
        self._units[load] -= i32(units)

    def refill(self, load: i64) -> None:
        self._units[load] = self._full[self.sku(load)]

    def call(self, load: i64) -> None:
        """Takes a load from among the free ones."""
        self._retrievals[self.aisle(load)] += 1
        before = self._aisle_before(load)
        first = self._after(before, load)
        if first == load:
            heir = i64(self._behind[load])
            if heir == NO_LOAD:
                self._link(before, load, self.next_aisle(load))
            else:
                self._succeed(before, load, heir)
            return
        ahead = first
        while i64(self._behind[ahead]) != load:
            ahead = i64(self._behind[ahead])
        self._behind[ahead] = self._behind[load]
        if i64(self._last[first]) == load:
            self._last[first] = i32(ahead)

    def retrieved(self, load: i64) -> None:
        aisle = self.aisle(load)
        self._retrievals[aisle] -= 1
        self._room[aisle] += 1
        self._unused[aisle].add(self.number(load))

    def send(self, load: i64, aisle: i64) -> None:
        """Keeps room in an aisle for a load that is on its way there."""
        self._storages[aisle] += 1
        self._place(load, aisle, self._unused[aisle].take_last())

    def stored(self, load: i64) -> None:
        self._storages[self.aisle(load)] -= 1
        self.set_free(load)

    def set_free(self, load: i64) -> None:
        """Puts a load among the free ones."""
        units, behind = self._units, self._behind
        before = self._aisle_before(load)
        first = self._after(before, load)
        if first == NO_LOAD:
            behind[load], self._beside[load], self._last[load] = NO_LOAD, NO_LOAD, i32(load)
            self._link(before, load, load)
        elif units[load] < units[first]:
            behind[load] = i32(first)
            self._succeed(before, first, load)
        else:
            ahead = i64(self._last[first])
            if units[load] < units[ahead]:
                ahead = first
                while units[i64(behind[ahead])] <= units[load]:
                    ahead = i64(behind[ahead])
            else:
                self._last[first] = i32(load)
            behind[load], behind[ahead] = behind[ahead], i32(load)

    def _place(self, load: i64, aisle: i64, number: i64) -> None:
        self._room[aisle] -= 1
        self._aisle[load], self._number[load] = i32(aisle), i32(number)
        self._load_at[aisle * self._numbers + number] = i32(load)

    def _aisle_before(self, load: i64) -> i64:
        """Returns the first load of the list before that of the load's aisle, or NO_LOAD."""
        before, first = i64(NO_LOAD), self.first_free(self.sku(load))
        while first != NO_LOAD and self._aisle[first] != self._aisle[load]:
            before, first = first, self.next_aisle(first)
        return before

    def _after(self, before: i64, load: i64) -> i64:
        return self.first_free(self.sku(load)) if before == NO_LOAD else self.next_aisle(before)

    def _link(self, before: i64, load: i64, first: i64) -> None:
        if before == NO_LOAD:
            self._first[self.sku(load)] = i32(first)
        else:
            self._beside[before] = i32(first)

    def _succeed(self, before: i64, first: i64, heir: i64) -> None:
        """Makes another load the first of an aisle's list."""
        self._beside[heir], self._last[heir] = self._beside[first], self._last[first]
        self._link(before, first, heir)
