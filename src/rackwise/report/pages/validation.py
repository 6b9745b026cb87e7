"""The report on the papers' tables."""

from rackwise.report.charts import bars
from rackwise.report.page import Page, Source
from rackwise.results.validation import Validation


def page(validation: Validation) -> Page:
    cells = [cell for cells in validation.comparisons.values() for cell in cells]
    passed, systems = sum(cell.passed for cell in cells), list(validation.comparisons)
    rows = []
    for system, own in validation.comparisons.items():
        worst = max((abs(c.error) / c.tolerance for c in own if c.tolerance), default=0.0)
        rows.append((system, 100 * worst, f"{worst:.0%}"))
    *tables, summary = validation._tables()
    return Page(
        title="Validation",
        verdict="yes" if validation.passed else "no",
        answer=[f"{passed:,} of {len(cells):,} published figures are met within their tolerance."],
        source=Source(f"rackwise validate {systems[0] if len(systems) == 1 else ''}".strip()),
        advice=[summary],
        charts={
            "errors": bars("The largest error of each system", rows, "Share of its tolerance (%)")
        },
        tables=tables,
        assumptions=[
            "Estimates use each paper's own model, as its tables were computed.",
            "No model has been compared with measurements from a real warehouse.",
        ],
    )
