"""What the reader of a design study must know about how its brief was understood."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from rackwise.engine.calendar import DAY, WEEK
from rackwise.results.proposals import Proposal
from rackwise.scenario.shifts import Shifts
from rackwise.studies.design.whole.contender import Contender
from rackwise.studies.design.whole.duty import Duty
from rackwise.studies.design.whole.terms import Terms
from rackwise.systems.workloads.replayed import FIRST_MONDAY

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

_NOTABLE_SHARE = 0.05
_LARGEST_HALL = {"length": 2000, "width": 2000, "height": 100}  # metres


def on_the_site(terms: Terms) -> Iterator[str]:
    for name, size in terms.brief.site.model_dump(exclude_none=True).items():
        if size > _LARGEST_HALL[name]:
            yield f'site.{name} is {size:,g} metres. For millimetres, write "{size:g} mm".'
    if terms.has_flow and not terms.brief._takes_the_catalogue:
        yield (
            "The measures and the cost of floor are those of the rack alone, without its"
            " workstations and conveyor. Give needs.load to lay out the whole hall."
        )


def on_the_duty(duty: Duty, contender: Contender) -> Iterator[str]:
    needs = duty.needs
    changed = needs.model_dump(exclude_defaults=True)
    if "percentile" in changed:
        yield "needs.percentile has no effect here, since the order file itself is replayed."
    if duty.orders is None:
        if "growth" in changed:
            yield "needs.growth has no effect without needs.orders. Raise needs.rate instead."
        return
    if needs.growth < 1:
        yield (
            f"needs.growth = {needs.growth:g} is a factor, so it leaves out {1 - needs.growth:.0%}"
            f" of the orders. For {needs.growth:.0%} more, give {1 + needs.growth:g}."
        )
    yield from _on_free_days(duty.orders, contender.terms.brief.shifts)
    yield from duty.orders.notes
    yield from contender.judge.file_warnings
    seconds = duty.orders.frame["seconds"]
    if seconds[-1] - seconds[0] < 86_400:
        yield "The order file covers one day, so the design suits only days that are no busier."


def _on_free_days(orders: "OrderLines", shifts: Shifts | None) -> Iterator[str]:
    """Yields a warning if many lines come on days without work, since they then pile up."""
    if shifts is None or not orders.has_dates:
        return
    times = (orders.frame["seconds"].to_numpy() - FIRST_MONDAY) % WEEK
    is_free = ~np.isin(times // DAY, shifts.day_numbers)
    for start, end in shifts.spans:  # A night shift reaches into a free day.
        is_free &= (times - start) % WEEK >= end - start
    if (share := is_free.mean()) >= _NOTABLE_SHARE:
        yield (
            f"{share:.0%} of the lines are ordered on days when nobody works. They wait for the"
            " next working day, which may then set the size. If the site works on those days, add"
            " them to shifts.days."
        )


def on_the_hours(terms: Terms, best: Proposal) -> Iterator[str]:
    """Yields a warning if the running costs are for hours that the brief has not chosen."""
    cost, shifts = best.scenario.cost, terms.brief.shifts or best.scenario.shifts_in_force
    has_wages = cost.wage_per_hour and best.annual_cost_by_part.get("wages")
    hourly = ["wages"] if has_wages else []
    hourly += ["energy"] if best.annual_cost_by_part.get("energy") else []
    if hourly and (shifts is None or shifts.days is None):
        when, mend = ("every day", "shifts.days") if shifts else ("every hour", "[shifts]")
        hours = terms.hours_a_year(best.scenario)
        yield (
            f"The cost of {' and '.join(hourly)} is for {when} of the year, which is {hours:,.0f}"
            f" hours. If the site works less, give {mend}."
        )
