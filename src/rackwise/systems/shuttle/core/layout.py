"""The measures and times of an aisle, shared by all aisles."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.motion import Motion

BUFFERS: Final = 0  # the column of a tier's buffers; the rack's columns count from 1


@final
class Layout:
    """Plain values in metres and seconds. The shuttle lift stands at the last column."""

    def __init__(
        self,
        *,
        tier_levels: list[float],
        column_positions: list[float],
        depth: int,
        aisle_pitch: float,
        buffer_capacity: int,
        shuttles: int,
        shuttle_motion: Motion,
        front_time: float,
        rear_time: float,
        buffer_time: float,
        lift_capacity: int,
        lift_motion: Motion,
        lift_handling_time: float,
        transfer_motion: Motion,
        transfer_handling_time: float,
        max_wait_cycles: int,
    ) -> None:
        self.tier_levels: Final = tier_levels
        self.columns: Final[i64] = len(column_positions)
        self.depth: Final[i64] = depth
        self.aisle_pitch: Final = aisle_pitch
        self.buffer_capacity: Final[i64] = buffer_capacity
        self.shuttles: Final[i64] = shuttles
        self.slot_times: Final = vec[float]([front_time, rear_time])
        self.buffer_time: Final = buffer_time
        self.lift_capacity: Final[i64] = lift_capacity
        self.lift_motion: Final = lift_motion
        self.lift_handling_time: Final = lift_handling_time
        self.transfer_motion: Final = transfer_motion
        self.transfer_handling_time: Final = transfer_handling_time
        self.max_wait_cycles: Final[i64] = max_wait_cycles
        self.positions: Final = [0.0, *column_positions]
        # Columns are evenly spaced, so one table by their difference serves every pair. A
        # second one follows it, for drives to and from the buffers.
        first = column_positions[0]
        gaps = [x - first for x in column_positions]
        self._drives: Final = vec[float](
            [shuttle_motion.time(gap) for gap in gaps + self.positions]
        )

    def drive_time(self, start: i64, end: i64) -> float:
        gap = end - start
        sign = gap >> 63
        at_buffers = i64(start * end == BUFFERS)
        return self._drives[(gap ^ sign) - sign + at_buffers * self.columns]


def usable_slots(columns: int, depth: int) -> int:
    """The totes that a tier may hold. Double deep, one slot stays free for blockers."""
    return 2 * columns * depth - (depth - 1)
