"""The cheapest flow through a small network, by successive shortest paths."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64, u8

from rackwise.engine.events import NEVER

SOURCE: Final = 0
SINK: Final = 1
_NO_ARC: Final = -1


@final
class Network:
    """Sums of its costs must be exact. Each arc is followed by its reverse.

    SciPy's assignment solver would do, but a call from compiled code costs more than all this.
    """

    def __init__(self) -> None:
        self._first_arc = vec[i64]([_NO_ARC] * 2)
        self._next_arc = vec[i64]()
        self._head = vec[i64]()
        self._room = vec[i64]()
        self._cost = vec[float]()

    def add_node(self) -> i64:
        self._first_arc = append(self._first_arc, _NO_ARC)
        return len(self._first_arc) - 1

    def add_arc(self, start: i64, end: i64, capacity: i64, cost: float) -> i64:
        self._add(start, end, capacity, cost)
        self._add(end, start, 0, -cost)
        return len(self._head) - 2

    def is_used(self, arc: i64) -> bool:
        return self._room[arc + 1] > 0

    def send_one(self) -> bool:
        """Sends one more unit from source to sink, and says whether there was a way."""
        first_arc, next_arc, head = self._first_arc, self._next_arc, self._head
        room, cost, nodes = self._room, self._cost, len(self._first_arc)
        distance, reached_by = vec[float]([NEVER] * nodes), vec[i64]([_NO_ARC] * nodes)
        ring, is_queued = vec[i64]([SOURCE] * (nodes + 1)), vec[u8]([0] * nodes)
        distance[SOURCE] = 0.0
        front, back = i64(0), i64(1)
        while front != back:
            node = ring[front]
            front = i64(0) if front == nodes else front + 1
            is_queued[node] = 0
            arc = first_arc[node]
            while arc != _NO_ARC:
                if room[arc] and distance[node] + cost[arc] < distance[head[arc]]:
                    other = head[arc]
                    distance[other], reached_by[other] = distance[node] + cost[arc], arc
                    if not is_queued[other] and other != SINK:
                        is_queued[other], ring[back] = 1, other
                        back = i64(0) if back == nodes else back + 1
                arc = next_arc[arc]
        arc = reached_by[SINK]
        while arc != _NO_ARC:
            room[arc] -= 1
            room[arc ^ 1] += 1
            arc = reached_by[head[arc ^ 1]]
        return reached_by[SINK] != _NO_ARC

    def _add(self, start: i64, end: i64, capacity: i64, cost: float) -> None:
        self._next_arc = append(self._next_arc, self._first_arc[start])
        self._first_arc[start] = len(self._head)
        self._head = append(self._head, end)
        self._room = append(self._room, capacity)
        self._cost = append(self._cost, cost)
