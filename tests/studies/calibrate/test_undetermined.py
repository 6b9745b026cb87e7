"""What a log cannot show is not passed off as measured, and what is odd about it is said."""

import re

import polars as pl
import pytest
from audits import logs

import rackwise

pytestmark = pytest.mark.slow


def test_a_top_speed_that_is_never_reached(miniload, value):
    # Over 40 m at 0.5 m/s^2, a crane peaks at 4.5 m/s.
    truth = miniload.replace({"cranes": {"speed": 7, "acceleration": 0.5}})
    log = logs.crane_log(truth, 2000)
    kept = rackwise.calibrate(truth.replace({"cranes.speed": 6}), log)
    assert (kept.scenario.cranes.speed, value(kept, "cranes.speed")["status"]) == (6, "kept")
    too_slow = rackwise.calibrate(truth.replace({"cranes.speed": 2}), log)
    speed = value(too_slow, "cranes.speed")
    assert (speed["status"], speed["high"]) == ("assumed", None)
    assert 3.5 < speed["low"] <= speed["value"] < 4.6
    assert "top speed" in speed["reason"]
    assert too_slow.check[0]["median_error"] < 0.1
    lines = too_slow.to_toml().splitlines()
    at = next(at for at, line in enumerate(lines) if line.startswith("speed ="))
    assert "NOT MEASURED" in " ".join(lines[at - 2 : at])


def test_an_axis_that_never_limits(miniload, value):
    truth = miniload.replace({"rack.tiers": 2, "cranes.hoist_speed": 3})
    found = rackwise.calibrate(truth, logs.crane_log(truth, 2000))
    for key in ("cranes.hoist_speed", "cranes.hoist_acceleration"):
        assert value(found, key)["status"] == "kept"
    assert value(found, "cranes.speed")["value"] == pytest.approx(4, rel=0.02)


def test_a_crane_without_ramps_keeps_its_accelerations_left_out(miniload, value):
    truth = miniload.replace({"cranes": {"acceleration": None, "hoist_acceleration": None}})
    found = rackwise.calibrate(logs.rack_alone(truth), logs.crane_log(truth, 2000))
    assert found.scenario.cranes.acceleration is None
    assert value(found, "cranes.speed")["value"] == pytest.approx(4, rel=0.02)


def test_no_rear_slots_and_no_second_loads(miniload, value, warns):
    log = logs.crane_log(miniload.replace({"rack.depth": 1, "cranes.loads": 1}), 1000)
    found = rackwise.calibrate(miniload, log)
    assert (found.scenario.slot_times[1], found.scenario.cranes.extra_load_time) == (6, 1.2)
    assert warns(found, "cranes.slot_time (depth 2), cranes.extra_load_time")
    bare = rackwise.calibrate(logs.rack_alone(miniload), log)
    assert bare.scenario.slot_times[1] == bare.scenario.slot_times[0]
    assert value(bare, "cranes.slot_time", 2)["status"] == "assumed"
    assert bare.scenario.cranes.extra_load_time is None


@pytest.mark.parametrize("is_bare", [False, True])
def test_times_that_always_come_together(is_bare, miniload, value):
    log = logs.crane_log(miniload, 3000)
    log = [row for row in log if row["place"] == "slot" or row["loads"] == 2]
    found = rackwise.calibrate(logs.rack_alone(miniload) if is_bare else miniload, log)
    for key in ("cranes.io_time", "cranes.extra_load_time"):
        assert value(found, key)["status"] != "fitted"
    assert found.check[0]["median_error"] < 0.1


def test_a_kind_of_device_that_is_not_in_the_log(tmp_path, value):
    scenario = rackwise.example("shuttle").replace({"run": {"hours": 2, "replications": 1}})
    trace = logs.trace_of(scenario, tmp_path).filter(~pl.col("device").str.contains("lift"))
    found = rackwise.calibrate(scenario, trace)
    assert found.scenario.tote_lifts == scenario.tote_lifts
    assert value(found, "tote_lifts.speed")["status"] == "kept"
    assert list(found.figures()) == ["shuttles"]


def test_times_that_have_nothing_to_do_with_the_moves(miniload, value, warns):
    log, other = (logs.crane_log(miniload, 1000, seed) for seed in (1, 2))
    mixed = [
        a | {"start": b["start"], "end": b["end"]} for a, b in zip(log, other[::-1], strict=True)
    ]
    found = rackwise.calibrate(miniload, mixed)
    assert value(found, "cranes.speed")["status"] != "fitted"
    assert warns(found, "poorly")


def test_one_slow_crane_is_named(miniload, warns):
    site = miniload.replace({"rack.aisles": 4})
    found = rackwise.calibrate(site, logs.crane_log(site, 3000, pace={3: 1.15}))
    assert warns(found, "crane 3 takes 15% more time.")
    assert abs(found.check[0]["mean_error"]) < 0.02
    assert not warns(
        rackwise.calibrate(site, logs.crane_log(site, 3000, delay=0.5)), "usual device"
    )


def test_a_rack_that_starts_elsewhere(miniload):
    log = logs.crane_log(miniload.replace({"rack.first_tier": -3}), 3000, jitter=0.02)
    [found] = re.findall(r"first_tier = (-[\d.]+\d)", str(rackwise.calibrate(miniload, log)))
    assert float(found) == pytest.approx(-3, abs=0.1)
    assert rackwise.calibrate(miniload, logs.crane_log(miniload, 3000)).warnings == ()


def test_columns_that_count_from_the_far_end(miniload, warns):
    log = [
        row | {key: 81 - row[key] for key in ("column", "from_column") if row[key]}
        for row in logs.crane_log(miniload, 2000)
    ]
    assert warns(rackwise.calibrate(miniload, log), "Columns must count from")


def test_a_trace_of_another_rack(miniload, tmp_path, warns):
    found = rackwise.calibrate(
        miniload.replace({"rack.column_width": 0.6}), logs.trace_of(miniload, tmp_path)
    )
    assert warns(found, "column 80 at 40.5 m, and the scenario at 48.4 m")
    assert found.scenario.cranes.speed == pytest.approx(4, rel=0.001)


def test_pauses_between_commands_are_reported(miniload, warns):
    rows, clock = [], 0.0
    for row in logs.crane_log(miniload.replace({"rack.aisles": 1}), 400):
        seconds = logs.command_time(miniload, row)
        rows.append(row | {"start": clock, "end": clock + seconds})
        clock += seconds + 1.5
    assert warns(rackwise.calibrate(miniload, rows), "waits 1.5 s on average")
