"""A priority queue of whole numbers."""

from __future__ import annotations

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64


@final
class Heap:
    """The least key comes first. It allocates nothing once it has grown."""

    def __init__(self) -> None:
        self.size: i64 = 0
        self._keys = vec[float]()
        self._items = vec[i64]()

    def least_key(self) -> float:
        """Returns the key of the item that `pop` would give. There must be one."""
        return self._keys[0]

    def push(self, key: float, item: i64) -> None:
        if self.size == len(self._keys):
            self._keys = append(self._keys, key)
            self._items = append(self._items, item)
        keys, items, hole = self._keys, self._items, self.size
        self.size += 1
        while hole > 0:
            parent = (hole - 1) >> 1
            if keys[parent] <= key:
                break
            keys[hole], items[hole] = keys[parent], items[parent]
            hole = parent
        keys[hole], items[hole] = key, item

    def pop(self) -> i64:
        keys, items = self._keys, self._items
        self.size -= 1
        size, first = self.size, items[0]
        key, hole, child = keys[size], i64(0), i64(1)
        while child < size:
            child += i64(keys[child + 1] < keys[child])
            if key <= keys[child]:
                break
            keys[hole], items[hole] = keys[child], items[child]
            hole, child = child, 2 * child + 1
        keys[hole], items[hole] = key, items[size]
        return first
