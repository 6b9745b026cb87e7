"""Order lines as the engine takes them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.streams import Stream

NO_LINE: Final = -1


@final
class Lines:
    """Order lines in order of time: the seconds at which each is requested, and its SKU's rank.

    `dues` and `orders` may be empty. Lines that have the same order, from 0 up, wait for one
    another.
    """

    def __init__(
        self,
        times: Iterable[float],
        skus: Iterable[int],
        dues: Iterable[float],
        orders: Iterable[int],
    ) -> None:
        self.times = vec[float](times)
        self.skus = vec[i32](skus)
        self.dues = vec[float](dues)
        self.orders = vec[i32](orders)

    def scale(self, growth: float, stream: Stream) -> None:
        """Thins or repeats the lines evenly, so that every hour grows by the same factor.

        An added line takes the SKU of a random line. A plain copy would ask for the same SKU
        at the same instant, and make up waits for loads that real growth does not bring. The
        lines that are added to an order form orders of their own.
        """
        count = len(self.times)
        total = scaled_count(count, growth)
        times, skus = vec[float]([0.0] * total), vec[i32]([0] * total)
        dues = vec[float]([0.0] * (total * i64(len(self.dues) > 0)))
        orders = vec[i32]([0] * (total * i64(len(self.orders) > 0)))
        filled: i64 = 0
        for line in range(count):
            first = filled
            while filled < scaled_count(line + 1, growth):
                times[filled] = self.times[line]
                skus[filled] = self.skus[line if filled == first else stream.below(count)]
                if len(dues):
                    dues[filled] = self.dues[line]
                if len(orders):
                    orders[filled] = i32(i64(self.orders[line]) + (filled - first) * count)
                filled += 1
        self.times, self.skus, self.dues, self.orders = times, skus, dues, orders

    def successors(self) -> vec[i32]:
        """For each line the next of its order."""
        following = vec[i32]([NO_LINE] * len(self.orders))
        latest: dict[int, int] = {}
        for line in range(len(self.orders)):
            order = int(self.orders[line])
            if order in latest:
                following[latest[order]] = i32(line)
            latest[order] = line
        return following


def scaled_count(lines: i64, growth: float) -> i64:
    return i64(float(lines) * growth + 0.5)
