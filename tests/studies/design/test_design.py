import json
from itertools import product

import pytest

import rackwise

BRIEF = """
[needs]
slots = 6000
rate = 400
future_rate = 600
cycle_time = 150

[[options]]
scenario = "site.toml"

[options.vary]
"rack.aisles" = [2, 1]
rack.tiers = { min = 5, max = 12 }
"rack.columns" = { min = 1, max = 200 }
"""


@pytest.fixture
def path(site, write):
    return write(BRIEF, "brief.toml")


@pytest.fixture
def design(path):
    def design(verify=0, **changes):
        return rackwise.design(rackwise.load(path, changes), verify=verify)

    return design


def figures(candidate, *names):
    return tuple(candidate.metrics[name].value for name in names)


def test_search_agrees_with_trying_everything(design, aisle):
    def least_fleet(rack, rate):
        for fleet in range(1, rack["tiers"] + 1):
            scenario = aisle(rack=rack, shuttles={"per_aisle": fleet}, demand={"rate": rate})
            found = {name: m.value for name, m in rackwise.estimate(scenario).metrics.items()}
            if (
                found["capacity"] >= rate
                and max(found["retrieval_time"], found["storage_time"]) <= 150
            ):
                return fleet
        return None

    expected = []
    for aisles, tiers in product((1, 2), range(5, 13)):
        columns = next((c for c in range(1, 201) if 4 * aisles * tiers * c >= 6000), None)
        rack = {"aisles": aisles, "tiers": tiers, "columns": columns}
        if columns and (future := least_fleet(rack, 600)):
            fleet = least_fleet(rack, 400)
            cost = aisles * (20_000 + 2000 * tiers + 50 * tiers * columns + 5000 * fleet)
            expected.append((cost, aisles, tiers, columns, fleet, future))
    found = [
        (*figures(c, "investment"), *c.settings.values(), *figures(c, "future_fleet"))
        for c in design().candidates
    ]
    assert len(found) > 5
    assert sorted(found) == sorted(expected)
    assert [row[0] for row in found] == sorted(row[0] for row in expected)


def test_the_front_holds_exactly_the_designs_that_none_beats(design):
    candidates = design().candidates
    merits = [
        figures(c, "investment", "capacity", "retrieval_time", "storage_time") for c in candidates
    ]
    merits = [(cost, -capacity, max(times)) for cost, capacity, *times in merits]
    beaten = [any(o != m and all(map(float.__le__, o, m)) for o in merits) for m in merits]
    assert [not c.on_front for c in candidates] == beaten
    assert 0 < sum(beaten) < len(beaten)


def test_the_site_bounds_every_candidate(design):
    def sizes(c):
        aisles, tiers, columns, _ = c.settings.values()
        return round(0.55 * columns, 6), 3.6 * aisles, 0.5 * tiers

    inside = [c.settings for c in design().candidates if sizes(c)[0] <= 60 and sizes(c)[2] <= 5]
    bounded = design(site={"length": "60 m", "width": 7.2, "height": 5}).candidates
    assert [c.settings for c in bounded] == inside != []
    assert all(figures(c, "length", "width", "height") == sizes(c) for c in bounded)


def test_annual_cost_can_be_the_objective(design):
    cost = {"years": 10, "floor_per_year": 500}
    ranked = design(needs={"objective": "annual_cost"}, cost=cost).candidates
    assert sorted(ranked, key=lambda c: figures(c, "annual_cost")) == ranked
    assert sorted(ranked, key=lambda c: figures(c, "investment")) != ranked


def test_any_key_can_be_varied_and_the_fleet_restricted(site, write):
    text = BRIEF + '"control.storage" = ["random", "closest-open"]\n"shuttles.per_aisle" = [4, 8]'
    found = rackwise.design(rackwise.load(write(text, "brief.toml")), verify=0).candidates
    assert {c.settings["control.storage"] for c in found} == {"random", "closest-open"}
    assert {c.settings["shuttles.per_aisle"] for c in found} <= {4, 8}


def test_a_fleet_that_is_set_is_the_only_one_allowed(design):
    found = design(shuttles={"per_aisle": 7}).candidates
    assert {c.settings["shuttles.per_aisle"] for c in found} == {7}
    with pytest.raises(rackwise.InputError, match=r"demand.growth follows from \[needs\]"):
        design(demand={"growth": 2})


def test_with_a_standard_rack_aisles_are_added_until_the_rate_is_met(design):
    rack = {"tiers": 8, "columns": 200}
    [only] = design(rack=rack, needs={"future_rate": None}).candidates
    assert (only.settings["rack.aisles"], only.metrics["slots"].value) == (2, 12_800)


def test_options_that_share_a_scenario_are_told_apart(site, write):
    second = BRIEF[BRIEF.index("[[options]]") :] + "[options.set]\ncost.per_vehicle = 100"
    found = rackwise.design(rackwise.load(write(BRIEF + second, "brief.toml")), verify=0)
    assert found.candidates[0].option == "site.toml (option 2)"
    assert "site.toml (option 1)" in {c.option for c in found.candidates}


def test_a_search_that_gives_up_puts_no_unchecked_design_first(design, write, monkeypatch):
    monkeypatch.setattr("rackwise.studies.design.verification._SPARE_RACKS", -1)  # one rack only
    write(BRIEF.replace("min = 5", "min = 10"), "brief.toml")
    needs = {"rate": 700, "future_rate": None}
    found = design(verify=1, rack={"buffer_capacity": 1, "aisles": 2}, needs=needs)
    best, unchecked = found.candidates[:2]
    assert "gave up" in found.warnings[0]
    assert found.firmness == []
    assert (best.verified, unchecked.verified) == (True, False)
    assert figures(unchecked, "investment") < figures(best, "investment")


def test_setting_a_scenario_key_fixes_it(path):
    brief = rackwise.load(path).replace({"rack.aisles": 2, "needs.future_rate": None})
    found = rackwise.design(brief, verify=0).candidates
    assert {c.scenario.rack.aisles for c in found} == {2}
    assert "future_fleet" not in found[0].metrics


@pytest.mark.parametrize(
    ("changes", "need", "reason"),
    [
        ({"needs": {"slots": 20_000}}, "needs.slots", "19,200 slots of 20,000"),
        ({"site": {"height": 2}}, "site.height", "the site's 2 m"),
        ({"site": {"length": 20}}, "site.length", "its length is 34.65 m"),
        ({"needs": {"future_rate": 5000}}, "needs.future_rate", "overloaded"),
        ({"needs": {"cycle_time": 10}}, "needs.cycle_time", "above 10 s"),
    ],
)
def test_when_nothing_fits_the_binding_need_and_nearest_miss_are_named(
    design, changes, need, reason
):
    found = design(verify=3, **changes)
    assert found.candidates == []
    assert found.nearest_miss.need == need
    assert reason in found.nearest_miss.reason
    assert f"binding need  {need}" in str(found)


def test_the_best_are_verified_at_both_rates(design):
    found = design(verify=2)
    assert [c.verified for c in found.candidates[:3]] == [True, True, False]
    best = found.candidates[0]
    assert best.simulated["throughput"].value == pytest.approx(400, rel=0.05)
    assert best.future_simulated["throughput"].value == pytest.approx(600, rel=0.05)


def test_a_design_that_fails_in_simulation_gives_way(design):
    """The estimate is blind to buffers, and small ones hurt tier-to-tier aisles."""
    changes = {"rack": {"buffer_capacity": 1}, "needs": {"future_rate": None, "cycle_time": 110}}
    unchecked, found = design(**changes), design(verify=1, **changes)
    best = found.candidates[0]
    assert found.rejected[0].settings == unchecked.candidates[0].settings != best.settings
    assert best.verified
    assert max(best.simulated[name].value for name in ("retrieval_time", "storage_time")) <= 110
    costs = [figures(c, "investment") for c in found.candidates]
    assert costs == sorted(costs)


def test_when_every_simulation_fails_no_design_is_offered(design, write):
    plugin = """
from rackwise.shuttle import TierChoicePolicy
class Top(TierChoicePolicy):
    def choose(self, aisle, task):
        return next(tier for tier in list(aisle.tiers)[::-1] if tier.room)
"""
    changes = {"control.tier_choice": "Top", "demand.fill": 0.1, "run.hours": 2, "rack.aisles": 1}
    brief = rackwise.load(write(BRIEF, "brief.toml"), changes | {"needs.future_rate": None})
    found = rackwise.design(brief, verify=1, plugins=[write(plugin, "top.py")])
    assert found.candidates == []
    assert found.nearest_miss in found.rejected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("slots =", "slot =", "needs.slot is not a setting of a brief. Did you mean needs.slots?"),
        ("rate = 400", "", "needs.rate is missing"),
        ("future_rate = 600", "future_rate = 6", "is below needs.rate"),
        ("cycle_time = 150", 'objective = "annual_cost"', "needs cost.years"),
        ("scenario =", "senario =", "Did you mean options.scenario?"),
        ("site.toml", "nowhere.toml", "nowhere.toml: there is no such file"),
        ("site.toml", "brief.toml", "is a brief, where a scenario is needed"),
        ("[[options]]", "[options]", "Write each as [[options]]"),
        ("rack.tiers", "rack.teirs", "Did you mean rack.tiers?"),
        ("min = 5", "min = 50", '"rack.tiers" = { min = 50, max = 12 }'),
        ("min = 5", "min = 0", "rack.tiers = 0 is not allowed"),
        ("[2, 1]", "2", "Give a list of values"),
        ("{ min = 1, max = 200 }", '["many"]', "not whole"),
        ('"rack.aisles"', '"demand.rate"', "follows from [needs]"),
        ("[2, 1]", "{ min = 1, max = 900000 }", "limit is 1 million"),
    ],
)
def test_a_bad_brief_names_the_cause(site, write, old, new, message):
    with pytest.raises(rackwise.InputError) as caught:
        rackwise.design(rackwise.load(write(BRIEF.replace(old, new), "brief.toml")), verify=0)
    assert message in str(caught.value)


@pytest.mark.slow
def test_the_winner_is_saved_as_a_scenario(command, path, tmp_path):
    done = command(
        "design", path, "--verify", 1, "--json", "--save", "best.toml", "--out", "all.csv"
    )
    found = json.loads(done.stdout)
    best = found["candidates"][0]
    again = json.loads(command("estimate", "best.toml", "--json").stdout)
    assert best["verified"]
    assert again["scenario"]["shuttles"]["per_aisle"] == best["settings"]["shuttles.per_aisle"]
    assert again["metrics"].items() <= best["metrics"].items()
    assert len((tmp_path / "all.csv").read_text().splitlines()) == len(found["candidates"]) + 1


def test_the_command_exits_1_when_nothing_fits_and_2_for_the_wrong_file(
    command, path, site, tmp_path
):
    done = command("design", path, "--set", "site.height=1", "--save", "best.toml", "--json")
    assert (done.returncode, json.loads(done.stdout)["nearest_miss"]["need"]) == (1, "site.height")
    assert not (tmp_path / "best.toml").exists()
    assert command("design", site).returncode == command("estimate", path).returncode == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"needs.slots": 20_000}, "rack.aisles"),
        ({"needs.future_rate": 2500}, "rack.aisles"),
        ({"site.height": 2}, "rack.aisles and rack.tiers"),
        ({"needs.slots": 20_000, "site": {"width": 8, "height": 6}}, "rack.columns"),
        ({"needs.future_rate": 2500, "site.width": 8}, None),
        ({"needs.cycle_time": 3}, None),
    ],
)
def test_a_range_is_blamed_only_if_a_design_beyond_it_fits(design, write, changes, keys):
    found = design(**changes)
    assert found.candidates == []
    assert ("options.vary" in str(found)) == bool(keys)
    if keys:
        assert f"options.vary is too narrow for {keys}" in found.warnings[0]
        wide = BRIEF.replace("[2, 1]", "[1, 2, 3, 4, 6]").replace("min = 5", "min = 4")
        write(wide.replace("max = 200", "max = 2000"), "brief.toml")
        assert design(**changes).candidates
