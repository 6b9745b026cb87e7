"""A set of lanes that finds its first or nth member quickly."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, u8


def _bit_positions() -> vec[u8]:
    """The powers of two up to 2**31 all leave different remainders by 37."""
    positions = vec[u8]([0] * 37)
    for position in range(32):
        positions[(1 << position) % 37] = position
    return positions


_POSITIONS: Final = _bit_positions()


def _lowest_bit(word: i64) -> i64:
    return i64(_POSITIONS[(word & -word) % 37])


@final
class LaneSet:
    """One bit for each lane, in words of 32, under a summary with one bit for each word."""

    def __init__(self, lanes: i64) -> None:
        self.size: i64 = 0
        self._words = vec[i64]([0] * ((lanes >> 5) + 1))
        self._counts = vec[i64]([0] * ((lanes >> 5) + 1))
        self._summary = vec[i64]([0] * ((lanes >> 10) + 1))

    def has(self, lane: i64) -> bool:
        return self._words[lane >> 5] >> (lane & 31) & 1 == 1

    def add(self, lane: i64) -> None:
        word = lane >> 5
        self._words[word] |= i64(1) << (lane & 31)
        self._summary[word >> 5] |= i64(1) << (word & 31)
        self._counts[word] += 1
        self.size += 1

    def remove(self, lane: i64) -> None:
        word = lane >> 5
        self._words[word] ^= i64(1) << (lane & 31)
        self._counts[word] -= 1
        self._summary[word >> 5] ^= i64(self._counts[word] == 0) << (word & 31)
        self.size -= 1

    def first(self) -> i64:
        block: i64 = 0
        while self._summary[block] == 0:
            block += 1
        word = (block << 5) + _lowest_bit(self._summary[block])
        return (word << 5) + _lowest_bit(self._words[word])

    def nth(self, index: i64) -> i64:
        word: i64 = 0
        while index >= self._counts[word]:
            index -= self._counts[word]
            word += 1
        bits = self._words[word]
        for _ in range(index):
            bits &= bits - 1
        return (word << 5) + _lowest_bit(bits)
