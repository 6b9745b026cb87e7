"""Order lines as the engine takes them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32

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

    def successors(self) -> vec[i32]:
        """Returns for each line the next line of its order."""
        following = vec[i32]([NO_LINE] * len(self.orders))
        latest: dict[int, int] = {}
        for line in range(len(self.orders)):
            order = int(self.orders[line])
            if order in latest:
                following[latest[order]] = i32(line)
            latest[order] = line
        return following
