"""Holds each cell of the table in docs/reference/commands.md against the product."""

import re
from functools import partial
from pathlib import Path

import pytest

import rackwise
from rackwise.systems.registry import SYSTEMS

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "reference" / "commands.md").read_text("utf-8")
COLUMNS = ("rate", "max", "orders", "design", "design from orders", "schedule", "calibrate")
ORDERS = "order,sku,time\n" + "".join(
    f"{n // 2},S{n % 9},2024-03-01 08:{n:02}\n" for n in range(30)
)
RUN = {"run": {"cycles": 200, "warmup_cycles": 0, "replications": 2}}


def studies(system, column, write):
    scenario, orders = rackwise.example(system).replace(RUN), write(ORDERS)
    if column == "schedule":
        tasks = ROOT / "examples" / ("crane-tasks.csv" if system == "crane" else "tasks.csv")
        return [partial(rackwise.schedule, scenario, tasks)]
    if column == "calibrate":
        trace = orders.with_name("trace.csv")
        if system in ("shuttle", "crane"):
            rackwise.simulate(scenario, trace=trace)
        return [partial(rackwise.calibrate, scenario, trace)]
    if column.startswith("design"):
        write(scenario.to_toml(), "site.toml")
        need = "rate = 30" if column == "design" else 'orders = "orders.csv"'
        text = f'[needs]\nslots = 100\n{need}\n[[options]]\nscenario = "site.toml"'
        return [partial(rackwise.design, rackwise.load(write(text, "brief.toml")), verify=1)]
    demand = {"rate": {"rate": 30}, "max": {"rate": "max"}, "orders": {"orders": orders}}[column]
    scenario = scenario.replace({"demand": demand})
    sweep = partial(rackwise.sweep, vary={"run.seed": [1, 2]})
    return [partial(study, scenario) for study in (rackwise.estimate, rackwise.simulate, sweep)]


@pytest.mark.slow
@pytest.mark.parametrize("column", COLUMNS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_it_works_or_says_why_not(system, column, write):
    cells = re.search(rf"^\| `{system}` \| (.*) \|$", PAGE, re.MULTILINE)[1].split(" | ")
    cell = dict(zip(COLUMNS, cells, strict=True))[column]
    for study in studies(system, column, write):
        if cell == "Yes":
            assert study().to_frame().height > 0
        else:
            with pytest.raises(rackwise.InputError, match=cell.removeprefix("No: ")):
                study()
