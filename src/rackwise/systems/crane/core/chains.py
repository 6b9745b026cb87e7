"""Lists of small whole numbers, one for each key, that allocate nothing."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

END: Final = -1


@final
class Chains:
    """Each number is in one list at most. The lists are linked both ways, newest first."""

    def __init__(self, keys: i64, numbers: i64) -> None:
        self._first: Final = vec[i32]([END] * keys)
        self._next: Final = vec[i32]([END] * numbers)
        self._previous: Final = vec[i32]([END] * numbers)

    def first(self, key: i64) -> i64:
        return i64(self._first[key])

    def after(self, number: i64) -> i64:
        return i64(self._next[number])

    def add(self, key: i64, number: i64) -> None:
        first = self._next[number] = self._first[key]
        self._previous[number] = END
        self._first[key] = i32(number)
        if first != END:
            self._previous[i64(first)] = i32(number)

    def remove(self, key: i64, number: i64) -> None:
        before, after = self._previous[number], self._next[number]
        if before == END:
            self._first[key] = after
        else:
            self._next[i64(before)] = after
        if after != END:
            self._previous[i64(after)] = before
