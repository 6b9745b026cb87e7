import json
import subprocess
import sys
from pathlib import Path

import pytest

import rackwise

ORDERS = "sku,time\n" + "".join(f"S{n % 7},2024-03-01 08:{n:02}:00\n" for n in range(50))


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


def runs(store):
    """Each file's identity, which changes if it is written again."""
    return {path: path.stat().st_ino for path in store.glob("runs/*/*.json")}


def test_stored_runs_are_not_done_again(aisle, store):
    scenario = aisle(run={"warmup_hours": None})
    first = rackwise.simulate(scenario, store=store).to_json()
    before = runs(store)
    assert len(before) == 5  # the two pilots and three replications
    assert rackwise.simulate(scenario, store=store).to_json() == first
    assert first == rackwise.simulate(scenario).to_json()
    assert runs(store) == before


def test_more_replications_or_other_prices_build_on_what_is_there(aisle, store):
    rackwise.simulate(aisle(), store=store)
    more = aisle(run={"replications": 5}, cost={"per_slot": 1})
    assert rackwise.simulate(more, store=store).to_json() == rackwise.simulate(more).to_json()
    assert len(runs(store)) == 5


@pytest.mark.parametrize(
    "damage", [lambda text: text[:200], lambda text: "", lambda text: text.replace("1", "2")]
)
def test_a_torn_file_is_done_again(aisle, store, damage):
    expected = rackwise.simulate(aisle(), store=store).to_json()
    path = min(runs(store))
    whole = path.read_text()
    path.write_text(damage(whole))
    assert rackwise.simulate(aisle(), store=store).to_json() == expected
    assert path.read_text() == whole


def test_a_changed_order_file_is_another_run(aisle, store, write):
    for text in (ORDERS, ORDERS.replace("08:49", "11:49")):
        path = write(text)
        stored = rackwise.simulate(aisle(), orders=path, store=store)
        assert stored.to_json() == rackwise.simulate(aisle(), orders=path).to_json()
        assert rackwise.simulate(aisle(), orders=path, store=store).to_json() == stored.to_json()
    assert len(runs(store)) == 6


def test_a_changed_plugin_is_another_run(aisle, store, plugin):
    scenario = aisle(control={"scheduling": "newest"})
    before = rackwise.simulate(scenario, plugins=[plugin], store=store)
    plugin.write_text(plugin.read_text().replace("[-1]", "[0]"))
    after = rackwise.simulate(scenario, plugins=[plugin], store=store)
    assert before.metrics != after.metrics == rackwise.simulate(scenario, plugins=[plugin]).metrics


def test_a_changed_map_is_another_run(store, write):
    drawn = (Path(__file__).parents[3] / "examples" / "tier.txt").read_text()
    base = rackwise.example("roaming").replace(
        {
            "rack.tiers": 2,
            "lifts.count": 2,
            "shuttles.count": 2,
            "run": {"cycles": 50, "warmup_cycles": 0, "replications": 2},
        }
    )
    for text in (drawn, "\n".join(reversed(drawn.splitlines())) + "\n"):
        scenario = base.replace({"rack.layout": write(text, "tier.txt")})
        assert (
            rackwise.simulate(scenario, store=store).metrics == rackwise.simulate(scenario).metrics
        )
    assert len(runs(store)) == 4


def test_another_version_does_its_own_runs(aisle, store, monkeypatch):
    rackwise.simulate(aisle(), store=store)
    monkeypatch.setattr("rackwise.studies.execution.run_store.VERSION", "99")
    rackwise.simulate(aisle(), store=store)
    assert len(runs(store)) == 6


def test_estimates_are_stored_too(aisle, store):
    first, second = (
        rackwise.sweep(aisle(), {"rack.tiers": [0, 4, 5]}, method="estimate", store=store)
        for _ in range(2)
    )
    assert first.to_json() == second.to_json()
    assert len(runs(store)) == 1


def test_a_store_of_a_later_format_is_refused_and_left_alone(aisle, store):
    rackwise.simulate(aisle(), store=store)
    assert json.loads((store / "store.json").read_text()) == {"format": 1}
    (store / "store.json").write_text('{"format": 2}')
    with pytest.raises(rackwise.InputError, match="is a store of format 2"):
        rackwise.simulate(aisle(), store=store)
    assert len(runs(store)) == 3


@pytest.fixture
def start_sweep(site, store):
    def start():
        arguments = ["sweep", site, "--vary", "run.seed=1..40", "--set", "run.hours=40"]
        return subprocess.Popen(
            [sys.executable, "-m", "rackwise", *arguments, "--store", store, "--jobs=2", "--json"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    return start


@pytest.fixture
def swept(aisle):
    return rackwise.sweep(aisle(run={"hours": 40}), {"run.seed": range(1, 41)}, jobs=1).to_dict()


@pytest.mark.slow
def test_a_killed_study_resumes(start_sweep, swept, store, wait_until):
    with start_sweep() as killed:
        wait_until(lambda: len(runs(store)) >= 5)
        killed.kill()
    before = runs(store)
    assert len(before) < 120
    assert json.loads(start_sweep().communicate()[0]) == swept
    assert before.items() <= runs(store).items()


@pytest.mark.slow
def test_two_processes_share_a_store(start_sweep, swept, store):
    both = [start_sweep(), start_sweep()]
    assert [json.loads(process.communicate()[0]) for process in both] == [swept, swept]
    assert len(runs(store)) == 120


@pytest.mark.slow
@pytest.mark.parametrize("line", ["from lib.knobs import AT", "pass"], ids=["top", "inside"])
def test_a_changed_helper_of_a_plugin_is_another_run(site, store, write, tmp_path, command, line):
    (tmp_path / "lib").mkdir()
    rule = "return tier.retrievals[AT] if tier.retrievals else tier.storages[0]"
    write(
        f"from rackwise.shuttle import SchedulingPolicy\n{line}\n"
        "class Own(SchedulingPolicy):\n  name = 'own'\n  def choose(self, tier):\n"
        f"    {'from lib.knobs import AT' if line == 'pass' else 'pass'}\n    {rule}\n",
        "own.py",
    )
    for at in ("0", "-1"):
        write(f"AT = {at}", "lib/knobs.py")
        command(
            "simulate", site, "--plugin=own.py", "--set=control.scheduling=own", "--store", store
        )
    assert len(runs(store)) == 6
