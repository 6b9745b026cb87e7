"""How often each slot of a tier is visited (Li, section 4.4)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

_NEGLIGIBLE: Final = 1e-18


@final
class Visits:
    """Visits per retrieval, by depth (the deepest first) and column.

    `stored` sums to 1, and so do `free` and `blocked` together. `relocated` has the sum of
    `blocked`, which is the relocation ratio.
    """

    def __init__(self, columns: i64, depth: i64, closest_open: bool) -> None:
        self._columns: Final = columns
        self._depth: Final = depth
        self._closest_open: Final = closest_open
        self.stored: Final = vec[float]([0.0] * (columns * depth))
        self.free: Final = vec[float]([0.0] * (columns * depth))
        self.blocked: Final = vec[float]([0.0] * (columns * depth))
        self.relocated: Final = vec[float]([0.0] * (columns * depth))

    def add(self, fill: float, probability: float) -> None:
        """Adds the visits at one fill, rescaled, since the recursion only nearly keeps sums."""
        lanes = 2 * self._columns
        ratio = max(0.0, 1.0 - 0.5 / fill) if self._depth == 2 else 0.0
        full = self._occupancy(fill, ratio)
        totes = pairs = 0.0
        for slot in range(len(full)):
            totes += full[slot]
            pairs += full[slot] * full[slot - lanes] if slot >= lanes else 0.0
        per_tote = probability / totes
        per_pair = probability * ratio / pairs if pairs else 0.0
        per_placement = 1.0 / (1.0 + ratio)
        for slot in range(len(full)):
            place, retrieved = slot >> 1, per_tote * full[slot]
            blocked = moved = 0.0
            if slot >= lanes:
                moved = per_pair * full[slot] * full[slot - lanes]
            elif ratio:
                blocked = per_pair * full[slot] * full[slot + lanes]
            # What is put into a slot is what leaves it: by retrieval, or as a blocker.
            stored = (retrieved + moved) * per_placement
            self.stored[place] += stored
            self.relocated[place] += ratio * stored
            self.blocked[place] += blocked
            self.free[place] += max(0.0, retrieved - blocked)

    def _occupancy(self, fill: float, ratio: float) -> vec[float]:
        """Returns each slot's chance to be full, in order of priority (sections
        4.4.3 and 4.4.4).
        """
        lanes = 2 * self._columns
        full = vec[float]([0.0] * (lanes * self._depth))
        layers = fill * float(self._depth)
        inflow = layers * float(lanes) * (1.0 + ratio)
        for slot in range(len(full)):
            if not self._closest_open:
                full[slot] = min(1.0, layers) if slot < lanes else max(0.0, layers - 1.0)
            elif slot == 0 or inflow > _NEGLIGIBLE:
                # A front slot is also emptied when the tote behind it is wanted.
                outflow = 1.0 if slot < lanes else 1.0 + full[slot - lanes]
                full[slot] = inflow / (inflow + outflow)
                inflow *= full[slot]
        return full
