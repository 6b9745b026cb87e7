"""Who holds each place of a tier, and when."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER

NO_STAY: Final = -1
NOBODY: Final = -1


@final
class Timetable:
    """The stays on each place form a list in order of time, which is the place's crossing order.

    The free windows lie between them. The first opens when the place is `cleared`.
    """

    def __init__(self, places: i64) -> None:
        self.first: Final = vec[i64]([NO_STAY] * places)
        self.cleared: Final = vec[float]([-NEVER] * places)
        self.after = vec[i64]()
        self.start = vec[float]()
        self.end = vec[float]()
        self._holder = vec[i64]()
        self._spare: i64 = NO_STAY

    def reserve(self, place: i64, start: float, end: float, holder: i64) -> None:
        """Books a stay, which must lie within a free window."""
        before, following = i64(NO_STAY), self.first[place]
        while following != NO_STAY and self.start[following] < end:
            before, following = following, self.after[following]
        self._attach(place, before, self._new_stay(start, end, holder, following))

    def closing(self, place: i64, time: float) -> i64:
        """Returns the stay that closes the free window in which the time lies."""
        stay = self.first[place]
        while stay != NO_STAY and self.start[stay] < time:
            stay = self.after[stay]
        return stay

    def start_of(self, stay: i64) -> float:
        return NEVER if stay == NO_STAY else self.start[stay]

    def earliest_start(self, place: i64, time: float, seconds: float) -> float:
        """Returns the earliest start of a stay of that length, from the time on."""
        time, stay = max(time, self.cleared[place]), self.first[place]
        while stay != NO_STAY and self.start[stay] < time + seconds:
            time, stay = max(time, self.end[stay]), self.after[stay]
        return time

    def free_for_good(self, place: i64) -> float:
        """Returns the time at which the last free window opens."""
        return self.earliest_start(place, -NEVER, 3.0 * NEVER)

    def cancel_last_stay(self, place: i64) -> None:
        before, stay = i64(NO_STAY), self.first[place]
        while self.after[stay] != NO_STAY:
            before, stay = stay, self.after[stay]
        self._attach(place, before, NO_STAY)
        self.after[stay], self._spare = self._spare, stay

    def drop_past(self, place: i64, now: float) -> None:
        while self.first[place] != NO_STAY and self.end[self.first[place]] <= now:
            self._drop_first(place)

    def next_holder(self, place: i64) -> i64:
        stay = self.first[place]
        return i64(NOBODY) if stay == NO_STAY else self._holder[stay]

    def claim(self, place: i64) -> None:
        """Notes that the next holder is on its way there, so that nobody is put in before it."""
        self.start[self.first[place]] = -NEVER

    def release(self, place: i64, time: float) -> None:
        """Notes that the next holder will be gone by that time, whatever was planned."""
        self.cleared[place] = time
        self._drop_first(place)

    def mirror(self, source: Timetable, now: float) -> None:
        """Becomes the source's future with time running backwards."""
        for place in range(len(self.first)):
            while self.first[place] != NO_STAY:
                self._drop_first(place)
            if source.cleared[place] > now:
                self._prepend(place, -source.cleared[place], NEVER)
            stay = source.first[place]
            while stay != NO_STAY:
                if source.end[stay] > now:
                    self._prepend(place, -source.end[stay], -source.start[stay])
                stay = source.after[stay]

    def _attach(self, place: i64, before: i64, stay: i64) -> None:
        if before == NO_STAY:
            self.first[place] = stay
        else:
            self.after[before] = stay

    def _prepend(self, place: i64, start: float, end: float) -> None:
        self.first[place] = self._new_stay(start, end, NOBODY, self.first[place])

    def _new_stay(self, start: float, end: float, holder: i64, after: i64) -> i64:
        if self._spare == NO_STAY:
            self._spare = len(self.after)
            self.after = append(self.after, NO_STAY)
            self.start = append(self.start, start)
            self.end = append(self.end, end)
            self._holder = append(self._holder, holder)
        stay = self._spare
        self._spare = self.after[stay]
        self.after[stay], self._holder[stay] = after, holder
        self.start[stay], self.end[stay] = start, end
        return stay

    def _drop_first(self, place: i64) -> None:
        stay = self.first[place]
        self.first[place] = self.after[stay]
        self.after[stay], self._spare = self._spare, stay
