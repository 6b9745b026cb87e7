import json
from collections import Counter

import pytest
from audits.designs.li_aisles import li_aisle
from typer.testing import CliRunner

import rackwise
from rackwise.cli.app import app
from rackwise.systems.shuttle import validation


@pytest.mark.slow
def test_the_papers_tables_are_reproduced(command):
    done = command("validate", "--json")
    found = json.loads(done.stdout)
    assert (done.returncode, found["passed"]) == (0, True)
    assert found["sources"]["shuttle"].startswith("Li (2022)")
    tables = [cell["table"] for cell in found["comparisons"]]
    assert [tables.count(f"Table 4.{n}") for n in (6, 8, 9)] == [60 + 1, 3, 21 * 7 + 1]
    assert [tables.count(f"Table {n}") for n in (3, 4, 6)] == [54 + 1] * 3
    cells = Counter(cell["system"] for cell in found["comparisons"])
    assert [cells[s] for s in ("roaming-loop", "climber", "avs", "picking")] == [22, 185, 50, 121]


@pytest.mark.slow
def test_a_figure_out_of_tolerance_fails_the_command(monkeypatch):
    printed = validation.printed_figures()
    printed["table_4_6"]["racks"][0][3][0] = 170
    monkeypatch.setattr(validation, "printed_figures", lambda: printed)
    done = CliRunner().invoke(app, ["validate", "shuttle"])
    assert done.exit_code == 1
    assert "211 of 212" in done.stdout
    assert next(line for line in done.stdout.splitlines() if "FAILED" in line).split()[6] == "170"


@pytest.mark.slow
def test_the_brief_of_section_4_7_has_the_papers_winner(write):
    write(li_aisle(10, 10, 5, 1).replace({"estimate.fill_deviation": 0.05}).to_toml(), "li.toml")
    brief = """
        needs = { slots = 200000, rate = 3000, future_rate = 5000, cycle_time = 600 }
        [[options]]
        scenario = "li.toml"
        vary.rack.aisles = { min = 1, max = 12 }
        vary.rack.tiers = { min = 1, max = 25 }
        vary.rack.columns = { min = 1, max = 400 }
    """
    found = rackwise.design(rackwise.load(write(brief, "brief.toml")), published=True, verify=0)
    best = found.candidates[0]
    assert list(best.settings.values()) == [10, 18, 278, 10]
    assert best.metrics["investment"].value == 3_562_000
    assert best.metrics["retrieval_time"].value == pytest.approx(245, rel=0.04)
