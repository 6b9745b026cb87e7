"""The estimate for deep racks, conveying lanes and cranes for several loads."""

import math
from itertools import permutations, product
from random import Random
from statistics import fmean

import numpy as np
import pytest
from audits import crane_audit
from audits.designs import random_cranes

import rackwise
from rackwise.support.errors import InputError


def figures(changes, **options):
    scenario = rackwise.example("crane").replace({"demand.rate": "max"}).replace(changes)
    return {name: m.value for name, m in rackwise.estimate(scenario, **options).metrics.items()}


def square_face(seconds, hoisting=None):
    """Returns a fine rack whose drive and hoist take so long, for a crane that handles at once."""
    return {
        "rack": {
            "tiers": 200,
            "columns": 200,
            "tier_height": 0.1,
            "column_width": 0.1,
            "first_column": 0.05,
            "first_tier": 0.05,
        },
        "cranes": {
            "speed": 20 / seconds,
            "hoist_speed": 20 / (hoisting or seconds),
            "acceleration": None,
            "hoist_acceleration": None,
            "handling_time": 0,
        },
        "control.storage": "random",
    }


@pytest.mark.parametrize(
    ("depth", "storage", "relocations"),
    [
        (2, "random", 0.8 / 1.8),
        (2, "emptiest-lane", 0.375),
        (2, "fullest-lane", 0.5),
        (2, "closest-open", 0.5),
        (4, "emptiest-lane", 1.125),
        (4, "fullest-lane", 1.5),
    ],
)
def test_relocations_follow_the_closed_forms_at_a_fill_of_80_percent(depth, storage, relocations):
    found = figures({"rack.depth": depth, "control.storage": storage, "demand.fill": 0.8})
    assert found["relocations_per_retrieval"] == pytest.approx(relocations, abs=1e-6)


def test_random_lanes_four_deep_need_the_relocations_of_an_independent_simulation():
    """That gave 1.34, to within its noise."""
    found = figures({"rack.depth": 4, "control.storage": "random", "demand.fill": 0.8})
    assert found["relocations_per_retrieval"] == pytest.approx(1.34, rel=0.01)


def test_a_full_lane_is_dug_out_in_the_time_that_is_summed_by_hand():
    """Half of the retrievals need the rear load. Those pick twice, and set down once."""
    changes = {"rack.depth": 2, "control.storage": "fullest-lane"}
    found = figures({**changes, "cranes": {"slot_time": [5, 8], "io_time": 3}})
    picking = 5 + 8 / 2
    assert found["relocation_ratio"] == pytest.approx(0.5)
    assert found["dual_cycle_time"] - found["travel_time"] == pytest.approx(2 * 3 + 2 * picking)


def test_two_loads_in_random_order_take_the_tour_formula():
    changes = {**square_face(30), "cranes.loads": 2, "control.stop_order": "as-chosen"}
    ours, published = figures(changes), figures(changes, published=True)
    assert ours["dual_cycle_time"] == pytest.approx(2.7333 * 30, rel=1e-3)
    assert ours["dual_cycle_time.bozer_white"] == pytest.approx(2.7333 * 30, rel=1e-4)
    assert published["throughput"] == pytest.approx(4 * 2 * 3600 / (2.7333 * 30), rel=1e-4)


@pytest.mark.parametrize(("shape", "time"), [((math.sqrt(10) - 1) / 3, 1.38127), (1, 1.41667)])
def test_conveying_lanes_take_the_time_of_de_koster_le_duc_and_yu(shape, time):
    """The lane takes 30 s. Six slots stand for a continuous lane only roughly."""
    lanes = {"rack.depth": 6, "rack.slot_depth": 1, "rack.lane_speed": 0.2}
    found = figures({**square_face(30 * shape), **lanes})
    expected = time * 30 * shape ** (2 / 3)
    assert found["single_cycle_time.bozer_white"] == pytest.approx(expected, rel=1e-5)
    assert found["single_cycle_time"] == pytest.approx(expected, rel=0.005)
    assert "relocation_ratio" not in found


@pytest.mark.slow
@pytest.mark.parametrize(("loads", "tours"), [(2, 4000), (3, 1500)])
def test_the_shortest_tour_is_that_of_an_exhaustive_search(loads, tours):
    """A full crane must store before it can retrieve, at every point of its tour."""
    places = np.random.default_rng(1).uniform(0, 1, (tours, 2 * loads + 1, 2)) * (30, 18)
    places[:, -1] = 0
    legs = abs(places[:, :, None] - places[:, None]).max(axis=-1)
    lengths = [
        sum(legs[:, a, b] for a, b in zip((-1, *order), (*order, -1), strict=True))
        for order in permutations(range(2 * loads))
        if np.cumsum([1 if stop < loads else -1 for stop in order]).min() >= 0
    ]
    found = figures({**square_face(30, 18), "cranes.loads": loads})
    assert found["travel_time"] == pytest.approx(np.min(lengths, axis=0).mean(), rel=0.015)
    assert found["retrievals_per_cycle"] == loads


def test_further_loads_at_the_io_point_take_their_own_time():
    cranes = {"loads": 3, "slot_time": 6, "io_time": 4, "extra_load_time": 1}
    found = figures({"cranes": cranes})
    assert found["dual_cycle_time"] - found["travel_time"] == pytest.approx(2 * (4 + 2) + 6 * 6)


def test_a_lone_request_takes_a_single_cycle_however_many_loads_the_crane_can_carry():
    rack = {"tiers": 5, "columns": 9}
    changes = {"rack": rack, "cranes.loads": 4, "control.storage": "random", "demand.rate": 0.001}
    cranes = rackwise.example("crane").to_dict()["cranes"]
    slots = [(2 + column, 0, 2 * tier) for column, tier in product(range(9), range(5))]
    out = fmean(crane_audit.move_time((0, 0, 0), slot, cranes) for slot in slots)
    found = figures(changes)
    assert found["retrieval_time"] == pytest.approx(2 * out + 2 * 9, rel=1e-3)
    assert found["storage_time"] == pytest.approx(out + 2 * 9, rel=1e-3)
    assert found["retrievals_per_cycle"] == pytest.approx(1, abs=1e-4)


@pytest.mark.slow
def test_capacity_is_within_3_percent_on_average_and_8_at_worst():
    errors = []
    for depth, loads in ((2, 1), (2, 2), (3, 4), (4, 2), (6, 1), (1, 3)):
        scenario = random_cranes.random_build(Random(f"{depth} {loads}"), depth, loads)
        found = rackwise.estimate(scenario.replace({"demand.rate": "max"})).metrics
        most = random_cranes.simulated(scenario, "max", 30_000)["throughput"]
        capacity = random_cranes.simulated_capacity(scenario, most, 30_000)
        errors += [found["throughput"].value / most - 1, found["capacity"].value / capacity - 1]
    assert fmean(map(abs, errors)) < 0.03
    assert max(map(abs, errors)) < 0.08


def test_the_capacity_falls_smoothly_as_the_rack_gets_longer():
    changes = {"rack.depth": 2, "cranes.loads": 2, "control.relocation": "nearest"}
    capacities = [figures({**changes, "rack.columns": n})["capacity"] for n in range(60, 72)]
    steps = np.diff(np.log(capacities))
    assert steps.max() < 0
    assert steps.min() > -0.01


@pytest.mark.parametrize(
    "changes",
    [
        {"rack": {"tiers": 1, "columns": 1}},
        {"rack": {"tiers": 1, "columns": 1, "depth": 6}, "demand": {"skus": 3, "fill": 0.5}},
        {"rack": {"tiers": 1, "columns": 1, "first_column": 0, "depth": 2, "lane_speed": 0.01}},
        {"cranes.handling_time": 0, "rack.depth": 3, "control.storage": "emptiest-lane"},
        {
            "demand.fill": 1,
            "rack.depth": 4,
            "control": {"storage": "random", "relocation": "nearest"},
        },
        {"demand": {"fill": 0.001, "skus": 2}, "rack.depth": 2, "control.storage": "same-sku"},
        {"demand": {"fill": 0.001, "skus": 20, "skew": 0.01}, "control.zones": "per-sku"},
        {"demand": {"skus": 500, "skew": 0.01}, "control.zones": "per-sku", "rack.depth": 2},
    ],
)
@pytest.mark.parametrize("rate", ["max", 0.001, 20])
def test_odd_aisles_give_finite_figures(changes, rate):
    found = figures({**changes, "cranes.loads": 3, "demand.rate": rate})
    assert all(0 <= value < math.inf for value in found.values())
    assert found["capacity"] > 0


def test_cycles_that_take_no_time_are_refused():
    rack = {"tiers": 1, "columns": 1, "first_column": 0}
    with pytest.raises(InputError, match="take no time"):
        figures({"rack": rack, "cranes": {"handling_time": 0, "loads": 2}})


def test_the_published_model_says_what_it_leaves_out():
    scenario = rackwise.example("crane").replace({"rack.depth": 2, "cranes.loads": 2})
    warnings = " ".join(rackwise.estimate(scenario, published=True).warnings)
    assert "relocates no loads" in warnings
    assert "in random order" in warnings
