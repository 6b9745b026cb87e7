import json
from statistics import fmean, stdev

import polars as pl
import pytest

import rackwise
from rackwise.shuttle import SchedulingPolicy
from rackwise.studies.sweep.points import read_choices

T_FOR_THREE = 4.3027  # Student's 97.5% point with two degrees of freedom


def column(found, key):
    return [point.settings.get(key) for point in found.points]


def figures(metrics):
    return {name: (metric.value, metric.half_width) for name, metric in metrics.items()}


@pytest.mark.parametrize("method", ["simulation", "estimate"])
def test_each_combination_gives_what_it_gives_alone(aisle, method):
    found = rackwise.sweep(aisle(), {"rack.tiers": [4, 6], "demand.rate": [90, 150]}, method=method)
    study = rackwise.simulate if method == "simulation" else rackwise.estimate
    combinations = [(4, 90), (4, 150), (6, 90), (6, 150)]
    for point, (tiers, rate) in zip(found.points, combinations, strict=True):
        alone = study(aisle(rack={"tiers": tiers}, demand={"rate": rate}))
        assert point.settings == {
            "rack.tiers": tiers,
            "demand.rate": rate,
            "shuttles.per_aisle": tiers,
        }
        assert figures(point.metrics) == figures(alone.metrics)


def test_differences_are_paired_and_so_narrower_than_the_figures(aisle):
    speeds = [2.0, 2.02]
    found = rackwise.sweep(aisle(), {"shuttles.speed": speeds}, baseline={"shuttles.speed": 2.02})
    slow, fast = (
        rackwise.simulate(aisle(shuttles={"speed": speed})).metrics["retrieval_time"]
        for speed in speeds
    )
    pairs = [a - b for a, b in zip(slow.samples, fast.samples, strict=True)]
    difference = found.points[0].differences["retrieval_time"]
    assert found.baseline == 1
    assert difference.value == pytest.approx(fmean(pairs))
    assert difference.half_width == pytest.approx(T_FOR_THREE * stdev(pairs) / 3**0.5, rel=1e-3)
    assert difference.half_width < slow.half_width


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("8,10, 12", [8, 10, 12]),
        ("5..20:5", [5, 10, 15, 20]),
        ("1..3,7", [1, 2, 3, 7]),
        ("0.1..0.3:0.1", [0.1, 0.2, 0.3]),
        ("fcfs,dual-cycle", ["fcfs", "dual-cycle"]),
        ("550 mm,22 in", ["550 mm", "22 in"]),
        ("[1, 2],[3, 4]", [[1, 2], [3, 4]]),
    ],
)
def test_values_as_they_are_typed(text, values):
    assert read_choices("any.key", text) == values


@pytest.mark.slow
def test_a_bad_point_is_reported_and_the_others_go_on(aisle):
    found = rackwise.sweep(aisle(), {"rack.tiers": [0, 4, 6]}, jobs=2)
    assert "rack.tiers = 0 is not allowed" in found.points[0].error
    assert [bool(point.metrics) for point in found.points] == [False, True, True]
    assert found.baseline == 1
    assert found.warnings[0].startswith("Point 1: failed")


@pytest.mark.slow
def test_a_policy_that_kills_its_worker_costs_only_its_own_point(aisle, write):
    plugin = write(
        "import os\nfrom rackwise.shuttle import SchedulingPolicy\n"
        "class Fatal(SchedulingPolicy):\n    name = 'fatal'\n"
        "    def choose(self, tier):\n        os._exit(1)\n",
        "fatal.py",
    )
    rules = {"control.scheduling": ["fatal", "fcfs"]}
    found = rackwise.sweep(aisle(), rules, plugins=[plugin], jobs=2)
    assert "ended unexpectedly" in found.points[0].error
    assert found.points[1].metrics["throughput"].value == pytest.approx(200, rel=0.05)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("rack.tiers,rack.column_width\n4,0.6\n5,\n", "utf-8"),
        ("Rack.Tiers;rack.column_width;remark\r\n4;0,6;größer\r\n5;;\r\n", "cp1252"),
        ("Variants\n\nrack.tiers\track.column_width (mm)\n4\t600\n5\t\n", "utf-16"),
        ("rack.tiers,rack.column_width\uff08mm\uff09\n4,600\n5,\n", "utf-8"),
    ],
)
def test_the_rows_of_a_table_are_points(aisle, write, text, encoding):
    found = rackwise.sweep(aisle(), write(text, "points.csv", encoding), method="estimate")
    racks = [{"tiers": 4, "column_width": 0.6}, {"tiers": 5}]
    assert [point.metrics["capacity"].value for point in found.points] == pytest.approx(
        [rackwise.estimate(aisle(rack=rack)).metrics["capacity"].value for rack in racks]
    )


def test_a_data_frame_is_a_table(aisle):
    frame = pl.DataFrame({"rack.tiers": [4, None], "demand.rate": [100, 120]})
    found = rackwise.sweep(aisle(), frame, method="estimate")
    assert column(found, "shuttles.per_aisle") == [4, 6]
    assert found.to_frame()["throughput.difference"].to_list() == pytest.approx([0, 20])


@pytest.mark.parametrize(
    ("vary", "options", "cause"),
    [
        ({"rack.teirs": [1]}, {}, "Did you mean rack.tiers"),
        ({"rack.tiers": []}, {}, "rack.tiers has no values"),
        ({}, {}, "nothing to vary"),
        ({"rack.tiers": [0, -1]}, {}, "No point of the sweep works"),
        ({"rack.tiers": [4]}, {"baseline": {"rack.tiers": 5}}, "No point has rack.tiers = 5"),
        ({"rack.tiers": [4]}, {"method": "guess"}, "is no method"),
        ({"run.seed": range(400_000)}, {}, "1,200,000 runs. The limit is 1 million"),
        ({"run.seed": range(10**9), "rack.tiers": range(10**9)}, {}, "The limit is 1 million"),
    ],
)
def test_a_bad_sweep_names_the_cause(aisle, vary, options, cause):
    with pytest.raises(rackwise.InputError, match=cause):
        rackwise.sweep(aisle(), vary, **options)


@pytest.mark.slow
def test_the_command_prints_and_saves_the_same_points(aisle, site, command, tmp_path):
    done = command("sweep", site, "--vary", "rack.tiers=4..6", "--json", "--out", "points.csv")
    expected = rackwise.sweep(aisle(), {"rack.tiers": range(4, 7)})
    assert json.loads(done.stdout) == expected.to_dict()
    saved = pl.read_csv(tmp_path / "points.csv")
    assert saved["retrieval_time"].to_list() == expected.to_frame()["retrieval_time"].to_list()


@pytest.mark.slow
def test_replications_are_added_until_the_interval_is_narrow(aisle):
    scenario = aisle(run={"precision": 0.01, "hours": 4})
    result = rackwise.simulate(scenario, jobs=1)
    time = result.metrics["retrieval_time"]
    assert time.half_width <= 0.01 * time.value
    assert 5 < len(time.samples) == result.scenario.run.replications < 1000
    assert rackwise.simulate(scenario, jobs=2).to_json() == result.to_json()


def test_a_precision_out_of_reach_stops_at_the_cap_and_says_so(aisle):
    result = rackwise.simulate(aisle(run={"precision": 1e-5, "max_replications": 8}))
    assert len(result.metrics["throughput"].samples) == 8
    assert any("run.precision = 1e-05 was not reached" in text for text in result.warnings)


def test_a_difference_is_that_of_the_figures_whatever_their_replications(aisle):
    few, many = rackwise.sweep(aisle(), {"run.replications": [3, 12]}).points
    difference, time = many.differences["retrieval_time"], many.metrics["retrieval_time"]
    assert difference.value == pytest.approx(time.value - few.metrics["retrieval_time"].value)
    assert difference.half_width > time.half_width / 2


def test_the_baseline_is_found_in_any_unit(aisle):
    vary = {"shuttles.speed": ["120 m/min", "180 m/min"]}
    assert rackwise.sweep(aisle(), vary, method="estimate", baseline={"shuttles.speed": 3}).baseline


class Newest(SchedulingPolicy):
    def __init__(self, name):
        self.name = name

    def choose(self, tier):
        return tier.retrievals[-1] if tier.retrievals else tier.storages[0]


def test_each_point_chooses_a_policy_object_by_its_name(aisle):
    scenario, own = aisle(demand={"rate": 400}), [Newest("a"), Newest("b")]
    found = rackwise.sweep(scenario, {"control.scheduling": ["dual-cycle", "a", "b"]}, policies=own)
    alone = [rackwise.simulate(scenario, policies=each) for each in ([], own[:1], own[1:])]
    times = [result.metrics["retrieval_time"].value for result in alone]
    assert [point.metrics["retrieval_time"].value for point in found.points] == times
    assert times[0] != times[1]
    assert "retrieval_time_max" in found.to_text()
    with pytest.raises(rackwise.PolicyError, match='never "b"'):
        rackwise.sweep(scenario, {"control.scheduling": ["a", "joint"]}, policies=own)


def test_a_plugin_that_one_point_uses_is_in_use_and_in_the_report(aisle, write, tmp_path):
    text = """from rackwise.shuttle import SchedulingPolicy
class Mine(SchedulingPolicy):
    def choose(self, tier):
        return (tier.storages or tier.retrievals)[0]
"""
    vary = {"control.scheduling": ["fcfs", "Mine"]}
    found = rackwise.sweep(aisle(), vary, plugins=[write(text, "mine.py")])
    assert found.warnings == ()
    found.save(tmp_path / "report.html")
    assert "--plugin POLICY.py" in (tmp_path / "report.html").read_text("utf-8")
