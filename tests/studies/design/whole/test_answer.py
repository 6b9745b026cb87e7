"""The design of a whole warehouse, from the brief to the answer."""

import json
import random
import re
import sys
import zipfile
from dataclasses import replace
from types import SimpleNamespace
from typing import Literal

import pytest
from audits.brute_force import cheapest_below, meets_its_needs
from audits.designs.small_briefs import made_up_orders, small_brief

import rackwise
from rackwise.scenario.settings import setting
from rackwise.studies.design.whole.space import Rack
from rackwise.studies.design.whole.trial import Trial
from rackwise.systems.registry import SYSTEMS, find_system

pytestmark = pytest.mark.slow


def cost(candidate):
    return candidate.metrics["annual_cost"].value


# In brief 19 the first leader fails on fresh seeds, and the next design found is far dearer.
@pytest.mark.parametrize("seed", [19, 101])
def test_the_winner_is_the_cheapest_that_brute_force_finds(seed, tmp_path):
    brief = small_brief(seed, tmp_path)
    winner = rackwise.design(brief).candidates[0]
    least, tried = cheapest_below(brief, cost(winner))
    assert tried
    assert cost(winner) <= 1.01 * least
    assert meets_its_needs(winner.scenario)


def test_a_design_that_slowly_falls_behind_does_not_pass(tmp_path):
    """With two workstations, the pickers wait for loads, and so are just under 90% busy."""
    brief = small_brief(43, tmp_path).replace({"needs.technologies": ["avs"]})
    winner = rackwise.design(brief).candidates[0]
    result = rackwise.simulate(winner.scenario.replace({"run.replications": 40}))
    assert not result.overloaded
    assert result.metrics["line_throughput"].value == pytest.approx(brief.needs.rate, rel=0.01)


@pytest.mark.parametrize("error", [0.3, 3])
def test_an_estimate_that_is_far_off_does_not_change_the_winner(error, pallets, monkeypatch):
    right, capacity = rackwise.design(pallets()).candidates[0], Rack.capacity

    def wrong(rack, fleet):
        is_the_winner = rack.choice.settings(fleet) == right.settings
        return capacity(rack, fleet) * (error if is_the_winner else 1 / error)

    monkeypatch.setattr(Rack, "capacity", wrong)
    assert cost(rackwise.design(pallets()).candidates[0]) == pytest.approx(cost(right))


@pytest.mark.parametrize("minutes", [17, 719, -433])
def test_moving_the_orders_and_the_shifts_together_changes_nothing(minutes, hall):
    here, moved = (rackwise.design(hall(each)) for each in (0, minutes))
    a, b = here.candidates[0], moved.candidates[0]
    assert (a.settings, cost(a), a.confidence) == (b.settings, cost(b), b.confidence)
    assert a.simulated["order_time"].value == pytest.approx(b.simulated["order_time"].value)
    assert [each.saving for each in here.drivers] == [each.saving for each in moved.drivers]


def test_the_costs_are_the_sums_of_their_parts(hall):
    basis = {"years": 8, "interest": 0.05, "floor_per_year": 50, "wage_per_hour": 20}
    basis |= {"energy_per_kwh": 0.3, "maintenance": 0.02}
    brief = hall(basis=basis, **{"shifts.days": "mon-fri"})
    best = rackwise.design(brief, verify=0).candidates[0]
    n = {name: metric.value for name, metric in best.metrics.items()}
    investment = 30_000 * n["aisles"] + 15 * n["slots"] + 160_000 * n["vehicles"] + 200_000
    investment += 60_000 * n["workstations"] + 1500 * n["conveyor_length"]
    deeper, further = best.settings["rack.depth"] - 1, best.settings["cranes.loads"] - 1
    investment += (10_000 * deeper + 25_000 * further) * n["vehicles"]
    hours = 4.75 * 365 * 5 / 7
    kilowatts = 3 * n["vehicles"] + 0.5 * n["workstations"] + 0.03 * n["conveyor_length"]
    parts = {
        "capital": investment * 0.154722,
        "wages": 20 * hours * n["workstations"],
        "floor": 50 * n["footprint"],
        "maintenance": 0.02 * investment,
        "energy": 0.3 * kilowatts * hours,
    }
    assert sum(best.investment_by_part.values()) == pytest.approx(investment)
    assert best.annual_cost_by_part == pytest.approx(parts, rel=1e-3)
    assert n["present_value"] == pytest.approx(sum(parts.values()) / 0.154722, rel=1e-3)
    assert 1000 <= n["loads"] <= 0.925 * n["slots"]
    assert n["conveyor_length"] > best.layout["loop"] > 0


def test_a_saved_winner_keeps_its_site_and_its_needs(hall, tmp_path):
    best = rackwise.design(hall()).candidates[0]
    (tmp_path / "best.toml").write_text(best.scenario.to_toml())
    saved = rackwise.load(tmp_path / "best.toml")
    assert (saved.site.height, saved.needs.loads, saved.demand.on_time) == (4, 1000, 0.95)
    result = rackwise.simulate(saved)
    assert not result.overloaded
    assert result.metrics["annual_cost"].value == pytest.approx(cost(best))
    taller = rackwise.estimate(saved.replace({"rack.tiers": 20}))
    assert any("does not fit its site" in each for each in taller.warnings)


def test_an_offer_is_compared_beside_the_catalogue(pallets):
    prices = {"cost.per_vehicle": 100_000, "cost.per_aisle": 40_000, "cost.per_slot": 50}
    offer = {"name": "Offer A", "technology": "crane", "set": prices | {"rack.depth": 2}}
    found = rackwise.design(pallets(options=[offer]), verify=0)
    assert [each.option for each in found.candidates] == ["Offer A", "pallet cranes"]
    assert (found.toss_up, found.candidates[0].win_share) == ([], 1)
    assert found.candidates[0].figures["cost.per_slot"]["source"] == "the brief"
    assert "The cheapest choice is Offer A" in found.to_text()


def test_no_cheapest_is_named_between_two_that_are_alike(pallets):
    offer = {"name": "Twin", "technology": "crane", "set": {"cost.per_slot": [65, 90.5, 130]}}
    found = rackwise.design(pallets(options=[offer]), verify=0)
    assert found.toss_up == ["pallet cranes", "Twin"]
    assert found.candidates[0].win_share == pytest.approx(0.5, abs=0.04)
    assert "toss-up" in found.to_text()
    assert "cheapest choice" not in found.to_text()


def test_a_system_that_is_added_later_joins_in(pallets, monkeypatch):
    crane = find_system("crane")

    class Scenario(crane.scenario_type):
        system: Literal["gantry"] = setting("The technology")

    class Gantry(type(crane)):
        scenario_type = Scenario
        catalogue = property(
            lambda _: {"pallet": replace(crane.catalogue["pallet"], name="gantry")}
        )

    monkeypatch.setitem(sys.modules, "gantry", SimpleNamespace(SYSTEM=Gantry()))
    monkeypatch.setitem(SYSTEMS, "gantry", "gantry")
    monkeypatch.delitem(SYSTEMS, "roaming")
    found = rackwise.design(pallets(**{"needs.technologies": None}))
    assert {each.option for each in found.candidates} == {"gantry", "pallet cranes"}
    assert len(set(map(cost, found.candidates))) == 1


def test_three_large_orders_are_named_as_what_drives_the_size(hall):
    orders = made_up_orders(random.Random(2), 60, 480, 700, skus=150)
    orders += [(719, set(range(70 * at, 70 * at + 70))) for at in range(3)]
    found = rackwise.design(hall(orders=orders, **{"needs.on_time": 1}))
    [driver] = [each for each in found.drivers if "three largest orders (60, 61, 62;" in each.what]
    without = rackwise.design(hall(orders=orders[:60], **{"needs.on_time": 1}))
    saving = cost(found.candidates[0]) - cost(without.candidates[0])
    assert driver.saving == pytest.approx(saving, rel=0.1)
    assert driver is found.drivers[0]


def test_the_plan_buys_an_aisle_when_the_cranes_run_out(pallets):
    needs = {"rate": 80, "yearly_growth": 0.1}
    brief = pallets(needs=needs, basis={"years": 8, "interest": 0.05})
    best = rackwise.design(brief).candidates[0]
    assert [year.demand for year in best.plan] == pytest.approx([1.1**at for at in range(8)])
    later = next(year for year in best.plan[1:] if year.bought)
    assert later.bought == {"aisles": 1, "vehicles": 1}
    assert meets_its_needs(best.scenario.replace({"demand.growth": later.demand / 1.15}))
    assert not meets_its_needs(best.scenario.replace({"demand.growth": later.demand * 1.03}))
    value = sum((y.investment * 1.05 + y.running_cost) / 1.05**y.year for y in best.plan)
    assert best.metrics["present_value"].value == pytest.approx(value)


@pytest.mark.parametrize("changes", [{"site.height": 4.5}, {"needs.rate": 1000}], ids=str)
def test_each_change_that_is_offered_is_enough_and_a_smaller_one_is_not(changes, pallets):
    brief = pallets(**{"site.length": 50, "needs.loads": 900} | changes)
    found = rackwise.design(brief)
    assert not found.candidates
    assert "smallest change" in found.to_text()
    assert found.changes[0].size == min(each.size for each in found.changes)
    first = next(each for each in found.changes if each.key)
    for change in (each for each in found.changes if each.key):
        assert rackwise.design(brief.replace({change.key: change.value})).candidates
    table, key = first.key.split(".")
    now = getattr(getattr(brief, table), key)
    halfway = type(first.value)((first.value + now) / 2)
    assert not rackwise.design(brief.replace({first.key: halfway})).candidates


def test_a_long_file_is_sized_on_some_days_and_confirmed_on_all(hall, monkeypatch):
    monkeypatch.setattr("rackwise.studies.design.whole.judge._LONG_FILE", 100)
    draw, workdays = random.Random(3), [day for day in range(18) if (day + 1) % 7 < 5]
    orders = [
        (1440 * day + minutes, skus)
        for day in workdays
        for minutes, skus in made_up_orders(draw, 200 if day == 9 else 30, 480, 720, skus=150)
    ]
    stretches, run = [], Trial.__call__
    monkeypatch.setattr(Trial, "__call__", lambda t, r: stretches.append(t.stretches) or run(t, r))
    best = rackwise.design(hall(orders=orders)).candidates[0]
    assert (len(stretches[0]), stretches[0][0].orders) == (5, 200)
    assert best.simulated["orders.finished"].value == len(orders)
    assert meets_its_needs(best.scenario)


def test_a_study_resumes_from_its_store(hall, tmp_path, monkeypatch):
    first = rackwise.design(hall(), store=tmp_path / "store")
    monkeypatch.setattr(Trial, "__call__", lambda *_: pytest.fail("a run was repeated"))
    assert rackwise.design(hall(), store=tmp_path / "store").to_json() == first.to_json()


def test_the_answer_does_not_depend_on_the_cores_and_the_best_so_far_is_told(hall):
    told = []
    alone = rackwise.design(hall(), jobs=1)
    spread = rackwise.design(hall(), jobs=2, progress=lambda *each: told.append(each))
    assert spread.to_json() == alone.to_json()
    assert any("best so far: miniload cranes" in stage for stage, _ in told)


def test_a_brief_with_options_gains_the_new_needs(hall, site):
    vary = {"rack.aisles": [1, 2], "rack.columns": {"min": 10, "max": 80}}
    changes = {"needs.technologies": None, "options": [{"scenario": str(site), "vary": vary}]}
    [best] = rackwise.design(hall(**changes, **{"needs.objective": "investment"})).candidates
    assert (best.option, best.scenario.rack.tiers) == ("site.toml", 6)
    assert best.simulated["on_time_ratio"].value >= 0.95
    assert [zone["name"] for zone in best.layout["zones"]] == ["rack"]


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv", "json"])
def test_the_answer_is_saved_and_a_name_stays_text(suffix, pallets, tmp_path):
    offer = {"name": "=<b>A</b>", "technology": "crane"}
    found = rackwise.design(pallets(options=[offer], **{"project.name": "<i>Hall"}), verify=0)
    found.save(path := tmp_path / f"answer.{suffix}")
    if suffix == "xlsx":
        with zipfile.ZipFile(path) as book:
            parts = "".join(book.read(name).decode() for name in book.namelist())
        assert "=&lt;b&gt;A&lt;/b&gt;</t>" in parts
        assert "<f>" not in parts
    elif suffix == "json":
        assert json.loads(path.read_text())["candidates"][0]["layout"]["zones"]
    elif suffix == "csv":
        assert "'=<b>A</b>" in path.read_text("utf-8-sig")
    else:
        assert "&lt;i&gt;Hall" in path.read_text("utf-8")
        assert "<b>A</b>" not in path.read_text("utf-8")


def test_a_hall_that_is_too_small_both_ways_is_told_both(pallets):
    brief = pallets(site={"length": 50, "width": 14, "height": 9})
    found = rackwise.design(brief)
    reason = found.nearest_miss.reason
    assert sum(f"its {name} is" in reason for name in ("length", "width", "height")) > 1
    [both] = [each for each in found.changes if each.key is None]
    names = {"long": "length", "wide": "width", "high": "height"}
    site = {names[word]: float(size) for size, word in re.findall(r"([\d.]+) m (\w+)", both.what)}
    assert rackwise.design(brief.replace({"site": site})).candidates
    [fewer] = [each for each in found.changes if each.key == "needs.loads"]
    assert fewer.value < 1500 / 3


def test_a_short_hall_is_named_as_what_drives_the_size(pallets):
    found = rackwise.design(pallets())
    larger = rackwise.design(pallets(site={"length": 87.5, "width": 37.5, "height": 17.5}))
    assert "hall" in found.drivers[0].what
    saving = cost(found.candidates[0]) - cost(larger.candidates[0])
    assert found.drivers[0].saving == pytest.approx(saving, rel=0.05)
