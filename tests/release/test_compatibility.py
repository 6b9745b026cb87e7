import json
import re
import shutil
from pathlib import Path

import pytest
from release.public_names import PINNED, public_names

import rackwise
from rackwise.studies.execution.run_store import RunStore
from rackwise.studies.simulate.replication import Replication
from rackwise.systems.registry import find_system

STORED = Path(__file__).with_name("format-1")


def widens(signature, pinned):
    """A function may gain parameters that have a default."""
    (name, *new), (old_name, *old) = (re.split(r"[(),] ?", line) for line in (signature, pinned))
    return name == old_name and [each for each in new if each in old or "=" not in each] == old


def holds(found, stored):
    """Later releases may add to what was stored."""
    if isinstance(stored, dict):
        return all(key in found and holds(found[key], value) for key, value in stored.items())
    return found == stored


def test_the_public_names_are_those_that_are_pinned():
    pinned, present = set(PINNED.read_text("utf-8").splitlines()), set(public_names())
    gone = {line for line in pinned - present if not any(widens(new, line) for new in present)}
    assert gone == set(), "a public name is gone"
    assert present - pinned == set(), "a new name is public: pin it, or make it private"


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_a_stored_result_opens_whole(path):
    stored = json.loads(path.read_text("utf-8"))
    del stored["rackwise"]
    result = rackwise.load(path)
    assert holds(json.loads(result.to_json()), stored)
    assert result.bottleneck in result.to_text()


@pytest.mark.parametrize("path", sorted(STORED.glob("*.estimate.json")), ids=lambda path: path.stem)
def test_a_stored_scenario_means_what_it_meant(path):
    scenario = rackwise.load(STORED / path.name.replace(".estimate.json", ".toml"))
    meant = json.loads(path.read_text("utf-8"))["scenario"]
    assert holds(rackwise.estimate(scenario).to_dict()["scenario"], meant)


@pytest.mark.slow
def test_a_stored_brief_runs():
    found = rackwise.design(rackwise.load(STORED / "brief.toml"), verify=0)
    assert [option.best is not None for option in found.options] == [True] * 5


def test_a_stored_store_opens_and_keeps_its_runs(tmp_path):
    shutil.copytree(STORED / "store", tmp_path / "store")
    files = sorted((tmp_path / "store").glob("runs/*/*.json"))
    result = rackwise.load(STORED / "shuttle.simulation.json")
    system = find_system(result.scenario.system)
    piece = Replication(system, result.scenario, system.workload(result.scenario), {})
    store = RunStore(tmp_path / "store")
    times = [store.load(f.parent.name + f.stem, piece).figures["retrieval_time"] for f in files]
    assert sum(times) / 2 == pytest.approx(result.metrics["retrieval_time"].value)
    rackwise.simulate(result.scenario, store=tmp_path / "store")
    assert all(file.exists() for file in files)


@pytest.mark.parametrize(
    ("text", "cause"),
    [('{"format": 2}', "Upgrade rackwise"), ('{"format": 1', "damaged"), ("[]", "not a result")],
)
def test_a_file_that_is_no_result_says_so(write, text, cause):
    with pytest.raises(rackwise.InputError, match=cause):
        rackwise.load(write(text, "result.json"))
