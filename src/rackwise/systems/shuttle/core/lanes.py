"""A set of lanes that finds its first or nth member quickly."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64


def _count_bits(word: i64) -> i64:
    """Adds up a word's 32 bits in pairs, nibbles and bytes."""
    word -= word >> 1 & 0x55555555
    word = (word & 0x33333333) + (word >> 2 & 0x33333333)
    return ((word + (word >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24 & 0xFF


def _lowest_bit(word: i64) -> i64:
    return _count_bits((word & -word) - 1)


@final
class LaneSet:
    """One bit for each lane, in words of 32, under a summary with one bit for each word."""

    def __init__(self, lanes: i64) -> None:
        self.size: i64 = 0
        self._words: Final = vec[i64]([0] * ((lanes >> 5) + 1))
        self._summary: Final = vec[i64]([0] * ((lanes >> 10) + 1))

    def has(self, lane: i64) -> bool:
        return self._words[lane >> 5] >> (lane & 31) & 1 == 1

    def change(self, lane: i64, step: i64) -> None:
        """Adds the lane for a step of 1, and removes it for -1."""
        index = lane >> 5
        old = self._words[index]
        new = self._words[index] = old + step * (i64(1) << (lane & 31))
        self._summary[index >> 5] += (i64(new != 0) - i64(old != 0)) * (i64(1) << (index & 31))
        self.size += step

    def first(self) -> i64:
        block: i64 = 0
        while self._summary[block] == 0:
            block += 1
        word = (block << 5) + _lowest_bit(self._summary[block])
        return (word << 5) + _lowest_bit(self._words[word])

    def nth(self, index: i64) -> i64:
        word: i64 = 0
        while index >= (count := _count_bits(self._words[word])):
            index -= count
            word += 1
        bits = self._words[word]
        for _skipped in range(index):
            bits &= bits - 1
        return (word << 5) + _lowest_bit(bits)
