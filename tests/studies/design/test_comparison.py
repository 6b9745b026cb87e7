import json
import math
import tomllib

import polars as pl
import pytest

import rackwise

TWO = """
[needs]
slots = 4000
{demand}
objective = "annual_cost"

[basis]
years = 8
interest = 0

[[options]]
scenario = "site.toml"
vary.rack = {{ aisles = [1, 2, 3], tiers = [8, 12], columns = {{ min = 1, max = 200 }} }}

[[options]]
name = "cranes"
vary.rack = {{ aisles = {{ min = 1, max = 8 }}, columns = {{ min = 1, max = 200 }} }}

[options.scenario]
system = "crane"
rack = {{ tiers = 15, columns = 10, tier_height = 0.4, column_width = 0.5 }}
cranes = {{ speed = 5, hoist_speed = 3, handling_time = 5 }}
cost = {{ per_slot = 12.5, per_vehicle = 25000, years = 30 }}
run = {{ hours = 20, replications = 4 }}
"""
PICKING = """
[[options]]
name = "floor"
scenario = "floor.toml"
vary.floor.columns = { min = 1, max = 200 }
vary.pickers.count = [6, 10]
"""
# Ten hours, with 20, 40 and so on up to 200 lines, two to an order.
ORDERS = "order,sku,time\n" + "".join(
    f"{hour}-{n // 2},S{n % 50},2024-03-01 {7 + hour:02}:{n // 2 * 6 // hour:02}:00\n"
    for hour in range(1, 11)
    for n in range(20 * hour)
)


@pytest.fixture
def brief(site, write):
    def brief(demand="rate = 250", more="", **changes):
        return rackwise.load(write(TWO.format(demand=demand) + more, "brief.toml"), changes)

    return brief


def winner(brief):
    found = rackwise.design(brief, verify=0).candidates
    return found[0].option if found else "none fits"


@pytest.mark.slow
def test_the_example_brief_compares_every_storage_technology(invoke, tmp_path):
    invoke("init", "options", "site.toml")
    found = json.loads(invoke("design", "site.toml", "--verify=1", "--json"))
    brief = tomllib.loads((tmp_path / "site.toml").read_text())
    systems = [option["system"] for option in found["options"]]
    assert systems == ["crane", "shuttle", "roaming", "climber", "avs"]
    for option in found["options"]:
        best = found["candidates"][option["best"]]
        metrics = {name: metric["value"] for name, metric in best["metrics"].items()}
        assert best["option"] == option["option"]
        assert "conveyors" in option["leaves_out"]
        assert best["simulated"]["throughput"]["value"] == pytest.approx(500, rel=0.02)
        assert metrics["slots"] >= brief["needs"]["slots"]
        assert all(metrics[side] <= most for side, most in brief["site"].items())
        annuity = 0.06 / (1 - 1.06**-10)
        assert metrics["annual_cost"] == pytest.approx(
            annuity * metrics["investment"] + 70 * metrics["footprint"] + 35000 * metrics["pickers"]
        )
        assert metrics["pickers"] >= math.ceil(500 * 8 / 3600 / 0.9)
    in_one_file = rackwise.design(rackwise.example("brief"), verify=0).candidates[0]
    assert in_one_file.settings == found["candidates"][0]["settings"]


def test_the_basis_overrules_each_option(brief):
    for candidate in rackwise.design(brief(), verify=0).candidates:
        metrics = candidate.metrics
        assert metrics["annual_cost"].value == pytest.approx(metrics["investment"].value / 8)


def test_options_on_different_bases_get_a_warning(brief):
    third = '[[options]]\nscenario = "site.toml"\nset.cost.floor_per_year = 5'
    found = rackwise.design(brief(more=third), verify=0)
    assert any("The options differ in cost.floor_per_year" in text for text in found.warnings)


def test_a_technology_that_does_not_fit_is_told_why(brief):
    found = rackwise.design(brief(site={"height": 5}), verify=0)
    shuttles, cranes = found.options
    assert (shuttles.best, shuttles.why_not, cranes.best) == (0, None, None)
    assert "site.height binds" in cranes.why_not
    assert "its height is 6" in found.to_text()


def test_a_key_is_set_in_the_options_that_have_it(brief):
    found = rackwise.design(brief(cranes={"speed": 2}), verify=0).candidates
    assert {c.scenario.cranes.speed for c in found if c.option == "cranes"} == {2}
    with pytest.raises(rackwise.InputError, match=r"Did you mean cranes\.speed"):
        rackwise.design(brief(cranes={"sped": 2}), verify=0)


def test_the_ranking_flips_at_the_demand_that_is_stated(brief):
    found = rackwise.design(brief(), verify=0)
    best, flips = found.candidates[0].option, [f for f in found.firmness if f.what == "demand"]
    assert any(flip.winner for flip in flips)
    for flip in flips:
        for share in (0.2, 0.4, 0.6, 0.8):
            assert winner(brief(needs={"rate": 250 * (1 + share * flip.change)})) == best
        short = flip.rate * 1.011 ** (1 if flip.change < 0 else -1)
        assert winner(brief(needs={"rate": short})) == best
        assert winner(brief(needs={"rate": flip.rate})) == (flip.winner or best)


def test_the_ranking_flips_at_the_price_that_is_stated(brief, write):
    def winner_at(change):
        text = TWO.format(demand="rate = 250").replace("25000", str(25000 * (1 + change)))
        return winner(rackwise.load(write(text, "other.toml")))

    found = rackwise.design(brief(), verify=0)
    [flip] = [flip for flip in found.firmness if flip.what == "vehicle price of cranes"]
    assert winner_at(flip.change) == flip.winner
    assert winner_at(flip.change - math.copysign(0.01, flip.change)) == found.candidates[0].option


@pytest.mark.parametrize(("percentile", "lines"), [(100, 200), (90, 180), (50, 100)])
def test_an_order_file_sets_the_rate(brief, write, percentile, lines):
    write(ORDERS)
    demand = f'orders = "orders.csv"\npercentile = {percentile}\ngrowth = 1.5'
    assert rackwise.design(brief(demand), verify=0).rate == 1.5 * lines


def test_finalists_replay_the_file(brief, write):
    write(ORDERS)
    found = rackwise.design(brief('orders = "orders.csv"\ngrowth = 2'), verify=1)
    for option in found.options:
        assert found.candidates[option.best].simulated["retrievals.finished"].value == 2 * 1100


def test_a_design_that_falls_behind_the_peak_is_rejected(brief, write):
    write(ORDERS)
    found = rackwise.design(brief('orders = "orders.csv"\npercentile = 10\ngrowth = 3'), verify=1)
    assert {miss.need for miss in found.rejected} == {"needs.orders"}
    assert found.candidates[0].simulated["retrieval_time_max"].value < 3600


def test_a_picking_floor_joins_in_when_there_are_order_sizes(brief, write):
    write(rackwise.example("picking").to_toml(), "floor.toml")
    without = rackwise.design(brief(more=PICKING), verify=0).options[2]
    assert "needs.order_lines" in without.why_not
    found = rackwise.design(brief("rate = 250\norder_lines = 5", PICKING), verify=0)
    floor = found.candidates[found.options[2].best]
    assert floor.metrics["throughput"].value == pytest.approx(250 / 5)


def warnings_of(brief):
    return " ".join(rackwise.design(brief, verify=0).warnings)


@pytest.mark.parametrize("objective", ["investment", "annual_cost"])
def test_an_option_without_prices_is_not_ranked(brief, aisle, write, objective):
    free = dict.fromkeys(("per_aisle", "per_tier", "per_slot", "per_vehicle"))
    write(aisle(cost=free, rack={"aisles": 2, "columns": 100}).to_toml(), "free.toml")
    more = '[[options]]\nscenario = "free.toml"'
    found = rackwise.design(brief(more=more, needs={"objective": objective}), verify=0)
    assert "free.toml" not in {candidate.option for candidate in found.candidates}
    assert "it has no prices" in found.options[2].why_not
    assert "free.toml is not ranked" in found.warnings[0]


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ("set.demand.fill = 0.5", "differ in demand.fill (site.toml 0.8, cranes 0.8, third 0.5)"),
        ("set.demand.variability = 0.2", "differ in demand.variability"),
        ('set.demand.arrivals = "poisson"', "differ in demand.arrivals"),
        ("set.cost.per_vehicle = 0", "third gets its vehicles free"),
    ],
)
def test_whatever_tilts_the_ranking_is_named(brief, keys, warning):
    third = '[[options]]\nname = "third"\nscenario = "site.toml"\n'
    assert warning in warnings_of(brief(more=third + keys))
    assert warning.partition(" (")[0] not in warnings_of(brief(more=third))


def test_a_default_that_no_machine_has_is_named_whether_its_option_wins_or_not(brief):
    warning = "cranes: Without cranes.acceleration and cranes.hoist_acceleration"
    for price, option in ((1, "cranes"), (1e9, "site.toml")):
        changed = brief()
        changed.options[1].scenario["cost"]["per_vehicle"] = price
        assert winner(changed) == option
        assert warnings_of(changed).count("Without cranes.acceleration") == 1
        assert warning in warnings_of(changed)
    assert "Without" not in warnings_of(brief(cranes={"acceleration": 2, "hoist_acceleration": 2}))


def test_the_pick_time_of_the_basis_reaches_a_picking_floor(brief, write):
    write(rackwise.example("picking").to_toml(), "floor.toml")
    changed = brief("rate = 250\norder_lines = 5", PICKING, basis={"pick_time": 17})
    found = rackwise.design(changed, verify=0)
    assert found.candidates[found.options[2].best].scenario.pickers.pick_time == 17


def test_estimates_are_labelled_beside_simulated_figures(brief, write, tmp_path):
    write(ORDERS)
    found = rackwise.design(brief('orders = "orders.csv"'), verify=1)
    found.save(tmp_path / "study.xlsx")
    best, row = found.candidates[0], pl.read_excel(tmp_path / "study.xlsx").row(0, named=True)
    estimated, simulated = (each["retrieval_time"].value for each in (best.metrics, best.simulated))
    assert "retrieval_time (s)" not in row
    assert row["estimated.retrieval_time (s)"] == pytest.approx(estimated)
    assert row["simulated.retrieval_time (s)"] == pytest.approx(simulated)
    row = found.to_frame().row(0, named=True)
    assert (row["method"], row["simulated.retrieval_time"]) == ("estimate", simulated)
    assert f"{simulated:,.0f} simulated" in found.to_text()
