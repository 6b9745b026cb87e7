"""The report on an order file."""

import shlex

import numpy as np

from rackwise.orders.profile import Profile
from rackwise.report.charts import Chart, axis, bars, line
from rackwise.report.page import Card, Page, Source, present
from rackwise.support.tables import hour_label


def summary(profile: Profile) -> list[str]:
    hours, peak = profile.lines_per_hour, profile.peak_hours[0]
    fifth = min(profile.abc_curve, key=lambda row: abs(row["sku_share"] - 0.2))
    return [
        f"The file has {profile.lines:,} lines in {profile.orders:,} orders, for"
        f" {profile.skus:,} SKUs.",
        f"The busiest hour, from {hour_label(peak['hour'])}, has {peak['lines']:,} lines. The hours"
        f" with orders have {hours['mean']:,.0f} on average; 95% have at most {hours['p95']:,}.",
        f"The top {fifth['sku_share']:.0%} of SKUs have {fifth['line_share']:.0%} of the lines.",
    ]


def page(profile: Profile) -> Page:
    top = [(row["sku"], row["lines"], f"{row['lines']:,}") for row in profile.top_skus]
    peaks = [(hour_label(r["hour"]), r["lines"], f"{r['lines']:,}") for r in profile.peak_hours]
    counts = {"Lines": profile.lines, "Orders": profile.orders, "SKUs": profile.skus}
    return Page(
        title=f"Order profile: {profile._arguments[0]}",
        verdict="plain",
        answer=summary(profile),
        source=Source(f"rackwise profile {shlex.join(profile._arguments)}"),
        warnings=profile.warnings,
        cards=[
            *(Card(name, f"{count:,}", "", "") for name, count in counts.items()),
            Card("Busiest hour", f"{profile.lines_per_hour['max']:,}", "", "lines"),
        ],
        charts=present(
            abc=_abc_curve(profile),
            top_skus=bars("The SKUs with the most lines", top, "Lines"),
            peak_hours=bars("The busiest hours", peaks, "Lines"),
        ),
        tables=profile._tables(),
        assumptions=[
            "Each line is one retrieval, whatever its quantity.",
            "Hours are those of the file's clock, so a peak that straddles two is split.",
        ],
    )


def _abc_curve(profile: Profile) -> Chart:
    covered = np.concatenate([[0], profile.to_frame()["lines"].cum_sum().to_numpy()])
    counts = np.unique((np.linspace(0, 1, 200) ** 2 * profile.skus).round().astype(int))
    x, y = 100 * counts / profile.skus, 100 * covered[counts] / profile.lines
    series = [line(0, "This file", x.round(2).tolist(), y.round(2).tolist())]
    series.append(line(1, "All SKUs alike", [0, 100], [0, 100]))
    return Chart("ABC curve", series, axis("SKUs, most demanded first (%)"), axis("Lines (%)"))
