"""Ways to ask less of a warehouse, and what each would save."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

from rackwise.engine.calendar import DAY
from rackwise.results.proposals import Driver
from rackwise.results.service import late_lines_if_notable
from rackwise.scenario.base import Scenario
from rackwise.scenario.shifts import CutOff, Shifts, seconds_of
from rackwise.scenario.storage import StorageScenario
from rackwise.studies.design.whole.contender import Contender
from rackwise.studies.design.whole.duty import Duty
from rackwise.studies.design.whole.search import Search
from rackwise.support.durations import duration

SIDE_CARE = 0.12
_LARGEST, _NOTABLE_SHARE = 3, 0.05  # orders, and their share of the lines
_SPLIT_ABOVE = 60  # lines
_HOUR, _LEAST_DELAY = 3600.0, 1800.0
_MOST_CUT_OFFS = 4


class Relaxation(NamedTuple):
    what: str
    duty: Duty


def relaxations(duty: Duty, scenario: Scenario) -> Iterator[Relaxation]:
    """Yields changes to the orders and the cut-offs. `scenario` is any design under the duty."""
    yield from _of_the_orders(duty, scenario)
    shifts = scenario.shifts_in_force
    if shifts and not scenario.demand.columns.due:
        for cut_off in (shifts.cut_offs or ())[-_MOST_CUT_OFFS:]:
            what, eased = _eased(cut_off, shifts)
            cut_offs = [eased if each is cut_off else each for each in shifts.cut_offs or ()]
            if len({each.ordered_by for each in cut_offs}) == len(cut_offs):
                yield _with(
                    duty, what, {"shifts.cut_offs": [each.model_dump() for each in cut_offs]}
                )


def lower_limits(duty: Duty, scenario: Scenario) -> Iterator[Relaxation]:
    """Yields one step down for the demand, and for each limit on the service."""
    demand = scenario.demand
    yield Relaxation("with a tenth less demand", replace(duty, factor=0.9 * duty.factor))
    if scenario.has_due_times and (scenario.has_workstations or scenario.shifts_in_force):
        share = round(max(0.01, demand.on_time - 0.03), 6)
        what = f"with {100 * share:g}% on time in place of {100 * demand.on_time:g}%"
        yield _with(duty, what, {"demand.on_time": share})
    elif duty.orders is not None:
        wait = 2 * demand.acceptable_wait
        what = f"with a wait of {duration(wait)} in the worst hour, which is twice as long"
        yield _with(duty, what, {"demand.acceptable_wait": min(wait, 1e6)})
    if limit := duty.needs.cycle_time:
        what = f"with a cycle time of {duration(1.5 * limit)} in place of {duration(limit)}"
        yield _with(duty, what, {"needs.cycle_time": min(1.5 * limit, 1e6)})


def driver_of(contender: Contender, relaxation: Relaxation) -> Driver:
    """Returns what a relaxation saves on the contender's confirmed design.

    The search for it has fewer runs and no confirmation. So it must also beat every design that the
    main search passed before the fresh seeds failed it, or chance would count as a saving.
    """
    assert contender.confirmed is not None
    search = Search(contender.space, contender.side_judge(relaxation.duty, SIDE_CARE))
    search.take_as_passed(*contender.confirmed)
    search.descend()
    return _driver(relaxation.what, contender, search)


def larger_hall(contender: Contender) -> Driver | None:
    """Returns what a larger hall saves on the confirmed design, if the hall has any limit."""
    assert contender.confirmed is not None
    site = contender.terms.brief.site.model_dump(exclude_none=True)
    if not (site and contender.technology.is_laid_out):
        return None
    changes = {f"site.{name}": 1.25 * size for name, size in site.items()}
    search = contender.in_a_changed_brief(changes, SIDE_CARE)
    search.bound = contender.search.least_cost_passed * (1 - 1e-9)
    if search.tries(*search.space.strongest(contender.confirmed[0].stations, search.bound)[:2]):
        search.descend()
    what = "in a hall that is a quarter larger each way, at the same rent for a square metre"
    return _driver(what, contender, search)


def _driver(what: str, contender: Contender, search: Search) -> Driver:
    assert contender.confirmed is not None
    found = search.best
    if found is None or found.cost >= contender.search.least_cost_passed * (1 - 1e-9):
        return Driver(what, 0.0, None)
    runs = [outcome.figures for outcome in search.verdicts[found].outcomes]
    names = ("on_time_ratio", "on_time_lines")
    shares = {name: fmean(run[name] for run in runs) for name in names if runs and name in runs[0]}
    if late := late_lines_if_notable(shares):
        what += f", which leaves {late:.0%} of the lines in late orders"
    return Driver(what, contender.confirmed[0].cost - found.cost, found.settings)


def _with(duty: Duty, what: str, changes: dict[str, Any]) -> Relaxation:
    return Relaxation(what, replace(duty, changes={**duty.changes, **changes}))


def _of_the_orders(duty: Duty, scenario: Scenario) -> Iterator[Relaxation]:
    if (orders := duty.orders) is None:
        return
    import polars as pl

    sizes = orders.frame.group_by("order", maintain_order=True).len()
    largest = sizes.sort("len", descending=True, maintain_order=True).head(_LARGEST)
    share = float(largest["len"].sum()) / orders.frame.height
    if share >= _NOTABLE_SHARE and sizes.height >= 10 * _LARGEST:
        rest = orders.frame.filter(~pl.col("order").is_in(largest["order"].implode()))
        names = ", ".join(filter(None, map(orders.order_name, largest["order"])))
        what = (
            f"without the three largest orders ({names and names + '; '}{share:.0%} of the lines)"
        )
        yield Relaxation(what, replace(duty, orders=replace(orders, frame=rest)))
    if not (isinstance(scenario, StorageScenario) and scenario.has_workstations):
        return
    if scenario.release.split_above is None and largest["len"][0] > 2 * _SPLIT_ABOVE:
        what = f"with orders of over {_SPLIT_ABOVE} lines picked in parts"
        yield _with(duty, what, {"release.split_above": _SPLIT_ABOVE})


def _eased(cut_off: CutOff, shifts: Shifts) -> tuple[str, CutOff]:
    """Returns a cut-off that is ready up to an hour later, or else closes an hour sooner."""
    ready = shifts.within_its_day(cut_off.ready_by)
    latest = max(
        min(end, ready + _HOUR) for start, end in shifts.daily_spans if start <= ready + _HOUR
    )
    if latest - ready >= _LEAST_DELAY:
        time = _time_of_day(latest)
        what = f"with the orders up to {cut_off.ordered_by} ready at {time}"
        what += f" in place of {cut_off.ready_by}"
        return what, cut_off.model_copy(update={"ready_by": time})
    time = _time_of_day(max(0.0, seconds_of(cut_off.ordered_by) - _HOUR))
    what = f"with a cut-off at {time} in place of {cut_off.ordered_by}"
    return what, cut_off.model_copy(update={"ordered_by": time})


def _time_of_day(seconds: float) -> str:
    hour, minute = divmod(round((seconds - DAY if seconds > DAY else seconds) / 60), 60)
    return f"{hour:02}:{minute:02}"
