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
        horizon: int,
        fill: float,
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
        self.horizon: Final[i64] = horizon
        self.fill: Final = fill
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

    def lift_time(self, tier: i64) -> float:
        """Returns a tote lift's seconds between the I/O floor and the tier."""
        return self.lift_motion.time(self.tier_levels[tier])

    def exit_time(self, tier: i64) -> float:
        """Returns the least seconds from a tier's output buffer until the tote is off the lift."""
        return self.lift_time(tier) + 2.0 * self.lift_handling_time

    def transfer_time(self, column: i64, lift_height: float, source: i64, target: i64) -> float:
        """Returns the seconds of a change of tier, from the column until the shuttle is off."""
        levels, motion = self.tier_levels, self.transfer_motion
        ride = motion.time(levels[source] - lift_height) + motion.time(
            levels[target] - levels[source]
        )
        return self.drive_time(column, self.columns) + ride + 2.0 * self.transfer_handling_time

    def critical_column(self) -> i64:
        """From here on, a rear slot costs more than a front slot in the first column and the
        relocation that this brings (Li, section 5.5.1). Past the last column if there is none."""
        detour = 2.0 * self.fill * self.drive_time(BUFFERS, (self.columns + 1) // 2)
        relocation = detour + self.slot_times[0] + self.slot_times[1]
        for column in range(1, self.columns + 1):
            if self.drive_time(BUFFERS, column) - self.drive_time(BUFFERS, 1) > relocation:
                return column
        return self.columns + 1


def usable_slots(columns: int, depth: int) -> int:
    """Returns the totes that a tier may hold. Double deep, one slot stays free for blockers."""
    return 2 * columns * depth - (depth - 1)
