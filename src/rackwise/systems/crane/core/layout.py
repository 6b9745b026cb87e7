"""The measures and times of a crane aisle, shared by all aisles."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.motion import Motion

IO_POINT: Final = -1  # as a place; the slots count from 0
# Ties between cycles are common and shape the rack, so times are kept to a binary fraction of a
# second, whose sums are exact.
_GRAIN: Final = 16777216.0


@final
class Layout:
    """Plain values in metres and seconds. Both axes move at once.

    Slots are numbered by their time from the I/O point, and equals in scan order: by side, then
    column, then tier, then depth.

    Args:
        slot_times: The seconds of one pick-up or set-down at each depth.
        lane_times: The seconds in which a conveying lane brings each depth forward, or zeros.
        extra_load_time: The seconds for each further load at a stop. If it is negative, each
            takes its own time.
    """

    def __init__(
        self,
        *,
        tier_levels: list[float],
        column_positions: list[float],
        aisle_pitch: float,
        drive: Motion,
        hoist: Motion,
        slot_times: list[float],
        lane_times: list[float],
        io_time: float,
        extra_load_time: float,
        loads: int,
        orders_stops: bool,
        horizon: int,
        frozen: int,
        max_wait_cycles: int,
        dwell: str,
    ) -> None:
        self.tiers: Final[i64] = len(tier_levels)
        self.columns: Final[i64] = len(column_positions)
        depth = len(slot_times)
        self.depth: Final[i64] = depth
        self.conveys: Final = lane_times[-1] > 0.0
        self.stack: Final[i64] = 1 if self.conveys else depth  # loads that can block one another
        self.slots: Final[i64] = 2 * self.columns * self.tiers * self.depth
        self.aisle_pitch: Final = aisle_pitch
        self.loads: Final[i64] = loads
        self.orders_stops: Final = orders_stops and loads > 1
        self.io_time: Final = io_time
        self.extra_load_time: Final = extra_load_time
        self.slot_times: Final = vec[float](slot_times)
        self._lane_times: Final = vec[float](lane_times)
        self.horizon: Final[i64] = horizon
        self.frozen: Final[i64] = frozen
        self.max_wait_cycles: Final[i64] = max_wait_cycles
        self._positions: Final = column_positions
        self._levels: Final = tier_levels
        first = column_positions[0]
        self._drives: Final = vec[float]([_time(drive, x - first) for x in column_positions])
        self._hoists: Final = vec[float](
            [_time(hoist, start - end) for start in tier_levels for end in tier_levels]
        )
        ups = [_time(hoist, z) for z in tier_levels]
        alongs = [_time(drive, x) for x in column_positions]
        times = [max(along, up) for along in alongs for up in ups for _slot in slot_times] * 2
        order = sorted(range(len(times)), key=times.__getitem__)
        self.scan_index: Final = vec[i32](order)
        self.from_io: Final = vec[float]([times[index] for index in order] + [0.0])
        self._column: Final = vec[i32](
            [index // depth // len(ups) % len(alongs) for index in order]
        )
        self._tier: Final = vec[i32]([index // depth % len(ups) for index in order])
        self._slot_at: Final = vec[i32]([0] * len(order))
        for slot, index in enumerate(order):
            self._slot_at[index] = slot
        # The rules need only a rough figure: two handlings, and a middling way.
        self.relocation_time: Final = _exact(2.0 * slot_times[0]) + self.from_io[self.slots // 2]
        self.stays: Final = dwell == "in-place"
        middle = self.slot_at(0, self.columns // 2, self.tiers // 2, 0)
        self.dwell_point: Final[i64] = middle if dwell == "mid-rack" else i64(IO_POINT)

    def between(self, start: i64, end: i64) -> float:
        """The seconds from one slot to another."""
        gap = i64(self._column[start]) - i64(self._column[end])
        sign = gap >> 63
        along = self._drives[(gap ^ sign) - sign]
        up = self._hoists[i64(self._tier[start]) * self.tiers + i64(self._tier[end])]
        return along if along > up else up

    def travel_time(self, start: i64, end: i64) -> float:
        if start == IO_POINT or end == IO_POINT:
            return self.from_io[start] + self.from_io[end]
        return self.between(start, end)

    def burying(self, stored: i64, wanted: i64) -> float:
        """Returns about what it costs to store at one place just before a slot is emptied."""
        if self.stack == 1 or stored == IO_POINT or stored // self.stack != wanted // self.stack:
            return 0.0
        return self.relocation_time if stored < wanted else 0.0

    def handling_time(self, place: i64) -> float:
        """Returns the seconds to pick up or set down one load."""
        if place == IO_POINT:
            return self.io_time
        return self.slot_times[place % self.depth if self.depth > 1 else i64(0)]

    def time_at_io(self, loads: i64) -> float:
        """Returns the seconds to pick up or set down so many loads at the I/O point."""
        further = self.extra_load_time if self.extra_load_time >= 0.0 else self.io_time
        return self.io_time + float(loads - 1) * further

    def lane_time(self, slot: i64) -> float:
        return self._lane_times[slot % self.depth]

    def reach_time(self, slot: i64) -> float:
        """Returns how much longer than a front slot it takes, if the crane comes straight to it."""
        handling = self.handling_time(slot) - self.slot_times[0]
        return _exact(max(0.0, max(handling, self.lane_time(slot) - self.from_io[slot])))

    def slot_at(self, side: i64, column: i64, tier: i64, position: i64) -> i64:
        """All four count from 0."""
        lane = (side * self.columns + column) * self.tiers + tier
        return i64(self._slot_at[lane * self.depth + position])

    def position(self, place: i64) -> tuple[float, float]:
        """Along the aisle, and up."""
        if place == IO_POINT:
            return 0.0, 0.0
        return self._positions[self._column[place]], self._levels[self._tier[place]]

    def slot_name(self, slot: i64) -> str:
        side = "R" if 2 * i64(self.scan_index[slot]) >= self.slots else "L"
        return f"T{self._tier[slot] + 1}.C{self._column[slot] + 1}.{side}{slot % self.depth + 1}"


def _time(motion: Motion, distance: float) -> float:
    return _exact(motion.time(distance))


def _exact(seconds: float) -> float:
    return float(round(seconds * _GRAIN)) / _GRAIN
