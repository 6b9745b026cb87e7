"""A conveyor loop: a ring of places that all move on by one pitch in each step."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import append, pop, vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER, Actor, StallError
from rackwise.engine.heap import Heap
from rackwise.flow.spurs import Door, Inbound, Outbound, Ring, Spur, Takeaway
from rackwise.flow.supply import Supply
from rackwise.flow.trips import Stop, Trip

# So many passes in a row without a load leaving the loop mean that none ever will.
_MOST_VAIN_PASSES: Final = 100_000_000


@final
class Circuit:
    """The places of a loop, the seconds of one step, and the positions of what stands at it.

    `lane` is the number of loads on each spur. A store with several doors has one spur in, at its
    first door, with room for a lane at each.
    """

    def __init__(
        self, places: i64, step: float, lane: i64, doors: list[int], stops: list[int], goods_in: i64
    ) -> None:
        self.places: Final = places
        self.step: Final = step
        self.lane: Final = lane
        self.doors: Final = doors
        self.stops: Final = stops
        self.goods_in: Final = goods_in


@final
class Loop(Ring):
    """A load merges into the first free place that passes, and goes round until it finds room.

    At each position, loads leave before others merge. The loop is woken only for steps at which a
    load reaches its goal, or a spur waits for a gap.
    """

    def __init__(self, supply: Supply, circuit: Circuit) -> None:
        super().__init__(supply.clock)
        ledger, lane = supply.ledger, circuit.lane
        self.unclaimed = circuit.places
        self._supply: Final = supply
        self._journal: Final = supply.journal
        self._calendar: Final = ledger.calendar
        self._size: Final = circuit.places
        self._step: Final = circuit.step
        self._places: Final = vec[Trip | None]([None] * circuit.places)
        self._arrivals: Final = Heap()  # It holds places, by the step at which they reach a goal.
        self._merging = vec[Spur]()
        self._refusing: Final[list[Door]] = []
        self._now: i64 = -1  # This is the step that is being worked on, if any.
        self._next = NEVER  # This is the step for which the loop is to be woken.
        self._vain_passes: i64 = 0
        self._in_use: Final = ledger.working_meter("utilization.conveyor")
        self._laps: Final = ledger.mean("extra_laps")
        self._goods_in: Final = Spur(self, "goods_in", circuit.goods_in)
        self._takeaways: Final = vec[Takeaway](
            [
                Takeaway(self, f"workstation{index + 1}.out", position, lane)
                for index, position in enumerate(circuit.stops)
            ]
        )
        self._entries = vec[Inbound]()
        door = 0
        for store in supply.stores:
            name, room = f"spur{door + 1}.in", lane * len(store.exits)
            entry = store.entry = Inbound(supply, name, circuit.doors[door], room)
            self._entries = append(self._entries, entry)
            for index in range(len(store.exits)):
                spur = Outbound(self, supply, f"spur{door + 1}.out", circuit.doors[door], lane)
                store.exits[index] = Door(store, spur)
                door += 1

    def send_back(self, trip: Trip, stop: Stop) -> bool:
        spur = self._takeaways[stop.index]
        if spur.loads.size == spur.places:
            spur.blocked = stop
            return False
        if self._journal is not None:
            self._journal.move(trip, spur.name, self.clock.now)
        spur.push(trip)
        return True

    def bring_in(self, trip: Trip) -> None:
        self._goods_in.push(trip)

    def offer(self, spur: Spur) -> None:
        """Merges the load at once if the place that comes next is free, which spares an event."""
        step = self._now + 1 if self._now >= 0 else i64(self.clock.now / self._step) + 1
        if not self._try_merge(spur, step):
            spur.is_listed = True
            self._merging = append(self._merging, spur)
            self._await_gap(spur, step)
        if self._refusing:  # The merge may have made room in a spur that refuses reservations.
            self._wake_at(float(step))

    def remember(self, door: Door) -> None:
        if door not in self._refusing:
            self._refusing.append(door)

    def resume(self) -> None:
        arrivals, step = self._arrivals, i64(self._next)
        self._now, self._next = step, NEVER
        while arrivals.size and arrivals.least_key() <= float(step):
            self._arrive(arrivals.pop(), step)
        if len(self._merging):
            self._merge_waiting(step)
        if self._refusing:
            self._reopen_doors()
        self._now = -1
        if arrivals.size:
            self._wake_at(arrivals.least_key())
        for spur in self._merging:
            self._await_gap(spur, step + 1)

    def _await_gap(self, spur: Spur, step: i64) -> None:
        """Wakes the loop when the next free place passes a spur, from that step on.

        A place that is taken comes free only at an arrival, for which the loop is woken anyway.
        """
        if not spur.may_merge():
            return
        place = self._place_at(spur.position, step)
        while self._places[place] is not None and float(step) < self._next:
            place, step = place + 1 if place + 1 < self._size else i64(0), step + 1
        self._wake_at(float(step))

    def _wake_at(self, step: float) -> None:
        if step < self._next:
            self._next = step
            self.clock.wake(self, max(self.clock.now, step * self._step))

    def _place_at(self, position: i64, step: i64) -> i64:
        return (step + self._size - position) % self._size

    def _try_merge(self, spur: Spur, step: i64) -> bool:
        """Puts a spur's first load onto the place that passes at that step, if it can go."""
        place = self._place_at(spur.position, step)
        if self._places[place] is not None or not spur.may_merge():
            return False
        trip = spur.merge()
        need = trip.need
        if need is None:
            goal = self._entries[self._supply.inventory.aisle(trip.load)].position
        else:
            goal = self._takeaways[need.stop.index].position
        steps = goal - spur.position if goal > spur.position else goal - spur.position + self._size
        self._places[place] = trip
        self._arrivals.push(float(step + steps), place)
        self._wake_at(float(step + steps))
        self._in_use.credit(float(steps) * self._step / float(self._size))
        if need is not None:
            trip.arrives = float(step + steps) * self._step
        if need is not None or spur is self._goods_in:
            self._laps.add(0.0)
        if self._journal is not None:
            self._journal.move(trip, "loop", self.clock.now)
        return True

    def _arrive(self, place: i64, step: i64) -> None:
        trip = self._places[place]
        assert trip is not None
        need = trip.need
        if need is not None:
            if need.stop.has_room():
                self._leave(place)
                need.stop.receive(trip)
            else:  # No room can come free before the workstation's present step ends.
                self._circle(place, step, need.stop.time)
            return
        entry = self._entries[self._supply.inventory.aisle(trip.load)]
        if not entry.has_room():
            self._circle(place, step, 0.0)
            return
        self._leave(place)
        entry.free -= 1
        if self._journal is not None:
            self._journal.move(trip, entry.name, self.clock.now)
        self._supply.put_away(trip)

    def _leave(self, place: i64) -> None:
        self._places[place] = None
        self.unclaimed += 1
        self._vain_passes = 0

    def _circle(self, place: i64, step: i64, until: float) -> None:
        """Sends a load round again, at least until a time. Laps in a break are not counted."""
        now, lap = self.clock.now, float(self._size) * self._step
        laps = float(math.ceil((until - now) / lap)) if until > now + lap else 1.0
        self._arrivals.push(float(step) + laps * float(self._size), place)
        seconds = self._calendar.worked(now + laps * lap) - self._calendar.worked(now)
        self._laps.total += seconds / lap
        self._in_use.credit(seconds / float(self._size))
        self._vain_passes += 1
        if self._vain_passes > _MOST_VAIN_PASSES:
            raise StallError("loads circle on the loop, and none finds room to leave it")

    def _merge_waiting(self, step: i64) -> None:
        """Tries each waiting spur, and keeps those on the list that still have loads."""
        index: i64 = 0
        while index < len(self._merging):
            spur = self._merging[index]
            if self._try_merge(spur, step):
                spur.move_up()
            spur.is_listed = spur.loads.size > 0
            if spur.is_listed:
                index += 1
            else:
                self._merging, _done = pop(self._merging, index)

    def _reopen_doors(self) -> None:
        """Tells one waiter at a time, door by door, for as long as any door can promise a place."""
        doors = self._refusing
        index: i64 = 0
        while index < len(doors):
            door = doors[index]
            if not door.spur.can_promise():
                index += 1
                continue
            waiter: Actor = door.waiters.pop(0)
            doors.pop(index)
            if door.waiters:
                doors.append(door)
            waiter.notify()
