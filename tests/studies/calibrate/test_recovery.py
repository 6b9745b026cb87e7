"""`calibrate` finds the values with which a log was made."""

import random

import polars as pl
import pytest
from audits import logs
from hypothesis import given, settings
from hypothesis import strategies as st

import rackwise

pytestmark = pytest.mark.slow


def assert_recovered(found, truth, within=0.05):
    for row in found.values:
        if (true := logs.true_value(truth, row)) is not None:
            assert row["status"] == "fitted", row
            assert row["value"] == pytest.approx(true, rel=within), row


@pytest.mark.parametrize("noise", logs.NOISES)
@pytest.mark.parametrize("make", [logs.random_crane, logs.random_shuttles])
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_a_noisy_trace_with_stoppages_gives_the_values_within_5_percent(
    make, noise, seed, tmp_path_factory
):
    draw, folder = random.Random(seed), tmp_path_factory.mktemp("trace")
    truth = make(draw)
    logs.noisy(logs.trace_of(truth, folder), noise, draw).write_csv(folder / "noisy.csv")
    assert_recovered(rackwise.calibrate(logs.rack_alone(truth), folder / "noisy.csv"), truth)


def test_a_trace_without_noise_gives_the_values_exactly(miniload, tmp_path):
    found = rackwise.calibrate(logs.rack_alone(miniload), logs.trace_of(miniload, tmp_path))
    assert_recovered(found, miniload, within=0.001)
    assert found.check[0]["median_error"] < 0.005
    assert found.scenario.cranes.loads == 2


def test_a_clock_with_whole_seconds_bends_no_value(tmp_path):
    truth = rackwise.example("shuttle").replace({"run": {"hours": 10, "replications": 1}})
    rackwise.simulate(truth, trace=tmp_path / "trace.csv")
    trace = pl.read_csv(tmp_path / "trace.csv", infer_schema_length=None)
    found = rackwise.calibrate(truth, trace.with_columns(pl.col("start", "end").floor()))
    fitted = [row for row in found.values if row["status"] == "fitted"]
    assert len(fitted) >= 9
    for row in fitted:
        assert row["value"] == pytest.approx(logs.true_value(truth, row), rel=0.05), row


def test_the_starting_values_make_no_difference(miniload):
    log = logs.crane_log(miniload, 2000)
    absurd = {"speed": 40, "acceleration": 0.01, "hoist_speed": 0.01, "slot_time": 300}
    one, other = (
        rackwise.calibrate(start, log) for start in (miniload, miniload.replace({"cranes": absurd}))
    )
    assert one.scenario.cranes == other.scenario.cranes
    assert_recovered(other, miniload)


def test_small_delays_are_in_the_handling_times_and_stoppages_are_not(miniload, value):
    log = logs.crane_log(miniload, 6000, delay=0.6, stoppages=0.03)
    found = rackwise.calibrate(logs.rack_alone(miniload), log)
    assert value(found, "cranes.slot_time", 1)["value"] == pytest.approx(5.6, abs=0.15)
    assert value(found, "cranes.speed")["value"] == pytest.approx(4, rel=0.02)
    assert found.log["stoppages"] == pytest.approx(180, abs=40)
    assert abs(found.check[0]["mean_error"]) < 0.01


def test_a_higher_limit_counts_longer_delays_towards_the_mean(miniload, value, warns):
    log = logs.crane_log(miniload, 6000, delay=2)  # Delays are up to 20 s long.
    usual, patient = (rackwise.calibrate(miniload, log, stoppage=limit) for limit in (8, 60))
    assert value(patient, "cranes.slot_time", 1)["value"] == pytest.approx(7, abs=0.4)
    assert value(usual, "cranes.slot_time", 1)["value"] < 6
    assert warns(usual, "--stoppage 60")


def test_the_last_quarter_is_not_fitted(miniload, value, warns):
    rows = logs.crane_log(miniload.replace({"rack.aisles": 1}), 2000)
    late = logs.crane_log(miniload.replace({"rack.aisles": 1}), 2000, pace={1: 1.2})[1500:]
    found = rackwise.calibrate(miniload, rows[:1500] + late)
    assert_recovered(found, miniload)
    assert (found.log["fitted"], found.log["checked"]) == (1500, 500)
    assert found.check[0]["mean_error"] == pytest.approx(1 / 1.2 - 1, abs=0.005)
    assert warns(found, "too short")


def test_the_saved_scenario_simulates_with_the_mean_times_of_the_log(miniload, tmp_path):
    def mean_times(trace):
        steps = trace.filter(pl.col("action").is_in(["move", "load", "unload"]))
        return dict(steps.group_by("action").agg((pl.col("end") - pl.col("start")).mean()).rows())

    trace, draw = logs.trace_of(miniload, tmp_path), random.Random(1)
    delays = pl.Series([draw.uniform(0, 4) * (draw.random() < 0.2) for _ in range(trace.height)])
    delayed = trace.with_columns(pl.col("end") + delays)
    fitted = rackwise.calibrate(logs.rack_alone(miniload), delayed).scenario
    again = mean_times(logs.trace_of(fitted, tmp_path))
    assert again == pytest.approx(mean_times(delayed), rel=0.02)
    assert again["load"] > 1.05 * mean_times(trace)["load"]


def test_about_19_in_20_intervals_hold_the_truth():
    draw, holds = random.Random(3), []
    for seed in range(25):
        truth = logs.random_crane(draw)
        found = rackwise.calibrate(logs.rack_alone(truth), logs.crane_log(truth, 600, seed))
        for row in found.values:
            if row["status"] == "fitted" and (true := logs.true_value(truth, row)):
                holds.append(row["low"] <= true <= row["high"])
    assert len(holds) > 150
    assert 0.89 < sum(holds) / len(holds) < 0.995


@pytest.mark.parametrize("names", ["as traced", "numbers"])
def test_a_shuttle_site_in_a_controllers_shape(names, tmp_path):
    truth = logs.random_shuttles(random.Random(4))
    rows = logs.as_commands(logs.trace_of(truth, tmp_path))
    if names == "numbers":
        devices = sorted({row["device"] for row in rows})
        rows = [row | {"device": devices.index(row["device"])} for row in rows]
    found = rackwise.calibrate(logs.rack_alone(truth), rows)
    assert [row["kind"] for row in found.check] == ["shuttles", "tote_lifts", "shuttle_lift"]
    assert_recovered(found, truth, within=0.01)


def test_a_braking_of_its_own_keeps_its_ratio(tmp_path, warns):
    brakes = {"shuttles": {"acceleration": 1, "deceleration": 2}}
    truth = logs.random_shuttles(random.Random(4)).replace(brakes)
    start = truth.replace({"shuttles": {"acceleration": 3, "deceleration": 6}})
    found = rackwise.calibrate(start, logs.trace_of(truth, tmp_path))
    shuttles = found.scenario.shuttles
    assert (shuttles.acceleration, shuttles.deceleration) == pytest.approx((1, 2), rel=0.002)
    assert warns(found, "joint effect")


@pytest.mark.parametrize("shape", ["trace", "controller"])
def test_waits_for_conveying_lanes_do_not_lengthen_the_handling(shape, miniload, tmp_path, warns):
    lanes = {"rack": {"depth": 4, "lane_speed": 0.3}, "cranes": {"slot_time": 5, "loads": 1}}
    truth = miniload.replace(lanes).replace({"cranes.extra_load_time": None, "run.hours": 10})
    trace = logs.trace_of(truth, tmp_path)
    assert (trace["action"] == "wait").sum() > 50
    log = trace if shape == "trace" else logs.as_commands(trace)
    found = rackwise.calibrate(logs.rack_alone(truth), log)
    assert_recovered(found, truth, within=0.01)
    assert warns(found, "hide a wait") == (shape == "controller")


def test_loads_that_each_take_their_own_time_leave_the_key_out(miniload):
    truth = miniload.replace({"cranes.extra_load_time": None})
    rows = [row | {"loads": 1 + at % 3 // 2} for at, row in enumerate(logs.crane_log(truth, 1000))]
    rows = [row | {"end": None, "duration": logs.command_time(truth, row)} for row in rows]
    found = rackwise.calibrate(miniload, rows)
    assert found.scenario.cranes.extra_load_time is None
    assert_recovered(found, truth, within=0.001)
