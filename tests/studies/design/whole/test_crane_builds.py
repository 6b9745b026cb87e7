"""The depths and loads that a design study tries for cranes, and what each costs."""

import pytest

import rackwise

BRIEF = """
needs = { load = "pallet", loads = 6000, rate = 40, technologies = ["crane"] }
site = { length = 90, width = 45, height = 20 }
"""


@pytest.fixture
def study(write):
    def found(**changes):
        return rackwise.design(rackwise.load(write(BRIEF, "brief.toml"), changes), verify=0)

    return found


def own(**figures):
    return {"catalogue": {"crane": {key.replace("__", "."): v for key, v in figures.items()}}}


def price(candidate, for_a_crane, for_a_slot):
    aisles, slots = (candidate.metrics[name].value for name in ("aisles", "slots"))
    return 200_000 + aisles * (90_000 + for_a_crane) + slots * for_a_slot


def test_a_slow_store_is_double_deep_and_pays_for_its_forks(study):
    [best] = study().candidates
    assert (best.settings["rack.depth"], best.settings["cranes.loads"]) == (2, 1)
    assert best.scenario.rack.aisle_pitch == pytest.approx(1.6 + 4 * 1.3)
    assert best.metrics["investment"].value == price(best, 250_000 + 30_000, 90)


def test_a_price_for_a_given_build_includes_its_surcharges(study):
    found = study(**own(cost__per_vehicle=300_000, rack__depth=3, cranes__loads=2))
    [best] = found.candidates
    assert not any("build" in text for text in found.warnings)
    assert (best.settings["rack.depth"], best.settings["cranes.loads"]) == (3, 2)
    assert best.metrics["investment"].value == price(best, 300_000, 90)


def test_conveying_lanes_have_their_price(study):
    [best] = study(**own(rack__depth=6, rack__lane_speed=0.3, cranes__loads=1)).candidates
    assert best.metrics["investment"].value == price(best, 250_000, 90 + 500)


def test_one_handling_time_takes_the_place_of_the_catalogues_three(study):
    [best] = study(**own(cranes__handling_time=12)).candidates
    assert {*best.scenario.slot_times, best.scenario.cranes.seconds_at_io} == {12}


@pytest.mark.parametrize("figure", [{"rack__aisle_pitch": 4.4}, {"cost__per_vehicle": 300_000}])
def test_a_figure_of_one_build_keeps_the_racks_single_deep_and_says_so(study, figure):
    found = study(**own(**figure))
    assert found.candidates[0].settings["rack.depth"] == 1
    assert any("a build with rack.depth = 1" in text for text in found.warnings)
