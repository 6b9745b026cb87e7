"""A log as the commands of shuttles and their lifts, for `calibrate`."""

import re

import polars as pl

from rackwise.orders.logs.reading import DeviceLog
from rackwise.systems.mechanisms import Axis, Handling, Machinery, Mechanism
from rackwise.systems.shared import logged_places as places
from rackwise.systems.shared.logged_places import AT_A_SLOT, HANDLES
from rackwise.systems.shuttle.scenario import Rack, ShuttleScenario

_NAMES = {
    "shuttle_lift": r"(shuttle|transfer|vehicle|fahrzeug)[\W_]*(lift|elevator|heber)",
    "tote_lifts": r"lift|elevator|heber",
    "shuttles": r"shuttle",
    "other": r"crane|rbg|robot|climber",
}
_IS_SHUTTLE = pl.col("kind") == "shuttles"
_CHANGES_TIER = pl.col("action").is_in(["board", "alight"])
_ANOTHER_SYSTEM = "Give the scenario of the system that wrote the log."


def machinery(scenario: ShuttleScenario, log: DeviceLog) -> Machinery:
    rack, shuttles = scenario.rack, scenario.shuttles
    log = _with_kinds(log).without(
        pl.col("kind") == "other", "the device is no shuttle and no lift", _ANOTHER_SYSTEM
    )
    # The shuttle lift has its own rows for a shuttle that drives on or off.
    log = log.with_rows(log.rows.filter(~(_IS_SHUTTLE & _CHANGES_TIER)))
    log = places.in_the_rack(log, rack)
    log = places.as_traced(log) if log.is_trace else _in_metres(log, rack)
    log = places.without_unknown_places(log).without(
        _IS_SHUTTLE & (pl.col("loads") > 1),
        "our shuttles carry one tote",
        "Give a log of shuttles that do.",
    )
    log, at_slots = places.slot_handling(
        log, "shuttles.slot_time", shuttles.slot_times[: rack.depth]
    )
    at_buffers = Handling(
        "shuttles.buffer_time", shuttles.buffer_time, HANDLES & ~AT_A_SLOT, "stops at a buffer"
    )
    mechanisms = [
        _mechanism(log, "shuttles", "x", [*at_slots, at_buffers]),
        _lift(log, "tote_lifts", scenario.tote_lifts.handling_time, "stops of a tote lift"),
    ]
    changes_tier = (log.rows["kind"] == "shuttle_lift").any()
    if changes_tier or scenario.shuttles_per_aisle < rack.tiers:
        seconds = scenario.shuttle_lift.handling_time
        mechanisms.append(_lift(log, "shuttle_lift", seconds, "stops of a shuttle lift"))
    if changes_tier and scenario.shuttles_per_aisle == rack.tiers:
        log = log.with_note(
            "The shuttles of the log change tier, but the scenario has one on each tier. Set"
            " shuttles.per_aisle to simulate that site."
        )
    return Machinery(log, mechanisms)


def _lift(log: DeviceLog, kind: str, seconds: float, what: str) -> Mechanism:
    handling = Handling(f"{kind}.handling_time", seconds, HANDLES * pl.col("loads"), what)
    return _mechanism(log, kind, "z", [handling])


def _mechanism(log: DeviceLog, kind: str, coordinate: str, handling: list[Handling]) -> Mechanism:
    axis = Axis(coordinate, f"{kind}.speed", f"{kind}.acceleration", f"{kind}.deceleration")
    return Mechanism(kind, [axis], handling, log.rows.filter(pl.col("kind") == kind))


def _with_kinds(log: DeviceLog) -> DeviceLog:
    """Tells the kind of each device by its name, or else by where it goes."""
    devices = log.rows.group_by("device", maintain_order=True).agg(
        pl.col("kind").first(),
        serves_slots=(pl.col("place") == "slot").any(),
        carries_shuttles=(_CHANGES_TIER | (pl.col("place") == "transfer")).any(),
    )
    kinds = {}
    for device, stated, serves_slots, carries_shuttles in devices.iter_rows():
        text = f"{stated} {device}".lower()
        named = next((kind for kind, name in _NAMES.items() if re.search(name, text)), None)
        lift = "shuttle_lift" if carries_shuttles else "tote_lifts"
        # A column with the heading "shuttle" may number the lifts too.
        if named is None or (named == "shuttles" and not log.is_trace):
            named = "shuttles" if serves_slots else lift
        kinds[device] = lift if named == "tote_lifts" else named
    kind = pl.col("device").replace_strict(kinds, return_dtype=pl.String)
    return log.with_rows(log.rows.with_columns(kind=kind))


def _in_metres(log: DeviceLog, rack: Rack) -> DeviceLog:
    """A shuttle moves only along its tier, and a lift only up and down."""
    log = log.without(
        _IS_SHUTTLE & (pl.col("tier") != pl.col("from_tier")),
        "a shuttle changes tier within the command, which hides its wait for the lift",
        _ANOTHER_SYSTEM,
    )

    def on_the_tier(prefix: str) -> pl.Expr:
        is_at_the_lift = pl.col(f"{prefix}place") == "transfer"
        column = places.metres_of(f"{prefix}column", rack.column_positions)
        metres = pl.when(is_at_the_lift).then(rack.column_positions[-1]).otherwise(column)
        return pl.when(_IS_SHUTTLE).then(places.unless_at(prefix, ("io", "buffer"), metres))

    def in_the_shaft(prefix: str) -> pl.Expr:
        metres = places.metres_of(f"{prefix}tier", rack.tier_levels)
        return pl.when(~_IS_SHUTTLE).then(places.unless_at(prefix, ("io",), metres))

    rows = log.rows.with_columns(
        *places.along("x", on_the_tier("from_"), on_the_tier("")),
        *places.along("z", in_the_shaft("from_"), in_the_shaft("")),
    )
    return log.with_rows(rows)
