"""Columns of whole numbers, packed small enough for a page to hold a day's movements."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

TICKS = 20  # in a second
CENTIMETRES = 100
Column = tuple[int, int]  # These are where a column starts and ends among all the numbers.


class Packer:
    """Gathers columns, and gives them out as one text, which `unpack` in timeline.js reads."""

    def __init__(self, start: float) -> None:
        self._start = start
        self._columns: list[NDArray[Any]] = [np.zeros(0, np.int32)]
        self._count = 0

    def add(self, values: ArrayLike, scale: float = 1) -> Column:
        column = np.rint(np.asarray(values, float) * scale).clip(-(2**30), 2**30).astype(np.int32)
        self._columns.append(column)
        self._count += len(column)
        return self._count - len(column), self._count

    def add_times(self, seconds: ArrayLike) -> Column:
        """Adds times of the trace as ticks from the replay's start."""
        return self.add(np.asarray(seconds, float) - self._start, TICKS)

    def add_steps(self, times: ArrayLike, values: ArrayLike) -> dict[str, Column]:
        """Adds a count that changes at the given times."""
        return {"times": self.add_times(times), "values": self.add(values)}

    def packed(self) -> str:
        """Returns the differences between neighbours, sorted by byte, deflated and in Base64."""
        differences = np.diff(np.concatenate(self._columns), prepend=np.int32(0))
        folded = ((differences << 1) ^ (differences >> 31)).astype("<i4")  # small ones stay small
        planes = folded.view(np.uint8).reshape(-1, 4).T
        return base64.b64encode(zlib.compress(planes.tobytes())).decode()
