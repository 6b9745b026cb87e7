"""A system with no `[control]` and no optional part works wherever it applies."""

import sys
from types import SimpleNamespace
from typing import Literal

import pytest

import rackwise
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import Count, Section, setting
from rackwise.systems.protocol import Keys, System
from rackwise.systems.registry import SYSTEMS, find_system
from rackwise.systems.workloads.bare import Bare
from rackwise.web import work

REAL = find_system("avs")
RUN = {"cycles": 200, "warmup_cycles": 20, "replications": 2}


class Carts(Section):
    count: Count = setting("The number of carts", default=3)


class CartScenario(Scenario):
    system: Literal["carts"] = setting("The technology")
    carts: Carts = Carts()


def as_real(scenario):
    return REAL.example().replace({"shuttles.per_aisle": scenario.carts.count})


class CartSystem(System):
    """It borrows the devices of a real system, since compiled ones cannot be subclassed here."""

    scenario_type, title, assumptions, leaves_out = CartScenario, "Carts", ("None.",), "nothing"
    keys, limiting_devices = Keys(fleet="carts.count"), REAL.limiting_devices

    def example(self):
        return CartScenario.model_validate({"system": "carts", "demand": {"rate": 60}, "run": RUN})

    def equipment(self, scenario):
        return REAL.equipment(as_real(scenario))

    def drawing(self, scenario):
        return REAL.drawing(as_real(scenario))

    def workload(self, scenario):
        return Bare(ample_backlog=scenario.carts.count)

    def build(self, scenario, world, policies):
        return REAL.build(as_real(scenario), world, policies)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(sys.modules, "carts", SimpleNamespace(SYSTEM=CartSystem()))
    monkeypatch.setitem(SYSTEMS, "carts", "carts")


def test_it_is_swept_and_reported(tmp_path):
    scenario = rackwise.example("carts").replace({"demand.rate": "max"})
    fewer, more = rackwise.sweep(scenario, {"carts.count": [1, 3]}).points
    assert more.metrics["throughput"].value > 1.5 * fewer.metrics["throughput"].value
    rackwise.simulate(rackwise.example("carts")).save(tmp_path / "report.html")
    assert "Carts: simulation" in (tmp_path / "report.html").read_text("utf-8")


def test_the_app_draws_it_and_lets_it_be_simulated():
    values = {"system": "carts", "demand.rate": "max"}
    shown = work.estimated(values, None, print)
    assert (shown.verdict, shown.figures) == ("plain", [])
    assert shown.drawing["shapes"]
    work.check_simulation(values, None, print)
    with pytest.raises(rackwise.InputError, match="limit of 1,000"):
        work.check_simulation(values | {"run.replications": 2000}, None, print)
