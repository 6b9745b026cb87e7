"""Sampled visits, passed through the queues for the pickers and the depot."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.heap import Heap
from rackwise.engine.streams import named_stream
from rackwise.systems.picking.core.orders import Zones

ANY_ZONE: Final = -1


@final
class Queues:
    """The lists go by visit, in the order in which they go out. `home` is negative within a tour.

    A visit's `process` and the depot's time are a mean and a coefficient of variation.
    """

    def __init__(
        self,
        zones: Zones,
        zone: list[int],
        drive: list[float],
        walk: list[float],
        process: list[tuple[float, float]],
        home: list[float],
        depot: tuple[float, float],
    ) -> None:
        stream = named_stream(0, 0, "queues")
        self._zones: Final = zones
        self._zone: Final = vec[i64](zone)
        self._drive: Final = vec[float](drive)
        self._walk: Final = vec[float](walk)
        self._process: Final = vec[float]([stream.gamma(mean, spread) for mean, spread in process])
        self._home: Final = vec[float](home)
        self._depot: Final = vec[float]([stream.gamma(depot[0], depot[1]) for _visit in home])
        self._starts: Final = vec[i64]([at for at in range(len(home)) if home[at - 1] >= 0.0])

    def rate(self, robots: i64) -> float:
        """Returns the tours per second of one pass through the sample, once the
        queues have formed.
        """
        tours, warmup, heap = len(self._starts), 10 * robots, Heap()
        times, visits = vec[float]([0.0] * robots), vec[i64]([0] * robots)
        is_home, pickers = vec[bool]([False] * robots), vec[float]([0.0] * self._zones.pickers)
        for robot in range(robots):
            visits[robot] = self._starts[robot % tours]
            heap.push(0.0, robot)
        done, depot, since = i64(0), 0.0, 0.0
        while done < warmup + tours:
            robot = heap.pop()
            visit = visits[robot]
            if is_home[robot]:
                times[robot] = depot = max(depot, times[robot]) + self._depot[visit]
                visits[robot], is_home[robot] = self._starts[(robots + done) % tours], False
                done += 1
                since = depot if done == warmup else since
            else:
                times[robot] = self._serve(visit, times[robot], pickers)
                if self._home[visit] < 0.0:
                    visits[robot] += 1
                else:
                    times[robot], is_home[robot] = times[robot] + self._home[visit], True
            heap.push(times[robot], robot)
        return float(tours) / (depot - since)

    def _serve(self, visit: i64, now: float, pickers: vec[float]) -> float:
        """Gives the visit to the picker who is free first, and returns when it is done."""
        zone, zones = self._zone[visit], self._zones
        first = i64(0) if zone == ANY_ZONE else zones.first_picker[zone]
        count = (zones.pickers if zone == ANY_ZONE else zones.first_picker[zone + 1]) - first
        best = first + visit % count  # so that no idle picker is preferred
        for picker in range(first, first + count):
            if max(now, pickers[picker]) < max(now, pickers[best]):
                best = picker
        met = max(max(now, pickers[best]) + self._walk[visit], now + self._drive[visit])
        pickers[best] = met + self._process[visit]
        return pickers[best]
