import pytest

import rackwise
from rackwise.studies.design.whole.racks import racks_of
from rackwise.studies.design.whole.technologies import read_technologies
from rackwise.studies.design.whole.terms import Terms


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"needs.technologies": ["shutle"]}, "Did you mean shuttle"),
        ({"needs.technologies": []}, "needs.technologies is empty"),
        ({"needs.load": "pallet", "needs.technologies": ["climber"]}, "not have for a pallet"),
        ({"needs.loads": 20}, "fewer than the .* SKUs"),
        ({"needs.slots": 2000, "needs.loads": 1000}, "both given"),
        ({"shifts.cut_offs": None}, "no order has a due time"),
        ({"catalogue.crane.cost.per_slot": [30, 20, 10]}, "is no price range"),
        ({"catalogue.crane.cranes.sped": 3}, "Did you mean cranes.speed"),
        ({"catalogue.all.clearances.sid": 3}, "Did you mean clearances.side"),
        ({"catalogue.crane.limits.height": -1}, "from 0 up"),
        ({"catalogue.cranes.cost.per_slot": 3}, "Did you mean crane"),
        ({"options": [{"name": "A"}]}, "options.scenario is missing"),
    ],
    ids=str,
)
def test_a_faulty_brief_is_refused_with_the_cause(changes, cause, hall):
    with pytest.raises(rackwise.InputError, match=cause):
        rackwise.design(hall(**changes), verify=0)


def test_the_catalogues_figures_can_be_replaced(pallets):
    own = {"cranes.speed": 4, "limits.height": 9, "demand.fill": 0.7, "cost.per_slot": 70}
    brief = pallets(**{f"catalogue.crane.{key}": value for key, value in own.items()})
    best = rackwise.design(brief, verify=0).candidates[0]
    assert (best.scenario.cranes.speed, best.scenario.cost.per_slot) == (4, 70)
    assert best.scenario.rack.tiers == 4  # of 2.1 m
    assert 1500 / 0.7 <= best.metrics["slots"].value < 1500 / 0.68


def test_the_catalogues_prices_are_converted_or_a_warning_says_that_they_are_not(pallets):
    def design(**project):
        return rackwise.design(pallets(project=project), verify=0)

    euros, unknown = design(currency="EUR"), design(currency="SEK")
    crowns = design(currency="SEK", exchange_rate=11)
    investments = [each.candidates[0].metrics["investment"].value for each in (euros, crowns)]
    assert investments[1] == pytest.approx(11 * investments[0])
    warned = [any("one to one" in w for w in each.warnings) for each in (euros, unknown, crowns)]
    assert warned == [False, True, False]


def test_every_technology_gets_the_same_workstations_and_terms(hall):
    brief = hall(**{"needs.technologies": ["crane", "shuttle", "climber", "avs"]})
    scenarios = [each.scenario for each in rackwise.design(brief, verify=0).candidates]
    terms = {
        (s.picking.pick_time, s.shifts, s.cost.per_conveyor_metre, s.cost.years, s.demand.orders)
        for s in scenarios
    }
    assert (len(scenarios), len(terms)) == (4, 1)


def test_hours_that_the_brief_has_not_chosen_are_named(hall, pallets):
    def warnings(brief):
        return " ".join(rackwise.design(brief, verify=0).warnings)

    assert "wages and energy is for every day of the year, which is 1,734 hours" in warnings(hall())
    assert "energy is for every hour of the year, which is 8,760 hours" in warnings(pallets())
    assert "of the year" not in warnings(hall(**{"shifts.days": "mon-fri"}))


def test_the_estimate_alone_keeps_to_the_cycle_time_too(pallets):
    def best(limit):
        found = rackwise.design(pallets(needs={"rate": 90, "cycle_time": limit}), verify=0)
        return found.candidates[0].scenario if found.candidates else None

    def seconds(scenario):
        return rackwise.estimate(scenario).metrics["retrieval_time"].value

    limit = 0.8 * seconds(best(None))
    assert seconds(best(limit)) <= limit
    assert best(4) is None


@pytest.mark.parametrize(
    ("changes", "warning"),
    [({"needs.growth": 0.2}, "leaves out 80% of the orders"), ({"site.height": 4000}, "4000 mm")],
    ids=str,
)
def test_a_likely_slip_gets_a_warning(changes, warning, hall):
    assert warning in " ".join(rackwise.design(hall(**changes), verify=0).warnings)


def test_single_prices_are_not_passed_off_as_draws_from_ranges(pallets):
    def offer(price):
        prices = {"cost.per_vehicle": price, "cost.per_aisle": 40_000, "cost.per_slot": 50}
        return {"name": f"At {price}", "technology": "crane", "set": prices}

    brief = pallets(options=[offer(100_000), offer(120_000)], needs={"technologies": []})
    text = " ".join(rackwise.design(brief, verify=0).to_text().split())
    assert "have no range" in text
    assert "That holds in" not in text


def test_every_build_is_laid_out_and_more_lifts_leave_the_measures_alone(hall):
    terms = Terms(hall(**{"needs.technologies": ["roaming", "crane"], "site.width": 40}))
    roaming, cranes = (racks_of(each, terms.brief.needs) for each in read_technologies(terms))
    aisles = [
        {rack.chosen["rack.aisles"] for rack in roaming if rack.chosen["lifts.count"] == lifts}
        for lifts in (1, 3)
    ]
    assert aisles[0] == aisles[1]
    assert 2.4 * max(aisles[1]) <= 40
    builds = {(rack.chosen["rack.depth"], rack.chosen["cranes.loads"]) for rack in cranes}
    assert builds == {(1, 1), (1, 2), (2, 1), (2, 2)}
