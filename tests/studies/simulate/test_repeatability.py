import json
import os
import shutil
from pathlib import Path

import pytest

import rackwise

ORDERS = Path(__file__).parents[3] / "examples" / "generated-orders.csv"
DEMANDS = [{"rate": 200}, {"rate": "max"}, {"orders": ORDERS, "growth": 0.3}]


@pytest.fixture(params=DEMANDS, ids=["rate", "max", "orders"])
def scenario(aisle, request):
    return aisle(
        rack={"aisles": 2, "buffer_capacity": 2},
        shuttles={"per_aisle": 4},
        control={"storage": "random"},
        demand=request.param,
        run={"hours": 3, "warmup_hours": None},
    )


@pytest.mark.slow
def test_any_number_of_jobs_gives_the_same_result(scenario):
    results = [rackwise.simulate(scenario, jobs=jobs).to_json() for jobs in (1, 2, 3, None)]
    assert len(set(results)) == 1


@pytest.mark.slow
def test_interpreted_source_gives_the_same_result(scenario, command, write, tmp_path):
    compiled = rackwise.simulate(scenario).to_dict()
    if not compiled["compiled"]:
        assert not os.environ.get("CI"), "the package must be compiled in CI"
        pytest.skip("the package is not compiled")
    binaries = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(rackwise.__file__).parent, tmp_path / "src" / "rackwise", ignore=binaries)
    site = write(scenario.to_toml(), "site.toml")
    done = command("simulate", site, "--json", PYTHONPATH=str(tmp_path / "src"))
    assert json.loads(done.stdout) == compiled | {"compiled": False}


def test_replications_and_seeds_differ(scenario):
    first = rackwise.simulate(scenario).metrics["retrieval_time"]
    second = rackwise.simulate(scenario.replace({"run.seed": 2})).metrics["retrieval_time"]
    assert len({*first.samples, *second.samples}) == 6


def test_tracing_changes_no_figure(scenario, tmp_path):
    traced = rackwise.simulate(scenario, trace=tmp_path / "trace.csv")
    assert traced.metrics == rackwise.simulate(scenario).metrics


def test_the_scenario_in_a_result_repeats_it(scenario):
    result = rackwise.simulate(scenario)
    assert rackwise.simulate(result.scenario).metrics == result.metrics


def test_a_change_of_policy_leaves_the_requests_as_they_were(aisle):
    other = aisle(control={"storage": "random", "scheduling": "fcfs"}, shuttles={"per_aisle": 4})
    ours, theirs = (rackwise.simulate(s).metrics for s in (aisle(), other))
    assert ours["retrievals.requested"] == theirs["retrievals.requested"]
    assert ours["storages.requested"] == theirs["storages.requested"]
