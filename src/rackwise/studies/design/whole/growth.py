"""What to buy in which year as the demand grows, and what all years cost together."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from rackwise.results.proposals import PlanYear
from rackwise.scenario.brief import values_of
from rackwise.scenario.sections import Cost
from rackwise.studies.costs import bill_of
from rackwise.studies.design.whole.contender import Contender
from rackwise.studies.design.whole.duty import Duty
from rackwise.studies.design.whole.relaxations import SIDE_CARE
from rackwise.studies.design.whole.search import Search
from rackwise.studies.design.whole.space import Choice, Rack, Space
from rackwise.support.errors import InputError

_MOST_YEARS, _MOST_STEPS = 30, 12
_BOUGHT = ("aisles", "vehicles", "lifts", "workstations")


def plan_of(contender: Contender, more_people: float) -> list[PlanYear]:
    """Returns each year of the design's life, up to the first whose demand it cannot meet.

    A year keeps what the one before had, and adds the cheapest that is enough. The stock stays the
    same. `more_people` work at goods-in in the first year.
    """
    assert contender.confirmed is not None
    design, needs = contender.confirmed[0], contender.duty.needs
    space = replace(contender.space, racks=_extended(design, contender.space))
    plan = [first_year(design, contender.duty, more_people)]
    for year in range(2, min(_MOST_YEARS, math.ceil(design.scenario.cost.years or 1)) + 1):
        duty = replace(contender.duty, factor=(1 + (needs.yearly_growth or 0)) ** (year - 1))
        search = Search(_beyond(design, space), contender.side_judge(duty, SIDE_CARE))
        grown = design if search.tries(design) else search.grow_from(design)
        plan.append(_year(year, duty, design, grown or design, more_people))
        if grown is None:
            return [*plan[:-1], replace(plan[-1], meets_needs=False)]
        design = grown
    return plan


def present_value(plan: Sequence[PlanYear], terms: Cost) -> float:
    """Returns the cost of all of `cost.years`. A plan's last year stands for any after it.

    Purchases are paid at the start of their year, and running costs at its end.
    """
    rate, years = 1 + terms.interest, terms.years or 1

    def running_until(year: float) -> float:
        """Returns the present value of 1 a year up to then."""
        return float((1 - rate**-year) / terms.interest) if terms.interest else year

    ends = [*(each.year for each in plan[:-1]), years]
    return sum(
        each.investment / rate ** (each.year - 1)
        + each.running_cost * (running_until(end) - running_until(each.year - 1))
        for each, end in zip(plan, ends, strict=True)
    )


def first_year(design: Choice, duty: Duty, more_people: float) -> PlanYear:
    return _year(1, duty, None, design, more_people)


def _year(year: int, duty: Duty, had: Choice | None, has: Choice, at_goods_in: float) -> PlanYear:
    option = has.rack.choice.option
    people = option.outside_pickers(duty.busiest_rate(), duty.needs.max_utilization)
    bill = bill_of(has.scenario, has.equipment, people + duty.factor * at_goods_in)
    paid = had.bill.purchases if had else {}
    # Nothing is sold, so a lift that a larger fleet no longer needs gives no money back.
    investment = sum(max(0.0, amount - paid.get(key, 0)) for key, amount in bill.purchases.items())
    counts = {
        n: getattr(has.equipment, n) - (getattr(had.equipment, n) if had else 0) for n in _BOUGHT
    }
    bought = {name: count for name, count in counts.items() if count > 0}
    return PlanYear(year, duty.factor, has.settings, bought, investment, sum(bill.running.values()))


def _extended(design: Choice, space: Space) -> list[Rack]:
    """Returns the design's rack, and the same with more aisles, lifts and the like.

    Only what the brief leaves open can grow.
    """
    choice, keys = design.rack.choice, design.rack.choice.system.keys
    growing = {}
    addable = [key for key in (keys.width, *keys.counts) if key not in keys.built_in]
    for key in (key for key in dict.fromkeys(addable) if key in choice.varied):
        now = choice.chosen[key]
        allowed = values_of(choice.option.vary.get(key)) or range(now, 2 * now + 3)
        growing[key] = sorted(value for value in allowed if value >= now)[:_MOST_STEPS]
    racks = [design.rack]
    for values in list(product(*growing.values()))[1:]:
        with suppress(InputError):  # It is beyond one of the system's own limits.
            scenario = choice.scenario.replace(dict(zip(growing, values, strict=True)))
            racks.append(Rack(replace(choice, scenario=scenario), space.pricing))
    return racks


def _beyond(design: Choice, space: Space) -> Space:
    """Returns the designs that keep all that this one has."""
    has = design.rack.choice.chosen

    def keeps_it(rack: Rack) -> bool:
        return all(
            value == has[key] or value > has[key] for key, value in rack.choice.chosen.items()
        )

    return replace(
        space,
        racks=list(filter(keeps_it, space.racks)),
        stations=space.stations[space.stations.index(design.stations) :],
        least_fleet=design.fleet,
    )
