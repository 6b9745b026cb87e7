"""The report on an order file."""

import shlex

import numpy as np

from rackwise.orders.patterns import dominance
from rackwise.orders.profile import Profile
from rackwise.report.charts import COLOURS, SHADES, Chart, axis, bars, line, named_axis
from rackwise.report.page import Card, Page, Source, present
from rackwise.support.tables import hour_label, number


def summary(profile: Profile) -> list[str]:
    hours, peak = profile.lines_per_hour, profile.peak_hours[0]
    fifth = min(profile.abc_curve, key=lambda row: abs(row["sku_share"] - 0.2))
    sentences = [
        f"The file has {profile.lines:,} lines in {profile.orders:,} orders, for"
        f" {profile.skus:,} SKUs.",
        f"The busiest hour, from {hour_label(peak['hour'])}, has {peak['lines']:,} lines. The hours"
        f" with orders have {hours['mean']:,.0f} on average; 95% have at most {hours['p95']:,}.",
        dominance(profile.peak_orders, peak["lines"]),
        f"The top {fifth['sku_share']:.0%} of SKUs have {fifth['line_share']:.0%} of the lines.",
    ]
    return [sentence for sentence in sentences if sentence]


def page(profile: Profile) -> Page:
    top = [(row["sku"], row["lines"], f"{row['lines']:,}") for row in profile.top_skus]
    peaks = [(hour_label(r["hour"]), r["lines"], f"{r['lines']:,}") for r in profile.peak_hours]
    counts = {"Lines": profile.lines, "Orders": profile.orders, "SKUs": profile.skus}
    cards = [Card(name, f"{count:,}", "", "") for name, count in counts.items()]
    cards.append(Card("Busiest hour", f"{profile.lines_per_hour['max']:,}", "", "lines"))
    if "order" in profile.columns:
        share = profile.single_line_orders["share"]
        cards.append(Card("Single-line orders", f"{share:.0%}", "", "of all orders"))
    if units := profile.units_per_line:
        mean = f"median; the mean is {units['mean']:,.1f}"
        cards.append(Card("Units per line", number(units["median"]), "", mean))
    return Page(
        title=f"Order profile: {profile._arguments[0]}",
        verdict="plain",
        answer=summary(profile),
        source=Source(f"rackwise profile {shlex.join(profile._arguments)}"),
        warnings=profile.warnings,
        cards=cards,
        charts=present(
            abc=_abc_curve(profile),
            top_skus=bars("The SKUs with the most lines", top, "Lines"),
            peak_hours=bars("The busiest hours", peaks, "Lines"),
            peak_orders=_peak_orders(profile),
            by_hour=_hours_of_the_day(profile),
            by_weekday=_weekdays(profile),
            by_weekday_and_hour=_week(profile),
        ),
        tables=profile._tables(),
        assumptions=[
            "Each line is one retrieval, whatever its quantity.",
            "Hours are those of the file's clock, so a peak that straddles two is split.",
            "An order counts in the hour of its first line.",
        ],
    )


def _abc_curve(profile: Profile) -> Chart:
    covered = np.concatenate([[0], profile.to_frame()["lines"].cum_sum().to_numpy()])
    counts = np.unique((np.linspace(0, 1, 200) ** 2 * profile.skus).round().astype(int))
    x, y = 100 * counts / profile.skus, 100 * covered[counts] / profile.lines
    series = [line(0, "This file", x.round(2).tolist(), y.round(2).tolist())]
    series.append(line(1, "All SKUs alike", [0, 100], [0, 100]))
    return Chart("ABC curve", series, axis("SKUs, most demanded first (%)"), axis("Lines (%)"))


def _peak_orders(profile: Profile) -> Chart | None:
    rows = [
        (row["order"] or "no number", row["lines"], f"{row['lines']:,} ({row['share']:.0%})")
        for row in profile.peak_orders
    ]
    return bars("The largest orders of the busiest hour", rows, "Lines") if rows else None


def _hours_of_the_day(profile: Profile) -> Chart | None:
    if not profile.by_hour:
        return None
    series = {
        "type": "bar",
        "x": [row["hour"] for row in profile.by_hour],
        "y": [row["lines"] for row in profile.by_hour],
        "hovertext": [f"{r['lines']:,} lines, {r['orders']:,} orders" for r in profile.by_hour],
        "hoverinfo": "x+text",
        "marker": {"color": COLOURS[0]},
    }
    return Chart("Lines by hour of the day", [series], _hour_axis(), axis("Lines, all days"))


def _weekdays(profile: Profile) -> Chart | None:
    if len(profile.by_weekday) < 2:
        return None
    means = {row["weekday"]: row["lines"] / row["days"] for row in profile.by_weekday}
    rows = [(weekday, mean, f"{mean:,.0f}") for weekday, mean in means.items()]
    return bars("Lines by weekday", rows, "Mean lines on a day with orders")


def _week(profile: Profile) -> Chart | None:
    days = {row["weekday"]: row["days"] for row in profile.by_weekday}
    if len(days) < 2 or not profile.by_weekday_and_hour:
        return None
    orders = {(row["weekday"], row["hour"]): row["orders"] for row in profile.by_weekday_and_hour}
    series = {
        "type": "heatmap",
        "z": [
            [round(orders.get((weekday, hour), 0) / count, 1) for hour in range(24)]
            for weekday, count in days.items()
        ],
        "colorscale": SHADES,
        "colorbar": {"thickness": 12},
        "hovertemplate": "%{z} orders from %{x}:00<extra></extra>",
        "xgap": 1,
        "ygap": 1,
    }
    note = "The mean number of orders, over the days that have any."
    return Chart("Orders by weekday and hour", [series], _hour_axis(), named_axis(list(days)), note)


def _hour_axis() -> dict[str, object]:
    return axis("Hour of the day", range=[-0.5, 23.5], dtick=2, showgrid=False, zeroline=False)
