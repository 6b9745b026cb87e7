import itertools
import math
import random

import polars as pl
import pytest
from audits import simpy_stations
from audits.designs.lane_cases import CASES
from audits.designs.random_lanes import KINDS, random_design
from audits.roaming_audit import read, refuse

import rackwise

RUN = {"hours": 20, "warmup_hours": 0.5, "replications": 1}
SMALL = {"rack": {"tiers": 8, "columns": 4}, "stations": {"pickers": 4, "pick_time": 3.6}}


def scenario_of(system, *changes):
    scenario = rackwise.example(system).replace({"demand.rate": "max", "run": RUN})
    for change in changes:
        scenario = scenario.replace(change)
    return scenario


def simulated(scenario, **options):
    return rackwise.simulate(scenario, jobs=1, **options).metrics["throughput"].value


def estimated(scenario, **options):
    return rackwise.estimate(scenario, **options).metrics["throughput"].value


@pytest.mark.slow
@pytest.mark.parametrize(("title", "scenario"), CASES.items(), ids=list(CASES))
def test_the_simulation_agrees_with_an_independent_model(title, scenario):
    scenario = scenario.replace({"run": RUN, **(SMALL if scenario.system == "climber" else {})})
    peer = getattr(simpy_stations, scenario.system)(scenario, 4) / 4
    assert simulated(scenario) == pytest.approx(peer, rel=0.02)


def test_waiting_on_the_spot_levels_off_where_the_published_model_collapses():
    aisles = [scenario_of("climber", SMALL, {"robots.per_aisle": n}) for n in (8, 9, 12, 15)]
    plateau = [1095, 1145, 1201, 1187]  # from an independent simulation
    assert list(map(simulated, aisles)) == pytest.approx(plateau, rel=0.03)
    assert list(map(estimated, aisles)) == pytest.approx(plateau, rel=0.03)
    [warning] = rackwise.estimate(
        aisles[0].replace({"robots.per_aisle": 1}), published=True
    ).warnings
    assert warning.startswith("Without robots.acceleration")
    assert "a real loop levels off" in rackwise.estimate(aisles[1], published=True).warnings[0]


def test_a_saturated_lift_is_a_bound_that_only_the_published_model_exceeds():
    aisle = scenario_of("avs", {"rack": {"tiers": 5, "columns": 20}, "shuttles.per_aisle": 11})
    published = rackwise.estimate(aisle, published=True)
    assert published.metrics["throughput"].value > 520
    assert "more than its lifts can do: 494" in published.warnings[0]
    assert [estimated(aisle), simulated(aisle)] == pytest.approx([494, 494], rel=0.006)


@pytest.mark.slow
@pytest.mark.parametrize(("system", "settings"), KINDS.values(), ids=list(KINDS))
def test_the_estimate_follows_the_simulation_or_warns(system, settings):
    errors, time_errors = [], []
    for seed in range(20_000, 20_008):
        design = random_design(system, settings, seed).replace({"run.cycles": 12_000})
        result = rackwise.simulate(design, jobs=1)
        errors.append(abs(result.differences["throughput"]))
        assert errors[-1] < 0.06 or result.estimate.warnings
        loaded = design.replace({"demand.rate": 0.7 * result.metrics["throughput"].value})
        time_errors.append(abs(rackwise.simulate(loaded, jobs=1).differences["retrieval_time"]))
    assert sum(errors) / 8 < 0.02
    assert sum(time_errors) / 8 < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(("system", "settings"), KINDS.values(), ids=list(KINDS))
def test_more_vehicles_never_lower_the_estimate_or_pass_the_bottleneck(system, settings):
    key = "robots.per_aisle" if system == "climber" else "shuttles.per_aisle"
    for seed in range(2):
        design = random_design(system, settings, seed)
        results = [rackwise.estimate(design.replace({key: n})) for n in (*range(1, 36), 500)]
        rates = [result.metrics["throughput"].value for result in results]
        assert all(0 < a <= b * (1 + 1e-6) for a, b in itertools.pairwise(rates))
        shares = [m.value for r in results for n, m in r.metrics.items() if "utilization" in n]
        assert max(shares) <= 1 + 1e-9


def test_a_lone_robot_takes_the_sum_of_its_runs():
    def run(metres):
        return 2 * math.sqrt(metres / 0.5) if metres < 2 else metres + 2

    changes = {
        "rack": {"tiers": 1, "columns": 1, "tier_height": 1.5},
        "robots": {"per_aisle": 1, "acceleration": 0.5},
        "stations.variability": 0,
    }
    out, column = run(1.6) + run(1.5) + run(0.8), run(3) + 3 + run(1.5)
    cycle = out + column + 3 * run(0.8) + run(1.5) + 5
    for blocking in ("none", "wait", "recirculate"):
        result = rackwise.simulate(scenario_of("climber", changes, {"control.blocking": blocking}))
        assert result.metrics["cycle_time"].value == pytest.approx(cycle, abs=1e-4)
        assert result.estimate.metrics["cycle_time"].value == pytest.approx(cycle, abs=1e-4)


def test_the_published_model_takes_the_mean_speed_in_a_column():
    """The thesis turns the supplier's 1.89 m/s and 1 m/s^2 into 1 m/s."""
    steady = scenario_of("climber", {"control.blocking": "none"})
    supplied = steady.replace({"robots": {"speed": 1.89, "acceleration": 1}})
    rates = [estimated(scenario, published=True) for scenario in (steady, supplied)]
    assert rates[1] == pytest.approx(rates[0], rel=0.03)


def audit(path, scenario):
    """No device jumps or outruns its drive, and no place, picker or lift serves two at once."""
    trace = read(path).filter(pl.col("device").str.contains(r"\.")).sort("start", "end")
    drive = scenario.robots if scenario.system == "climber" else scenario.shuttles
    for axis in "xyz":
        jumps = pl.col(f"{axis}0") != pl.col(f"{axis}1").shift().over("device")
        refuse(trace.filter(jumps), "a jump")
    refuse(
        trace.filter(pl.col("start") < pl.col("end").shift().over("device")), "two steps at once"
    )
    metres = (pl.col("x1") - pl.col("x0")).abs()
    if scenario.system == "climber":
        metres += (pl.col("z1") - pl.col("z0")).abs()
    else:
        shuttles = trace.filter(
            pl.col("device").str.contains("shuttle"), pl.col("action") != "ride"
        )
        refuse(shuttles.filter(pl.col("z0") != pl.col("z1")), "a climb without the lift")
    refuse(trace.filter(pl.col("end") - pl.col("start") < metres / drive.speed - 1e-5), "too fast")
    shared = (
        "lift" if getattr(scenario, "lifts", None) and scenario.lifts.kind != "discrete" else "$^"
    )
    held = trace.filter(pl.col("place").is_not_null(), pl.col("end") > pl.col("start")).filter(
        pl.col("place") != "", ~pl.col("place").str.contains(shared)
    )
    refuse(held.filter(pl.col("start") < pl.col("end").shift().over("place")), "two on one place")
    return trace.filter(action="pick").height


@pytest.mark.slow
@pytest.mark.parametrize(("system", "settings"), KINDS.values(), ids=list(KINDS))
def test_traces_are_physical_and_no_crowd_locks_up(system, settings, tmp_path):
    for seed in range(6):
        rng = random.Random(seed)
        small = {"tiers": rng.randint(1, 6), "columns": rng.randint(1, 6), "aisles": 1 + seed % 2}
        run = {"cycles": 300, "warmup_cycles": 0}
        changes = {"rack": small, "stations.per_aisle": 1 + (seed > 1), "run": run}
        scenario = random_design(system, settings, seed).replace(changes)
        rackwise.simulate(scenario, trace=tmp_path / "trace.csv", jobs=1)
        assert audit(tmp_path / "trace.csv", scenario) >= 300


@pytest.mark.parametrize("system", ["climber", "avs"])
@pytest.mark.parametrize("fill", [0.5, 1])
def test_an_order_file_is_served_from_stock_and_every_tote_returns(system, fill, write, tmp_path):
    rng = random.Random(1)
    lines = [f"s{rng.randrange(15)},2024-01-02 {8 + n // 60:02}:{n % 60:02}" for n in range(150)]
    path = write("sku,time\n" + "\n".join(lines * 2))
    rack = {"tiers": 3, "columns": 4, "aisles": 2}
    scenario = scenario_of(system, {"rack": rack, "demand.fill": fill, "stations.per_aisle": 2})
    result = rackwise.simulate(scenario, orders=path, trace=tmp_path / "trace.csv")
    assert audit(tmp_path / "trace.csv", scenario) == 300
    assert result.metrics["storages.finished"].value == 300
    slots = read(tmp_path / "trace.csv").filter(pl.col("action").is_in(["stock", "load", "unload"]))
    held = pl.when(action="load").then(-1).otherwise(1).cum_sum().over("place")
    refuse(slots.sort("end").filter(~held.is_between(0, 1)), "an empty slot, or a full one")


@pytest.mark.parametrize("system", ["climber", "avs"])
def test_too_high_a_rate_is_an_overload(system):
    scenario = scenario_of(system, {"demand.rate": 800})
    for result in (rackwise.simulate(scenario), rackwise.estimate(scenario)):
        assert result.overloaded
        assert "retrieval_time" not in result.metrics


@pytest.mark.parametrize(("system", "lift"), [("climber", 0), ("avs", 50_000)])
def test_a_design_has_a_shape_a_fleet_and_an_annual_cost(system, lift, write):
    free_rack = {"cost": dict.fromkeys(("per_aisle", "per_tier", "per_slot"))}
    write(scenario_of(system, free_rack).to_toml(), "option.toml")
    brief = """
        [needs]
        slots = 1200
        rate = 280
        objective = "annual_cost"
        [[options]]
        scenario = "option.toml"
        vary = { "rack.tiers" = [10, 20, 30], "rack.columns" = { min = 1, max = 60 } }
    """
    best = rackwise.design(rackwise.load(write(brief, "brief.toml")), verify=1).candidates[0]
    *_, columns, fleet = best.settings.values()
    cost = 0.1 / (1 - 1.1**-7) * (15_000 * fleet + lift) + 70 * 0.8 * 2.7 * columns + 35_000
    assert best.verified
    assert best.metrics["annual_cost"].value == pytest.approx(cost)
    assert best.simulated["throughput"].value == pytest.approx(280, rel=0.03)
