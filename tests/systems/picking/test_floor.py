import polars as pl
import pytest
from audits.designs.floors import THESIS, ZONINGS, random_floor
from audits.roaming_audit import read, refuse
from librt.vecs import vec
from mypy_extensions import i64

import rackwise
from rackwise.systems.picking.core.floor import Floor, Route

SHORT = {"hours": 20, "warmup_hours": 0, "replications": 1}


def figures(scenario, **options):
    result = rackwise.simulate(scenario, jobs=1, **options)
    return {name: metric.value for name, metric in result.metrics.items()}


@pytest.mark.parametrize(
    ("routing", "picker", "order", "metres"),
    [
        # Down the first aisle, up the second and down the third, each right through.
        ("s-shape", (0, 0), [1, 0, 2, 3], 5 + 2 + 3 + 11 + 6 + 7),
        ("s-shape", (3, 0), [3, 2, 1, 0], 4 + 6 + 11 + 3 + 4 + 5),
        ("return", (0, 0), [0, 1, 2, 3], 5 + 7 + 3 + 2 * 9 + 6 + 4),
        ("nearest", (1, 10), [2, 1, 0, 3], 2 + 3 + 4 + 5 + 2 + 9 + 4),
    ],
)
def test_routes_have_the_length_summed_by_hand(routing, picker, order, metres):
    """One block of ten columns, so its cross-aisles are rows 0 and 11. Aisles are 3 m apart."""
    spots = [12 * aisle + row for aisle, row in [(0, 2), (0, 7), (1, 9), (3, 4)]]
    route = Route()
    Floor(4, 1, 10, (1.0, 3.0), routing).plan(route, vec[i64](spots), 12 * picker[0] + picker[1])
    assert list(route.spots) == [spots[index] for index in order]
    assert route.length == metres


def audit(path, scenario):
    """Nobody jumps, hurries or crosses a shelf, and each pick has its picker and its robot."""
    trace, floor = (
        read(path).filter(pl.col("device") != "floor").sort("start", "end"),
        scenario.floor,
    )
    dx, dy = ((pl.col(f"{axis}1") - pl.col(f"{axis}0")).abs() for axis in "xy")
    for axis in "xy":
        refuse(
            trace.filter(pl.col(f"{axis}0") != pl.col(f"{axis}1").shift().over("device")), "a jump"
        )
    too_soon = pl.col("start") < pl.col("end").shift().over("device") - 1e-5
    refuse(trace.filter(too_soon), "two steps at once")
    is_robot = pl.col("device").str.starts_with("robot")
    speed = pl.when(is_robot).then(scenario.robots.speed).otherwise(scenario.pickers.speed)
    refuse(trace.filter(pl.col("end") - pl.col("start") < (dx + dy) / speed - 1e-5), "too fast")
    row = (pl.col("x0") / floor.column_width).round() % (floor.columns + 1)
    refuse(trace.filter(dy > 0, (dx > 0) | (row != 0)), "through a shelf")
    picks, loads = (
        trace.filter(action=action).select("task", "place", "x0", "y0", "start").sort(pl.all())
        for action in ("pick", "load")
    )
    assert picks.drop("start").equals(loads.drop("start"))
    assert (picks["start"] - loads["start"]).abs().max() < 1e-5
    depot = trace.filter(action="unload")
    refuse(depot.filter(pl.col("start") < pl.col("end").shift() - 1e-5), "two at the depot")
    refuse(depot.filter(pl.col("x0") + pl.col("y0") > 0), "unloaded elsewhere")
    return trace


@pytest.mark.slow
@pytest.mark.parametrize("zoning", ZONINGS)
def test_pickers_and_robots_really_walk_the_floor(zoning, tmp_path):
    for seed in range(4):
        scenario = random_floor(seed, zoning).replace({"run": {"cycles": 100, "warmup_cycles": 0}})
        ours = figures(scenario, trace=tmp_path / "trace.csv")
        trace = audit(tmp_path / "trace.csv", scenario)
        assert ours["retrievals.requested"] == ours["retrievals.finished"] + ours["retrievals.open"]
        if zoning == "progressive":
            spans = (
                trace.filter(action="pick")
                .group_by("device")
                .agg(low=pl.col("y0").min(), high=pl.col("y0").max())
            )
            widest = (spans["high"] - spans["low"]).max() / scenario.floor.aisle_pitch
            assert widest < 0.7 * scenario.floor.aisles


def test_one_robot_and_one_place_give_the_sum_of_the_steps():
    scenario = THESIS.replace(
        {
            "floor": {"aisles": 1, "blocks": 1, "columns": 1, "column_width": 4},
            "robots": {"count": 1, "capacity": 3},
            "demand.order_lines": 7,
            "run": SHORT | {"warmup_hours": 1},
        }
    )
    result, seconds = rackwise.simulate(scenario), 3 * (4 + 4 + 20) + 7 * 10
    assert result.metrics["retrieval_time"].value == pytest.approx(seconds)
    assert result.estimate.metrics["throughput"].value == pytest.approx(3600 / seconds, 1e-4)


def test_each_zoning_zones_what_it_says():
    mixed = THESIS.replace({"demand": {"rate": 45, "order_lines": {2: 3, 20: 1}}, "run": SHORT})
    ours = {zoning: figures(mixed.replace({"control.zoning": zoning})) for zoning in ZONINGS}
    assert [ours[zoning]["zoned_ratio"] for zoning in ZONINGS[:2]] == [0, 1]
    assert ours["by-size"]["zoned_ratio"] == pytest.approx(0.75, abs=0.05)
    for zoning, seen in ours.items():
        waiting = 0.864 * seen["throughput"] * seen["retrieval_time"] / 3600
        postponing = 20 * seen["postponed_ratio"] * 45
        switching = 0.001 * seen.get("switches", 0)
        assert seen["operating_cost"] == pytest.approx(waiting + postponing + switching, 0.02), (
            zoning
        )


def test_the_simulation_follows_the_table(monkeypatch):
    """This one zones while no large order is open."""
    from rackwise.systems.picking.estimate import decisions

    def best(process, plain, zoned):
        return 1.0, (process.large == 0)[:, None].repeat(2, axis=1)

    monkeypatch.setattr(decisions.Process, "best", best)
    changes = {"demand": {"rate": 4, "order_lines": {1: 1, 6: 1}}, "control.zoning": "dynamic"}
    ours = figures(THESIS.replace({**changes, "run": SHORT | {"hours": 500}}))
    assert 0.35 < ours["zoned_ratio"] < 0.5
    assert 0.7 * 4 < ours["switches"] < 4


@pytest.mark.parametrize("zoning", ZONINGS)
def test_an_order_file_is_picked_order_by_order(zoning, write, tmp_path):
    sizes = [1, 2, 12, 1, 5, 30] * 4
    rows = [
        f"o{n},s{line % 9},2024-01-02 08:{2 * n:02}"
        for n, size in enumerate(sizes)
        for line in range(size)
    ]
    path = write("order,sku,time\n" + "\n".join(rows))
    scenario = THESIS.replace(
        {"robots.capacity": 10, "control.zoning": zoning, "run.replications": 1}
    )
    result = rackwise.simulate(scenario, orders=path, trace=tmp_path / "trace.csv")
    trace = audit(tmp_path / "trace.csv", scenario)
    picks = trace.filter(action="pick")
    assert picks.group_by("task").len().sort("task")["len"].to_list() == sizes
    assert picks["place"].n_unique() <= 9
    assert trace.filter(action="unload").height == 4 * (1 + 1 + 2 + 1 + 1 + 3)
    assert result.metrics["retrievals.finished"].value == 24
    estimate = rackwise.estimate(scenario, orders=path)
    assert estimate.scenario.demand.rate == 24
    assert estimate.scenario.demand.order_lines == {1: 8, 2: 4, 5: 4, 12: 4, 30: 4}


def test_too_many_orders_are_an_overload():
    result = rackwise.simulate(THESIS.replace({"demand.rate": 200, "run": SHORT}))
    assert result.overloaded
    assert result.estimate.overloaded
    assert "200 orders an hour" in result.warnings[0]
    assert "operating_cost" not in result.metrics


def test_a_design_chooses_pickers_robots_and_zones(write):
    option = THESIS.replace({"control.zoning": "progressive", "demand.order_lines": 2})
    write(option.replace({"run": {"hours": 50, "replications": 2}}).to_toml(), "option.toml")
    brief = """
        [needs]
        slots = 1600
        rate = 60
        objective = "annual_cost"
        [[options]]
        scenario = "option.toml"
        vary = { "pickers.count" = { min = 2, max = 4 }, "control.zones" = [1, 2, 3] }
    """
    found = rackwise.design(rackwise.load(write(brief, "brief.toml")), verify=1)
    best = found.candidates[0]
    pickers, zones, robots = best.settings.values()
    assert best.verified
    assert zones <= pickers
    cost = 35_000 * pickers + 0.1 / (1 - 1.1**-7) * 15_000 * robots
    assert best.metrics["annual_cost"].value == pytest.approx(cost)
    assert cost == pytest.approx(min(c.metrics["annual_cost"].value for c in found.candidates))
