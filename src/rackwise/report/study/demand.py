"""What was asked for: the orders, the stock, the hall and the hours."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from rackwise.orders.profile import Profile
from rackwise.report.pages.profile import summary
from rackwise.report.study.grids import Cell, Grid, exact_share, number, share
from rackwise.report.study.subject import Subject
from rackwise.report.words import capital
from rackwise.results.warehouse_design import listed
from rackwise.scenario.shifts import DAYS
from rackwise.support.durations import duration


def on_the_orders(study: Subject) -> list[str]:
    needs, profile = study.needs, study.backing.profile
    if "orders" not in needs:
        what = "pallets in and as many out" if needs.get("load") == "pallet" else "order lines"
        is_round_the_clock = study.brief.get("shifts", {}).get("arrivals") == "any-time"
        when = " and round the clock, also on free days" if is_round_the_clock else ""
        return [
            f"There is no order file. The designs are sized for {needs['rate']:,g} {what} in each"
            f" working hour, which come at random{when}."
        ]
    growth = needs.get("growth", 1)
    grown = "The designs are sized for these orders as they are."
    if growth != 1:
        grown = (
            f"The designs are sized for {growth:g} times these orders. To that end, each run"
            f" {'repeats' if growth > 1 else 'leaves out'} orders that it draws at random."
        )
    if profile is None:
        return [f"The orders are those of {PurePath(needs['orders']).name}.", grown]
    names = [PurePath(name).name for name in profile.files or [needs["orders"]]]
    files = listed(names if len(names) <= 3 else [*names[:2], f"{len(names) - 2:,} more files"])
    first, last = profile.first[:10], profile.last[:10]
    period = f"from {first} to {last}" if first != last else f"of {first}"
    source = f"The orders are those in {files}{f', {period}' if profile.by_weekday else ''}."
    text = " ".join(summary(profile))
    if not profile.by_weekday:  # The file has no dates, and the one that it was given is made up.
        text = text.replace(f"{first} ", "")
    return [f"{source} {text}", grown]


def order_sizes(profile: Profile) -> Grid | None:
    def sizes(row: Mapping[str, Any]) -> str:
        if row["to"] is None:
            return f"{row['from']} lines or more"
        if row["from"] == row["to"]:
            return f"{row['from']} {'line' if row['from'] == 1 else 'lines'}"
        return f"{row['from']} to {row['to']} lines"

    if "order" not in profile.columns:
        return None
    rows: list[list[Cell]] = [
        [sizes(row), number(row["orders"]), share(row["share"])] for row in profile.order_sizes
    ]
    return Grid("Orders by size", ["Size", "Orders", "Share"], rows)


def lines_by_hour(profile: Profile) -> Grid | None:
    hours = [row["hour"] for row in profile.by_hour if row["lines"]]
    lines = {row["hour"]: row["lines"] for row in profile.by_hour}
    rows: list[list[Cell]] = [
        [f"{hour:02}:00", number(lines.get(hour, 0))]
        for hour in range(min(hours, default=0), max(hours, default=-1) + 1)
    ]
    note = "These are the lines of the whole file, before any growth."
    return Grid("When lines are ordered", ["Hour from", "Lines"], rows, note) if rows else None


def what_was_asked(study: Subject) -> Grid:
    return Grid("What was asked for", [], [list(pair) for pair in _needs(study)])


def _needs(study: Subject) -> Iterator[tuple[Cell, Cell]]:
    needs, site = study.needs, study.brief.get("site", {})
    shifts = study.brief.get("shifts", {})
    loads = f"{needs['load']}s" if "load" in needs else "loads"
    yield (
        "Stock",
        f"{needs['loads']:,} {loads}" if "loads" in needs else f"{needs['slots']:,} slots",
    )
    words = {"length": "long", "width": "wide", "height": "high"}
    sizes = [f"{site[size]:,g} m {word}" for size, word in words.items() if size in site]
    yield "Hall", listed(sizes) or "No limit"
    yield "Working days", _days(shifts.get("days") or DAYS)
    periods = [each.replace("-", " to ") for each in shifts.get("working", ())]
    yield "Working hours", listed(periods) or "Round the clock"
    for at, cut_off in enumerate(shifts.get("cut_offs", ()), 1):
        days = cut_off.get("days_later") or 0
        later = f", {days} working {'day' if days == 1 else 'days'} later" if days else ""
        when = f"Ordered by {cut_off['ordered_by']}, ready by {cut_off['ready_by']}{later}"
        yield f"Cut-off {at}", when
    scenario = study.best.scenario if study.design.candidates else study.backing.nearest
    if scenario is not None and scenario.has_due_times:
        yield (
            "On time",
            f"{exact_share(needs.get('on_time', scenario.demand.on_time))} of the orders",
        )
    if limit := needs.get("cycle_time"):
        yield "Mean cycle time", f"At most {duration(limit)}"
    if growth := needs.get("yearly_growth"):
        yield "Growth", f"{exact_share(growth)} more orders each year"


def _days(days: list[str] | tuple[str, ...]) -> str:
    numbers = [DAYS.index(day) for day in days]
    if len(numbers) == len(DAYS):
        return "Every day"
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{capital(days[0])} to {capital(days[-1])}"
    return listed(list(map(capital, days)))
