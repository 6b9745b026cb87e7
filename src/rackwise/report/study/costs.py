"""The tables on money: costs by part and by year, the bill of quantities, and what would save."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from rackwise.report.study.grids import Amount, Cell, Grid, cash, exact, number, share
from rackwise.report.study.subject import Subject, is_marked, is_placeholder
from rackwise.report.words import capital, spoken
from rackwise.results.proposals import PlanYear, Proposal
from rackwise.results.warehouse_design import counted
from rackwise.studies.costs import PRICED
from rackwise.systems.registry import system_of

TOTAL = "Total"
_MOST_YEARS = 30
_PARTS = {"capital": "Capital cost", "floor": "Floor space"}
_ITEMS = {
    "per_aisle": ("Aisles, with their rails and power", "each"),
    "per_tier": ("Tiers, counted in each aisle", "each"),
    "per_slot": ("Storage slots", "each"),
    "per_conveying_slot": ("Surcharge for each slot of a conveying lane", "each"),
    "per_vehicle": ("Vehicles", "each"),
    "per_extra_load": ("Surcharge for each further load on a crane", "each"),
    "per_extra_depth": ("Surcharge for forks that reach one slot further", "each"),
    "per_lift": ("Lifts, of all kinds", "each"),
    "per_workstation": ("Workstations", "each"),
    "per_conveyor_metre": ("Conveyor, with spurs and buffers", "m"),
    "fixed": ("Controls and software", "lot"),
}
_ROUNDED = "Each figure is rounded to three digits, so the parts may not add up exactly."


def annual_costs(study: Subject) -> Grid | None:
    grid = _by_part(study, "annual_cost", "Cost a year", lambda c: c.annual_cost_by_part, is_marked)
    explained = "The capital cost pays off the investment with its interest."
    return grid and replace(grid, note=f"{explained} {grid.note}")


def investments(study: Subject) -> Grid | None:
    def has_placeholder(candidate: Proposal, part: str) -> bool:
        prices = [price for price, (own, _) in PRICED.items() if own == part] or ["fixed"]
        return any(is_placeholder(candidate, f"cost.{price}") for price in prices)

    return _by_part(
        study, "investment", "Investment", lambda c: c.investment_by_part, has_placeholder
    )


def _by_part(
    study: Subject,
    cost: str,
    title: str,
    parts_of: Callable[[Proposal], Mapping[str, float]],
    marks: Callable[[Proposal, str], bool],
) -> Grid | None:
    if not (priced := [each for each in study.design.candidates if cost in each.metrics]):
        return None
    rows: list[list[Cell]] = [
        [
            _PARTS.get(part) or capital(part),
            *(cash(parts_of(c)[part], marks(c, part)) for c in priced),
        ]
        for part in parts_of(priced[0])
        if any(parts_of(each)[part] for each in priced)
    ]
    rows.append([TOTAL, *(study.cost(each, cost) for each in priced)])
    header = ["", *(study.heading(each.option) for each in priced)]
    return Grid(f"{title}, by part ({study.currency})", header, rows, _ROUNDED, [TOTAL])


def years(study: Subject) -> Grid | None:
    """Returns what the first candidate costs in each year. Without a plan, nothing is added."""
    best = study.best
    if "annual_cost" not in best.metrics:
        return None
    plan = list(best.plan or _without_growth(best))
    buys = is_marked(best, "investment")
    runs = any(
        is_marked(best, p) for p, a in best.annual_cost_by_part.items() if a and p != "capital"
    )
    rows: list[list[Cell]] = []
    spent = 0.0
    for year in plan:
        spent += year.investment + year.running_cost
        amounts = (year.investment, buys), (year.running_cost, runs), (spent, buys or runs)
        costs: list[Cell] = [cash(*each) if year.meets_needs else "" for each in amounts]
        bought = counted(year.bought) if year.meets_needs else "Nothing that fits is enough"
        rows.append([str(year.year), share(year.demand), bought, *costs])
    header = ["Year", "Demand", "To buy", "Purchases", "Running cost", "Spent so far"]
    note = "Prices are today's, without interest."
    if not best.plan and study.needs.get("yearly_growth"):
        note += " The growth was not planned, since nothing was simulated."
    title = f"The design with {study.name(best.option)}, year by year ({study.currency})"
    return Grid(title, header, rows, note)


def _without_growth(candidate: Proposal) -> list[PlanYear]:
    metrics = candidate.metrics
    running = metrics["annual_cost"].value - candidate.annual_cost_by_part["capital"]
    bought = {n: int(metrics[n].value) for n in ("aisles", "vehicles", "lifts", "workstations")}
    first = PlanYear(1, 1.0, {}, bought, float(metrics.get("investment", 0)), running)
    count = min(_MOST_YEARS, math.ceil(candidate.scenario.cost.years or 1))
    return [first, *(PlanYear(year, 1.0, {}, {}, 0.0, running) for year in range(2, count + 1))]


def bill_of_quantities(study: Subject, candidate: Proposal) -> Grid:
    """Returns what to ask a supplier for. An item without a price is listed all the same."""
    scenario = candidate.scenario
    system = system_of(scenario)
    equipment = system.equipment(scenario)
    rows: list[list[Cell]] = []
    for price, (item, unit) in _ITEMS.items():
        each = getattr(scenario.cost, price, 0.0)
        quantity = getattr(equipment, PRICED[price][1]) if price in PRICED else float(each > 0)
        if price == "per_vehicle":  # The fleet's section says what they are.
            item = capital(spoken(system.keys.fleet.partition(".")[0]))
        if quantity and (each or price != "per_tier"):
            is_generic = is_placeholder(candidate, f"cost.{price}")
            amount = Amount(round(quantity * each), is_marked=is_generic)
            priced: list[Cell] = [exact(round(each, 2), is_generic), amount] if each else ["", ""]
            rows.append([item, exact(round(quantity, 2)), unit, *priced])
    total = number(float(candidate.metrics.get("investment", 0)))
    rows.append([TOTAL, "", "", "", total._replace(is_marked=is_marked(candidate, "investment"))])
    title = f"Bill of quantities for {study.name(candidate.option)} ({study.currency})"
    note = "These amounts are in full, so that they can be checked. All others have three digits."
    if any(row[3] == "" for row in rows[:-1]):
        note += " An item without a price of its own is not charged separately."
    return Grid(title, ["Item", "Quantity", "Unit", "Unit price", "Amount"], rows, note, [TOTAL])


def level_prices(study: Subject) -> Grid:
    """Returns the price at which each of the other designs would cost as much as the first."""
    best, *others = study.design.candidates
    rows: list[list[Cell]] = []
    for rival in (each for each in others if "investment" in each.metrics):
        gap = rival.metrics[study.objective].value - best.metrics[study.objective].value
        investment, parts = rival.metrics["investment"].value, rival.annual_cost_by_part
        in_step = investment  # This much of its cost falls in step with its price.
        if study.objective == "annual_cost":
            in_step = parts["capital"] + parts["maintenance"]
        level: list[Cell] = ["no price is enough", ""]
        if gap < in_step:
            marked = is_marked(best, study.objective)
            level = [cash(investment * (1 - gap / in_step), marked), share(gap / in_step, 1)]
        rows.append([study.heading(rival.option), study.cost(rival, "investment"), *level])
    header = ["", "Investment assumed", "It draws level at", "That is less by"]
    note = f"This holds if the design with {study.name(best.option)} costs what is assumed for it."
    return Grid(f"The offer with which another would win ({study.currency})", header, rows, note)


def savings(study: Subject) -> Grid | None:
    best, drivers = study.best, study.design.drivers
    if not drivers:
        return None
    whole, marked = best.metrics[study.objective].value, is_marked(best, study.objective)
    rows: list[list[Cell]] = []
    for driver in drivers:
        changed = {k: v for k, v in (driver.settings or {}).items() if best.settings.get(k) != v}
        then = capital(study.in_words(changed)) or "The same design"
        rows.append(
            [
                capital(driver.what),
                cash(driver.saving, marked),
                share(driver.saving / whole, 1),
                then,
            ]
        )
    when = " a year" if study.objective == "annual_cost" else ""
    header = ["Change", f"Saves ({study.currency}{when})", "Share", "It would then have"]
    note = (
        f"Today it has {study.in_words(best.settings)}. These designs rest on fewer runs, so run"
        " the study again before you count on a saving."
    )
    return Grid(f"What asking less would save with {study.name(best.option)}", header, rows, note)
