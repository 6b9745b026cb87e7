"""A set of small whole numbers that finds its members quickly."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.streams import Stream

NO_INDEX: Final = -1


def _count_bits(word: i64) -> i64:
    """Adds up a word's 32 bits in pairs, nibbles and bytes."""
    word -= word >> 1 & 0x55555555
    word = (word & 0x33333333) + (word >> 2 & 0x33333333)
    return ((word + (word >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24 & 0xFF


def _lowest_bit(word: i64) -> i64:
    return _count_bits((word & -word) - 1)


def _highest_bit(word: i64) -> i64:
    word |= word >> 1
    word |= word >> 2
    word |= word >> 4
    word |= word >> 8
    return _count_bits(word | word >> 16) - 1


@final
class IndexSet:
    """One bit for each number, in words of 32, under a summary with one bit for each word."""

    def __init__(self, numbers: i64) -> None:
        self.size: i64 = 0
        self._words: Final = vec[i64]([0] * ((numbers >> 5) + 1))
        self._summary: Final = vec[i64]([0] * ((numbers >> 10) + 1))

    def has(self, number: i64) -> bool:
        return self._words[number >> 5] >> (number & 31) & 1 == 1

    def change(self, number: i64, step: i64) -> None:
        """Adds the number for a step of 1, and removes it for -1."""
        index = number >> 5
        old = self._words[index]
        new = self._words[index] = old + step * (i64(1) << (number & 31))
        self._summary[index >> 5] += (i64(new != 0) - i64(old != 0)) * (i64(1) << (index & 31))
        self.size += step

    def first(self) -> i64:
        block: i64 = 0
        while self._summary[block] == 0:
            block += 1
        word = (block << 5) + _lowest_bit(self._summary[block])
        return (word << 5) + _lowest_bit(self._words[word])

    def first_in(self, start: i64, end: i64) -> i64:
        """Returns the first member from start to end - 1, or NO_INDEX."""
        word = start >> 5
        bits = self._words[word] & -(i64(1) << (start & 31))
        while bits == 0:
            word += 1
            if word << 5 >= end:
                return NO_INDEX
            bits = self._words[word]
        number = (word << 5) + _lowest_bit(bits)
        return number if number < end else NO_INDEX

    def last_in(self, start: i64, end: i64) -> i64:
        """Returns the last member from start to end - 1, or NO_INDEX."""
        word = end >> 5
        bits = self._words[word] & ((i64(1) << (end & 31)) - 1)
        while bits == 0:
            if word << 5 <= start:
                return NO_INDEX
            word -= 1
            bits = self._words[word]
        number = (word << 5) + _highest_bit(bits)
        return number if number >= start else NO_INDEX

    def random_in(self, start: i64, end: i64, stream: Stream) -> i64:
        """Returns any member from start to end - 1. There must be one."""
        first = self.first_in(start, end)
        if self.first_in(first + 1, end) == NO_INDEX:
            return first
        skipped = self.count_below(start)
        return self.nth(skipped + stream.below(self.count_below(end) - skipped))

    def count_below(self, number: i64) -> i64:
        count = _count_bits(self._words[number >> 5] & ((i64(1) << (number & 31)) - 1))
        for word in range(number >> 5):
            count += _count_bits(self._words[word])
        return count

    def nth(self, index: i64) -> i64:
        word: i64 = 0
        while index >= (count := _count_bits(self._words[word])):
            index -= count
            word += 1
        bits = self._words[word]
        for _skipped in range(index):
            bits &= bits - 1
        return (word << 5) + _lowest_bit(bits)
