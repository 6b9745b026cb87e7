"""The event queue: a clock that wakes actors in order of time."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

NEVER: Final = 1e300


def is_compiled() -> bool:
    """Returns whether the core runs as C extensions."""
    return not __file__.endswith((".py", ".pyc"))


class StallError(Exception):
    """Devices wait for one another, and none will move again. The text says who for whom."""


class Actor:
    """A small state machine. It has at most one appointment with its clock."""

    def __init__(self, clock: Clock) -> None:
        self.clock: Final = clock
        self.seat: i64 = -1

    def resume(self) -> None:
        """Carries on at the time that was asked for."""
        raise NotImplementedError

    def notify(self) -> None:
        """Tells the actor that what it has waited for may now be there."""
        raise NotImplementedError


@final
class Clock:
    """Holds the appointments in a tournament tree, with one leaf for each actor.

    Unlike a heap, the tree is updated without a branch that depends on the times. Actors due
    at the same time go in the order of their first ever appointment.
    """

    def __init__(self) -> None:
        self.now = 0.0
        self._actors = vec[Actor]()
        self._leaves: i64 = 1
        self._times = vec[float]([NEVER] * 2)
        self._seats = vec[i64]([0] * 2)
        self._running: i64 = -1
        self._halted = False

    def wake(self, actor: Actor, time: float) -> None:
        """Resumes the actor at the given time, in place of any earlier appointment."""
        if actor.seat < 0:
            self._admit(actor)
        seat = actor.seat
        self._times[self._leaves + seat] = time
        if seat != self._running:
            self._replay(seat)

    def is_booked(self, actor: Actor) -> bool:
        return actor.seat >= 0 and self._times[self._leaves + actor.seat] < NEVER

    def halt(self) -> None:
        """Ends `run` once the present actor has done."""
        self._halted = True

    def run(self, until: float, most_events: i64) -> bool:
        """Runs the events up to a time, and says whether the slice ended with some left."""
        self._halted = False
        for _event in range(most_events):
            time = self._times[1]
            if time > until or time == NEVER:
                if until < NEVER:
                    self.now = until
                return False
            seat = self._seats[1]
            self.now = time
            self._times[self._leaves + seat] = NEVER
            self._running = seat
            self._actors[seat].resume()
            self._running = -1
            self._replay(seat)
            if self._halted:
                return False
        return True

    def _replay(self, seat: i64) -> None:
        """Decides anew every match on the way from an actor's leaf to the root."""
        times, seats = self._times, self._seats
        node = self._leaves + seat
        time = times[node]
        while node > 1:
            rival = times[node ^ 1]
            loses = i64(rival < time) | (i64(rival == time) & node)  # a tie goes to the left
            seat ^= (seat ^ seats[node ^ 1]) & -loses
            time = rival if rival < time else time
            node >>= 1
            times[node] = time
            seats[node] = seat

    def _admit(self, actor: Actor) -> None:
        actor.seat = len(self._actors)
        self._actors = append(self._actors, actor)
        if actor.seat < self._leaves:
            return
        due = self._times[self._leaves :]
        self._leaves *= 2
        self._times = vec[float]([NEVER] * (2 * self._leaves))
        self._seats = vec[i64]([0] * (2 * self._leaves))
        for seat in range(self._leaves):
            self._seats[self._leaves + seat] = seat
        for seat in range(len(due)):
            self._times[self._leaves + seat] = due[seat]
            self._replay(seat)
