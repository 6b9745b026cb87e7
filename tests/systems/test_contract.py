"""What every system must do, whatever its technology. A new one joins in through the registry."""

import pickle
from collections import Counter
from dataclasses import replace

import pytest
from pinned import cases

import rackwise
from rackwise.engine.store import Exit
from rackwise.results.metrics import COMMON_METRICS, find_kind
from rackwise.scenario.settings import flatten, settings_of
from rackwise.studies.policies.choosing import choose_policies, user_policies
from rackwise.studies.resolve import resolve
from rackwise.studies.simulate.replication import Replication
from rackwise.systems import registry
from rackwise.systems.registry import SYSTEMS, find_system

SHORT = {"cycles": 150, "warmup_cycles": 20, "replications": 1}
FILE = {"hours": None, "cycles": None, "warmup_cycles": None, "replications": 1}


@pytest.fixture(params=SYSTEMS)
def name(request):
    return request.param


@pytest.fixture
def system(name):
    return find_system(name)


@pytest.fixture
def small(name, system):
    """The example, made small if we know how, at half of what it can do."""
    scenario = system.example().replace(cases.SMALL.get(name, {}) | {"run": SHORT})
    most = rackwise.simulate(scenario.replace({"demand.rate": "max"})).metrics["throughput"]
    return scenario.replace({"demand.rate": most.value / 2})


@pytest.fixture(params=["rate", "max", "orders"])
def demanded(request, small, system, tmp_path):
    """The small scenario under each kind of demand."""
    if request.param != "orders":
        return small.replace({"demand.rate": "max"} if request.param == "max" else {})
    scenario = small.replace({"demand.orders": cases.write_orders(tmp_path), "run": FILE})
    if not system.equipment(scenario).slots:
        with pytest.raises(rackwise.InputError, match="no rack"):
            rackwise.simulate(scenario)
        return small
    return scenario


def test_the_example_survives_its_file(system, write):
    example = system.example()
    assert rackwise.load(write(example.to_toml(), "site.toml")).to_dict() == example.to_dict()


def test_it_describes_itself_and_can_travel_to_a_worker(system):
    assert all([system.title, system.assumptions, system.leaves_out])
    assert system.drawing(system.example()).shapes
    assert type(pickle.loads(pickle.dumps(system))) is type(system)


def test_the_keys_that_it_names_are_settings(system):
    keys, known = system.keys, settings_of(system.scenario_type)
    named = [keys.fleet, *keys.counts, *keys.speeds, *keys.times]
    named += filter(None, (keys.pick_time, keys.order_sizes, keys.buffers))
    if system.equipment(system.example()).slots:
        named.append(keys.length)
    named += [f"control.{decision.key}" for decision in system.decisions]
    assert [key for key in named if key not in known] == []


def test_the_fleet_and_the_length_are_what_they_are_said_to_be(system, small):
    keys, values = system.keys, flatten(small.to_dict())
    fleets = system.estimator.fleets(small) if system.estimator else [1, 2]
    fewer, more = fleets[0], fleets[-1]
    counts = [system.equipment(small.replace({keys.fleet: n})).vehicles for n in (fewer, more)]
    assert counts[0] * more == counts[1] * fewer
    if slots := system.equipment(small).slots:
        longer = small.replace({keys.length: 2 * values[keys.length]})
        assert system.equipment(longer).slots == 2 * slots


def test_every_figure_is_declared_by_the_system_or_for_all(system, demanded):
    declared = {*COMMON_METRICS, *system.metrics}
    studies = [rackwise.simulate, rackwise.estimate] if system.estimator else [rackwise.simulate]
    for result in (study(demanded) for study in studies):
        assert [name for name in result.metrics if find_kind(name) not in declared] == []


def test_no_task_is_lost_and_no_device_works_more_than_all_the_time(system, demanded):
    figures = cases.values(rackwise.simulate(demanded))
    for kind in {"retrievals", "storages"} & {name.partition(".")[0] for name in figures}:
        assert figures[f"{kind}.requested"] == figures[f"{kind}.finished"] + figures[f"{kind}.open"]
    assert figures["retrievals.finished"] > 0
    shares = {n.partition(".")[2]: v for n, v in figures.items() if n.startswith("utilization.")}
    assert all(0 <= share <= 1 + 1e-9 for share in shares.values())
    assert shares.keys() & set(system.limiting_devices)


def test_a_seed_repeats_and_another_differs(small):
    first, again, other = (
        cases.values(rackwise.simulate(small.replace({"run.seed": seed}))) for seed in (1, 1, 2)
    )
    assert first == again != other


def test_simulate_looks_the_system_up_once(demanded, monkeypatch):
    looked_up, load = Counter(), registry.import_module
    monkeypatch.setattr(registry, "import_module", lambda at: looked_up.update([at]) or load(at))
    rackwise.simulate(demanded)
    assert looked_up.total() == 1


def test_it_simulates_and_reports_without_its_optional_parts(system, small, monkeypatch, tmp_path):
    figures = cases.values(rackwise.simulate(small))
    for part in ("estimator", "planner", "tuner", "paper"):
        monkeypatch.setattr(type(system), part, None)
    result = rackwise.simulate(small)
    assert (cases.values(result), result.estimate) == (figures, None)
    assert "utilization" in result.figures()
    with pytest.raises(rackwise.InputError, match="has no estimate"):
        rackwise.estimate(small)
    with pytest.raises(rackwise.InputError, match="does not apply"):
        rackwise.schedule(small, [])


class Gate(Exit):
    """An exit that can be shut. Then it reserves nothing, or else leaves carriers waiting."""

    def __init__(self, store, holds):
        super().__init__(store)
        self.holds, self.is_shut, self.refused, self.held = holds, True, [], []

    def reserve(self, waiter):
        return self.is_open(waiter)

    def is_open(self, waiter):
        if not self.is_shut or self.holds:
            return True
        self.refused.append(waiter)
        return False

    def deliver(self, task, carrier):
        if not self.is_shut:
            return super().deliver(task, carrier)
        self.held.append((task, carrier))
        return False

    def open(self):
        self.is_shut = False
        for task, carrier in self.held:
            self.store.demand.finish(task)
            carrier.release()
        for waiter in self.refused:
            waiter.notify()


@pytest.mark.parametrize("holds", [False, True], ids=["refusing", "holding"])
def test_a_shut_exit_stops_the_retrievals_until_it_opens(system, small, holds):
    scenario = resolve(system, small.replace({"run": {"hours": 1, "warmup_hours": 0}}))[0]
    none = user_policies(system.decisions, (), ())
    choices = choose_policies(system.decisions, scenario.to_dict()["control"], none)[0]
    model = Replication(system, scenario, system.workload(scenario), choices)
    model = replace(model, workload=model.workload.stocked(scenario, model.equipment))
    world = model.build(None)
    for store in world.stores:
        store.exits[:] = [Gate(store, holds) for _ in store.exits]
    gates = [gate for store in world.stores for gate in store.exits]
    if not gates:
        pytest.skip("the model has no rack for loads to leave")
    assert all(store.entry.has_room() for store in world.stores)
    model.workload.run(scenario, world, lambda share: None)
    asked, held = world.requests(True), sum(len(gate.held) for gate in gates)
    assert (world.ledger.retrieved, world.open_tasks(True) + held) == (0, asked)
    assert bool(held) == holds
    for gate in gates:
        gate.open()
    world.run(5 * 3600, None, lambda: None)
    assert world.ledger.retrieved > asked > 0
    assert world.requests(True) == world.ledger.retrieved + world.open_tasks(True)
