"""The flow's estimate and its diagnosis, against the simulation."""

from statistics import fmean

import pytest
from audits.designs.random_warehouses import STORAGE_SYSTEMS, random_warehouse

import rackwise


@pytest.mark.slow
def test_the_largest_throughput_is_within_five_per_cent_on_average():
    results = [rackwise.simulate(random_warehouse(seed)) for seed in range(1000, 1020)]
    assert {result.scenario.system for result in results} == set(STORAGE_SYSTEMS)
    assert fmean(abs(result.differences["line_throughput"]) for result in results) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limit", "tight", "eased"),
    [
        ("workstations", {"workstations.count": 1}, {"workstations.count": 2}),
        ("called_loads", {"release.loads": 3}, {"release.loads": 6}),
        ("order_slots", {"workstations.order_slots": 1}, {"workstations.order_slots": 2}),
        ("shuttles", {"shuttles.per_aisle": 2}, {"shuttles.per_aisle": 4}),
        ("conveyor", {"conveyor": {"pitch": 8, "length": 160}}, {"conveyor.pitch": 4}),
    ],
)
def test_easing_the_bottleneck_helps_most(limit, tight, eased):
    changes = {"shifts": None, "demand.rate": "max", "stock": None, "release.loads": 20}
    run = {"hours": 10, "warmup_hours": 1, "replications": 1}
    scenario = rackwise.example("flow").replace(changes | {"run": run}).replace(tight)
    result, relieved = map(rackwise.simulate, (scenario, scenario.replace(eased)))
    assert result.bottleneck == result.estimate.bottleneck == limit
    assert relieved.metrics["line_throughput"].value > 1.4 * result.metrics["line_throughput"].value


def test_the_default_limit_on_called_loads_keeps_a_picker_busy():
    changes = {
        "shifts": None,
        "demand.rate": "max",
        "workstations": {"count": 1, "order_slots": 30},
    }
    run = {"hours": 10, "warmup_hours": 1, "replications": 1}
    metrics = rackwise.simulate(rackwise.example("flow").replace(changes | {"run": run})).metrics
    assert metrics["utilization.workstations"].value > 0.98


def test_the_estimate_of_an_order_file_takes_its_sizes_and_its_shared_skus(ideal, write):
    """Ten SKUs take turns, so any twelve lines in a row hold ten of them."""
    rows = [f"{line // 2},S{line % 10},2024-03-11 08:{line // 20:02}" for line in range(1200)]
    result = rackwise.estimate(ideal(), orders=write("\n".join(["order,sku,time", *rows])))
    demand = result.scenario.demand
    assert (demand.rate, demand.order_lines, demand.skus, demand.skew) == (1200, {2: 600}, 10, 1)
    assert result.overloaded
