"""The loads from which a retrieval may take one."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.streams import Stream


@final
class Pool:
    """An unordered set of load numbers that starts as first to first + size - 1."""

    def __init__(self, first: i64, size: i64, capacity: i64) -> None:
        self.size = size
        self.loads: Final = vec[i32]([0] * capacity)
        for index in range(size):
            self.loads[index] = i32(first + index)

    def add(self, load: i64) -> None:
        self.loads[self.size] = i32(load)
        self.size += 1

    def take_last(self) -> i64:
        self.size -= 1
        return i64(self.loads[self.size])

    def take_random(self, stream: Stream) -> i64:
        index = stream.below(self.size)
        load = self.loads[index]
        self.size -= 1
        self.loads[index] = self.loads[self.size]
        return i64(load)
