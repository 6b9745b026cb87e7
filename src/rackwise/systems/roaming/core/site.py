"""All that is fixed in a roaming system: the tier's plan, the devices' times and their names."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.motion import Motion
from rackwise.engine.runs import in_ticks
from rackwise.engine.trace import Point, to_millionths
from rackwise.routing.track import EITHER_AXIS, NO_PLACE, Track

_MOST_SAMPLED: Final = 200  # slots, for the mean travel


@final
class Landing:
    """A lift's places on a tier: a straight lane leads up to it, and a rail away from it.

    Positions in the lane count from 0, at the lift. Shuttles enter at its far end, the tail.
    """

    def __init__(
        self, track: Track, lift: i64, direction: i64, places: i64, way_out: i64, handling: float
    ) -> None:
        self.lift: Final = lift
        self.direction: Final = direction
        self.places: Final = places
        self.exit: Final = lift + track.steps[way_out]
        self.exit_axis: Final = way_out >> 1
        self.tail: Final = lift - places * track.steps[direction]
        along, runs = direction >> 1, track.runs(direction >> 1)
        entry_axis = i64(track.reach[4 * self.tail] + track.reach[4 * self.tail + 1] == 0)
        turn = track.turn(entry_axis, along)
        self.move_up: Final = runs.time[1]
        self.drive_through: Final = turn + runs.time[places - 1]
        # Spaced by this, no shuttle on the tail is held up by those that drive on before it.
        self.tail_time: Final = max(turn, self.move_up) + self.move_up
        self.drive_on: Final = max(in_ticks(handling), self.move_up)
        self.drive_off: Final = max(in_ticks(handling), track.runs(self.exit_axis).time[1])
        self.turn_aboard: Final = track.turn(along, self.exit_axis)


@final
class Site:
    """Slots are numbered within their tier. Level -1 is the I/O level."""

    def __init__(
        self,
        track: Track,
        landings: list[Landing],
        slots: list[tuple[int, int]],
        tier_levels: list[float],
        handling_time: float,
        lift: Motion,
        station_time: float,
    ) -> None:
        self.track: Final = track
        self.landings: Final = landings
        self.tiers: Final[i64] = len(tier_levels)
        self.slots: Final[i64] = len(slots)
        self.cell_of: Final = vec[i32]([cell for cell, _rail in slots])
        self.handling_time: Final = in_ticks(handling_time)
        self.station_time: Final = in_ticks(station_time)
        self._rail_of: Final = vec[i64]([rail for _cell, rail in slots])
        self._heights: Final = vec[float]([0.0] + tier_levels)  # noqa: RUF005
        self._lift: Final = lift

    def rail_of(self, slot: i64) -> i64:
        """Returns the place from which a slot is served, if there is a slot."""
        return i64(NO_PLACE) if slot < 0 else self._rail_of[slot]

    def ride(self, level: i64, other: i64) -> float:
        return in_ticks(self._lift.time(self._heights[level + 1] - self._heights[other + 1]))

    def travel(self, entry: Landing, storage: i64, retrieval: i64, goal: Landing) -> float:
        """From one lift past one slot or two up to another, on an empty tier."""
        first = self.rail_of(retrieval if storage < 0 else storage)
        last = self.rail_of(storage if retrieval < 0 else retrieval)
        seconds = self.track.seconds(entry.exit, entry.exit_axis, first) + self.handling_time
        if storage >= 0 and retrieval >= 0:
            seconds += self.track.seconds(first, EITHER_AXIS, last) + self.handling_time
        return seconds + self.track.seconds(last, EITHER_AXIS, goal.tail) + goal.drive_through

    def mean_travel(self) -> tuple[float, float]:
        """With one slot and with two, all at random. On a large tier, the second is a sample."""
        track, ends, between = self.track, 0.0, 0.0
        for landing in self.landings:
            way_in, way_out = track.times_to(landing.exit), track.times_to(landing.tail)
            for rail in self._rail_of:
                ends += min(way_in[2 * rail], way_in[2 * rail + 1])
                ends += min(way_out[2 * rail], way_out[2 * rail + 1]) + landing.drive_through
        sampled = min(self.slots, i64(_MOST_SAMPLED))
        for index in range(sampled):
            # The golden ratio scatters the sample over the aisles.
            share = (float(index) + (float(index) * 0.6180339887) % 1.0) / float(sampled)
            times = track.times_to(self.rail_of(i64(share * float(self.slots))))
            for rail in self._rail_of:
                between += min(times[2 * rail], times[2 * rail + 1])
        single = ends / float(self.slots * len(self.landings)) + self.handling_time
        return single, single + between / float(self.slots * sampled) + self.handling_time

    def name(self, tier: i64, cell: i64) -> str:
        return f"T{tier + 1}.R{cell // self.track.width + 1}.C{cell % self.track.width + 1}"

    def point(self, level: i64, cell: i64) -> Point:
        track = self.track
        x = to_millionths(float(cell // track.width) * track.runs(0).pitch)
        y = to_millionths(float(cell % track.width) * track.runs(1).pitch)
        return x, y, to_millionths(self._heights[level + 1])
