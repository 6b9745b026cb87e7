"""Where the loads are, in a rack with random storage."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.demand import most_loads
from rackwise.engine.pool import Pool
from rackwise.engine.streams import Stream
from rackwise.engine.tasks import NO_SLOT, Task


@final
class Slots:
    """The slots come in equal groups, here called tiers. One is taken from when it is chosen."""

    def __init__(self, tiers: i64, per_tier: i64, stream: Stream) -> None:
        self.free = tiers * per_tier
        self._per_tier: Final = per_tier
        self._stream: Final = stream
        self._open: Final = [Pool(0, per_tier, per_tier) for _tier in range(tiers)]
        self._where: Final = vec[i32]([0] * most_loads(self.free))

    def has_room(self, tier: i64) -> bool:
        return self._open[tier].size > 0

    def random_tier(self) -> i64:
        """Returns the tier of a random free slot."""
        index, tier = self._stream.below(self.free), i64(0)
        while index >= self._open[tier].size:
            index -= self._open[tier].size
            tier += 1
        return tier

    def take(self, tier: i64) -> i64:
        if not self.has_room(tier):
            return NO_SLOT
        self.free -= 1
        return self._open[tier].take_random(self._stream)

    def give_back(self, tier: i64, slot: i64) -> None:
        self.free += 1
        self._open[tier].add(slot)

    def stock(self, task: Task) -> None:
        task.tier = self.random_tier()
        task.slot = self.take(task.tier)
        self.put(task)

    def put(self, task: Task) -> None:
        self._where[task.load] = i32(task.tier * self._per_tier + task.slot)

    def locate(self, task: Task) -> None:
        where = i64(self._where[task.load])
        task.tier, task.slot = where // self._per_tier, where % self._per_tier
