"""Where orders come from: a file, a rate, or an endless backlog."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.demand.arrivals import Arrivals
from rackwise.engine.assortment import Sizes
from rackwise.engine.events import NEVER
from rackwise.engine.streams import Stream
from rackwise.engine.tasks import NO_DUE_TIME
from rackwise.flow.orders import Order

# Further orders keep their time and wait outside, uncreated, so that an overloaded run needs no
# more memory.
_MOST_WAITING: Final = 200_000


class Source:
    """Hands out orders in order of request.

    Attributes:
        next_time: When the next order is requested.
        most_waiting: How many orders may wait for a workstation before it hands out no more.
    """

    def __init__(self, next_time: float, most_waiting: i64) -> None:
        self.next_time = next_time
        self.most_waiting: Final = most_waiting

    def take(self, now: float) -> Order:
        raise NotImplementedError

    def outside(self, now: float) -> i64:
        """Returns how many orders have been requested by now, and not yet taken."""
        return 0


@final
class FileOrders(Source):
    """The orders of a file. `ends` says where each ends among the lines. `dues` may be empty."""

    def __init__(
        self, times: vec[float], dues: vec[float], ends: vec[i32], skus: vec[i32], units: vec[i32]
    ) -> None:
        super().__init__(times[0], _MOST_WAITING)
        self._times: Final = times
        self._dues: Final = dues
        self._ends: Final = ends
        self._skus: Final = skus
        self._units: Final = units
        self._taken: i64 = 0

    def take(self, now: float) -> Order:
        index = self._taken
        self._taken += 1
        self.next_time = self._times[index + 1] if index + 1 < len(self._times) else NEVER
        start, end = i64(self._ends[index - 1]) if index else i64(0), i64(self._ends[index])
        due = self._dues[index] if len(self._dues) else NO_DUE_TIME
        return Order(self._skus[start:end], self._units[start:end], start, self._times[index], due)


@final
class Mix:
    """What made-up orders hold. Each line draws its SKU and its units by itself.

    The first share x of the SKUs has the share x^skew of the lines. The units of a line are
    geometric, with the mean `line_units`.
    """

    def __init__(
        self, sizes: Sizes, skus: i64, skew: float, line_units: float, stream: Stream
    ) -> None:
        self._sizes: Final = sizes
        self._skus: Final = skus
        self._power: Final = 1.0 / skew
        self._units_scale: Final = 1.0 / math.log1p(-1.0 / line_units) if line_units > 1 else 0.0
        self._stream: Final = stream
        self._lines: i64 = 0

    def order(self, requested: float) -> Order:
        stream = self._stream
        size = self._sizes.at(stream.uniform())
        skus, units = vec[i32]([0] * size), vec[i32]([1] * size)
        for line in range(size):
            rank = i64(float(self._skus) * math.pow(stream.uniform(), self._power))
            skus[line] = i32(rank if rank < self._skus else self._skus - 1)
            if self._units_scale:
                units[line] = i32(1 + i64(self._units_scale * math.log(stream.uniform())))
        self._lines += size
        return Order(skus, units, self._lines - size, requested, NO_DUE_TIME)


@final
class RateOrders(Source):
    def __init__(self, mix: Mix, arrivals: Arrivals) -> None:
        super().__init__(arrivals.next_time, _MOST_WAITING)
        self._mix: Final = mix
        self._arrivals: Final = arrivals

    def take(self, now: float) -> Order:
        order = self._mix.order(self._arrivals.take())
        self.next_time = self._arrivals.next_time
        return order

    def outside(self, now: float) -> i64:
        return self._arrivals.due(now)


@final
class EndlessOrders(Source):
    """A new order is requested whenever fewer than `backlog` wait."""

    def __init__(self, mix: Mix, backlog: i64) -> None:
        super().__init__(0.0, backlog)
        self._mix: Final = mix

    def take(self, now: float) -> Order:
        return self._mix.order(now)
