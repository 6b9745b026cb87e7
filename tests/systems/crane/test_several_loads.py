"""Cranes that carry several loads: their tours and their handling."""

from itertools import accumulate, pairwise, permutations

import pytest
from audits import crane_audit, trace_audit

import rackwise


def square(loads, b=1, **changes):
    """Returns a fine rack that takes 100 s to drive along, and b times that to hoist."""
    rack = {"aisles": 1, "tiers": 50, "columns": 50, "tier_height": 1}
    return (
        rackwise.example("crane")
        .replace(
            {
                "rack": rack | {"first_column": 0.5, "first_tier": 0.5},
                "cranes": {
                    "speed": 0.5,
                    "hoist_speed": 0.5 / b,
                    "handling_time": 0,
                    "loads": loads,
                },
                "cranes.acceleration": None,
                "cranes.hoist_acceleration": None,
                "control.storage": "random",
                "demand": {"rate": "max", "fill": 0.5},
                "run": {"cycles": 30_000, "warmup_cycles": 100, "replications": 1},
            }
        )
        .replace(changes)
    )


@pytest.mark.parametrize(("loads", "b"), [(2, 1), (3, 0.5), (4, 0.8)])
def test_stops_in_random_order_take_the_time_of_the_tour_formula(loads, b):
    metrics = rackwise.simulate(square(loads, b, control={"stop_order": "as-chosen"})).metrics
    tour = 100 * (1 + b**2 / 3 + (2 * loads - 1) * (1 / 3 + b**2 / 6 - b**3 / 30))
    assert metrics["travel_time"].value == pytest.approx(tour, rel=0.006)
    assert metrics["throughput"].value == pytest.approx(3600 * loads / tour, rel=0.006)
    assert metrics["retrievals_per_cycle"].value == loads


@pytest.mark.parametrize("loads", [2, 3, 4])
def test_each_tour_is_the_shortest_in_which_the_loads_fit(loads, tmp_path):
    scenario = square(loads, 0.7, run={"cycles": 12 if loads == 4 else 60, "warmup_cycles": 0})
    rackwise.simulate(scenario, trace=tmp_path / "trace.csv")
    rows = trace_audit.read_trace(tmp_path / "trace.csv")
    stops = [row for row in rows if row.spot == "slot" and row.task]
    cranes = scenario.to_dict()["cranes"]
    for first in range(0, 6 * loads, 2 * loads):
        tour = stops[first : first + 2 * loads]
        points = {None: (0, 0, 0)} | {at: row.origin for at, row in enumerate(tour)}
        legs = {
            (a, b): crane_audit.move_time(points[a], points[b], cranes)
            for a in points
            for b in points
        }
        places = [1 if row.action == "unload" else -1 for row in tour]
        times = [
            sum(legs[leg] for leg in pairwise([None, *order, None]))
            for order in permutations(range(2 * loads))
            if min(accumulate(places[at] for at in order)) >= 0
        ]
        assert times[0] == pytest.approx(min(times))


def test_a_cycle_of_two_and_two_takes_the_time_that_is_summed_by_hand():
    """Along one tier at 1 m/s: out to 10 m and back is 20 s.

    Loading takes 3 + 1 s. The rear slots at 4 and 6 m take 7 s each. The lane at 10 m gives both
    its loads in 7 + 1 s. The first is set down after 3 s, and the second 1 s later.
    """
    scenario = square(
        2,
        rack={"tiers": 1, "columns": 10, "depth": 2, "first_column": 1, "first_tier": 0},
        cranes={"speed": 1, "slot_time": [5, 7], "io_time": 3, "extra_load_time": 1},
    )
    tasks = [{"kind": "storage", "slot": slot} for slot in ("C6.L2", "C4.L2")]
    tasks += [{"kind": "retrieval", "slot": slot} for slot in ("C10.R2", "C10.R1")]
    plan = rackwise.schedule(scenario, tasks)
    ends = [task["end"] for task in plan.tasks]
    assert ends == [4 + 6 + 14, 4 + 4 + 7, 20 + 4 + 14 + 8 + 4, 20 + 4 + 14 + 8 + 3]
    assert not any("handled in no time" in text for text in plan.warnings)


def test_a_retrieval_that_comes_during_a_cycle_is_fetched_on_the_way():
    scenario = square(2, rack={"tiers": 1, "first_tier": 0}, cranes={"speed": 1})
    tasks = [
        {"kind": "retrieval", "slot": "C41.L"},
        {"kind": "retrieval", "slot": "C9.L", "release": 30},
    ]
    assert rackwise.schedule(scenario, tasks).metrics["makespan"].value == 2 * 40.5


@pytest.mark.parametrize(("horizon", "frozen"), [(1, 1), (10, 10), (5, 3)])
def test_the_stock_stays_as_it_is_whatever_the_window(horizon, frozen):
    control = {"horizon": horizon, "frozen": frozen}
    scenario = square(4, control=control, run={"cycles": 3000, "warmup_cycles": 0})
    metrics = rackwise.simulate(scenario).metrics
    assert abs(metrics["storages.finished"].value - metrics["retrievals.finished"].value) <= 15


def test_more_loads_give_more_throughput():
    rack = {"depth": 2}
    rates = [
        rackwise.simulate(square(loads, rack=rack, run={"cycles": 3000}))
        .metrics["throughput"]
        .value
        for loads in (1, 2, 3, 4)
    ]
    assert all(more > 1.03 * fewer for fewer, more in pairwise(rates))
