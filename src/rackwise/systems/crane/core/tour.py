"""The order of the stops in a cycle of a crane that carries several loads."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, u8

from rackwise.engine.events import NEVER

MOST_STOPS: Final = 8
START: Final = 8  # These two stand beside the stops, which count from 0.
HOME: Final = 9
_PLACES: Final = 10


@final
class TourSearch:
    """Finds the order with the least travel in which each retrieval has a free place on board.

    Give it the legs with `set_leg`, and call `order_stops`. It tries every set of visited stops,
    after Held and Karp (1962). Of equally short orders, it takes the lower numbers first.
    """

    def __init__(self) -> None:
        self.order: Final = vec[i64]([0] * MOST_STOPS)
        self._legs: Final = vec[float]([0.0] * (_PLACES * _PLACES))
        self._to_go: Final = vec[float]([0.0] * (_PLACES << MOST_STOPS))
        self._best: Final = vec[u8]([0] * (_PLACES << MOST_STOPS))

    def set_leg(self, start: i64, end: i64, seconds: float) -> None:
        """Sets the time from a stop or START, to a stop or HOME."""
        self._legs[start * _PLACES + end] = seconds

    def order_stops(self, storages: i64, retrievals: i64, free_places: i64) -> float:
        """Fills in `order`, and returns its seconds of travel from START to HOME.

        The storages are the first stops, and each frees a place on board.
        """
        count = storages + retrievals
        everything = (i64(1) << count) - 1
        for stop in range(count):
            self._to_go[everything * _PLACES + stop] = self._legs[stop * _PLACES + HOME]
        visited = everything - 1
        while visited >= 0:
            free = free_places
            for stop in range(count):
                if visited >> stop & 1:
                    free += 1 if stop < storages else -1
            choices = count if free > 0 else storages
            for stop in range(count):
                if visited >> stop & 1 and free >= 0:
                    self._settle(visited, stop, choices)
            if visited == 0:
                self._settle(0, START, choices)
            visited -= 1
        visited, here = i64(0), i64(START)
        for index in range(count):
            here = self.order[index] = i64(self._best[visited * _PLACES + here])
            visited |= i64(1) << here
        return self._to_go[START]

    def _settle(self, visited: i64, here: i64, choices: i64) -> None:
        """Finds the best next stop among the first `choices`, and the time from here to the end."""
        least, best = NEVER, i64(0)
        for stop in range(choices):
            if not visited >> stop & 1:
                rest = self._to_go[(visited | i64(1) << stop) * _PLACES + stop]
                if self._legs[here * _PLACES + stop] + rest < least:
                    least, best = self._legs[here * _PLACES + stop] + rest, stop
        self._to_go[visited * _PLACES + here] = least
        self._best[visited * _PLACES + here] = u8(best)
