"""A log as the commands of cranes, for `calibrate`."""

from dataclasses import replace

import polars as pl

from rackwise.orders.logs.reading import DeviceLog
from rackwise.systems.crane.scenario import MOST_LOADS, CraneScenario, Rack
from rackwise.systems.mechanisms import Axis, Handling, Machinery, Mechanism
from rackwise.systems.shared import logged_places as places
from rackwise.systems.shared.logged_places import AT_A_SLOT, HANDLES

_AXES = (
    Axis("x", "cranes.speed", "cranes.acceleration"),
    Axis("z", "cranes.hoist_speed", "cranes.hoist_acceleration"),
)
_FEWEST_STOPS = 5  # with so many loads, for the log to show that a crane carries them


def machinery(scenario: CraneScenario, log: DeviceLog) -> Machinery:
    rack, cranes = scenario.rack, scenario.cranes
    name = pl.col("device") + " " + pl.col("kind")
    log = log.without(
        name.str.contains("(?i)shuttle|lift|robot|climber")
        | pl.col("action").is_in(["board", "alight"]),
        "the device is no crane",
        "Give the scenario of the system that wrote the log.",
    )
    log = places.in_the_rack(log, rack)
    log = _by_stop(places.as_traced(log)) if log.is_trace else _in_metres(log, rack)
    log = places.without_unknown_places(log).without(
        pl.col("loads") > MOST_LOADS,
        f"a crane carries {MOST_LOADS} loads at most",
        "Name the column that counts a command's loads with --column loads=NAME.",
    )
    log, at_slots = places.slot_handling(log, "cranes.slot_time", scenario.slot_times[: rack.stack])
    at_io = Handling(
        "cranes.io_time", cranes.seconds_at_io, HANDLES & ~AT_A_SLOT, "stops at the I/O point"
    )
    further = Handling(
        "cranes.extra_load_time",
        cranes.extra_load_time,
        pl.col("loads") > 1 if log.is_trace else pl.col("loads") - 1,
        "stops with a further load",
        count_apart=pl.lit(0),
    )
    handling = [*at_slots, at_io]
    if cranes.loads > 1 or (log.rows["loads"] > 1).any():
        handling = [*(_for_a_stop(time, log.is_trace) for time in handling), further]
    if (count := log.rows["device"].n_unique()) > rack.aisles:
        log = log.with_note(
            f"The log has {count:,} cranes, but rack.aisles = {rack.aisles}. The fit is not"
            " affected, but a simulation has one crane in each aisle."
        )
    log, changes = _with_its_loads(log, scenario)
    if cranes.handling_time:  # Its place is taken by the two times that are fitted.
        slot_time = cranes.handling_time if cranes.slot_time is None else cranes.slot_time
        times = {"handling_time": None, "slot_time": slot_time, "io_time": cranes.seconds_at_io}
        changes |= {f"cranes.{key}": value for key, value in times.items()}
    mechanism = Mechanism("cranes", _AXES, handling, log.rows)
    if rack.lane_speed and not log.is_trace:  # A trace has rows of their own for these waits.
        depth = pl.col("depth").fill_null(rack.depth)
        lane_time = pl.lit(pl.Series(rack.lane_times)).gather(depth - 1)
        mechanism = replace(mechanism, longest_wait=AT_A_SLOT * lane_time)
    return Machinery(log, [mechanism], changes)


def _in_metres(log: DeviceLog, rack: Rack) -> DeviceLog:
    def ends(part: str, positions: list[float]) -> list[pl.Expr]:
        return [
            places.unless_at(prefix, ("io", "buffer"), places.metres_of(prefix + part, positions))
            for prefix in ("from_", "")
        ]

    rows = log.rows.with_columns(
        *places.along("x", *ends("column", rack.column_positions)),
        *places.along("z", *ends("tier", rack.tier_levels)),
    )
    return log.with_rows(rows)


def _by_stop(log: DeviceLog) -> DeviceLog:
    """Numbers a trace's loads within each stop, and notes the deepest slot before each."""
    stop = pl.struct("device", "action", "x1", "z1").rle_id()
    handled = log.rows.with_columns(stop=stop).filter(HANDLES)
    handled = handled.with_columns(
        loads=pl.int_range(1, pl.len() + 1).over("stop"),
        deepest=pl.col("depth").cum_max().shift().over("stop"),
    )
    rows = pl.concat([log.rows.filter(~HANDLES), handled], how="diagonal")
    return log.with_rows(rows.sort("device", "start", "row"))


def _for_a_stop(time: Handling, is_trace: bool) -> Handling:
    """Returns a place's handling time with its counts for stops with several loads.

    Such a stop takes the time of its deepest slot once. A controller has one row for it. A trace
    has one for each load, of which a later one adds only what its slot takes longer.
    """
    if not is_trace:
        return replace(time, count_apart=time.count * pl.col("loads"))
    count = time.count & (pl.col("loads") == 1)
    if time.depth:
        is_deeper = (pl.col("depth") > pl.col("deepest")).fill_null(False)
        gained = time.count.cast(pl.Int8) - (pl.col("deepest") == time.depth).cast(pl.Int8)
        count = pl.when(is_deeper).then(gained).otherwise(count)
    return replace(time, count=count, count_apart=time.count)


def _with_its_loads(log: DeviceLog, scenario: CraneScenario) -> tuple[DeviceLog, dict[str, object]]:
    """Takes the number of loads from the log, if the scenario leaves it out."""
    counts = log.rows["loads"].top_k(_FEWEST_STOPS).to_list()
    if len(counts) < _FEWEST_STOPS or (loads := min(counts)) <= scenario.cranes.loads:
        return log, {}
    seen = f"The cranes of the log handle {loads} loads at one stop"
    if "loads" in scenario.cranes.model_fields_set:
        note = f"{seen}, but cranes.loads = {scenario.cranes.loads}. Raise it to simulate them."
        return log.with_note(note), {}
    return log.with_note(f"{seen}, so cranes.loads was set to {loads}."), {"cranes.loads": loads}
