"""The report on a brief for a whole warehouse."""

from collections.abc import Iterator, Mapping
from typing import Any

from rackwise.report.charts import COLOURS, INK, Chart, axis, fill, named_axis, plain
from rackwise.report.page import Card, Page, assumptions_of, present
from rackwise.report.pages.design import ForAClient, source_of
from rackwise.report.words import label
from rackwise.results.proposals import Proposal
from rackwise.results.warehouse_design import WarehouseDesign, chance, money
from rackwise.scenario.settings import as_toml
from rackwise.support.tables import Table

_ZONE_COLOURS = {"rack": 0, "workstation": 1, "goods-in": 5, "conveyor": 2, "spurs": 3}


def page(design: WarehouseDesign) -> Page:
    wording = ForAClient(design)
    common: dict[str, Any] = {
        "title": design.brief.get("project", {}).get("name") or "Design study",
        "answer": design._sentences(wording),
        "source": source_of(design),
        "warnings": design.warnings,
    }
    if not design.candidates:
        return Page(verdict="no", tables=design._details(wording), **common)
    best = design.candidates[0]
    return Page(
        verdict="yes" if best.verified and not design.toss_up else "plain",
        cards=list(_cards(best, design.currency)),
        charts=present(costs=_costs(design), plan=_plan(best, design.brief.get("site", {}))),
        tables=[*design._details(wording), _figures(best)],
        assumptions=[
            "Every technology has the same orders, workstations, shifts and cost basis.",
            f"For {best.option}: {' '.join(assumptions_of(best.scenario))}",
        ],
        **common,
    )


def _cards(best: Proposal, currency: str) -> Iterator[Card]:
    mark = ", at placeholder prices" if best.has_placeholder_prices else ""
    for name in ("investment", "annual_cost", "present_value"):
        if name in best.metrics:
            yield Card(f"{label(name)}{mark}", money(best.metrics[name].value), "", currency)
    if best.confidence is not None:
        yield Card("Confidence that it meets the needs", chance(best.confidence), "", "")


def _costs(design: WarehouseDesign) -> Chart:
    is_annual = design._objective == "annual_cost"
    costs = [
        c.annual_cost_by_part if is_annual else c.investment_by_part for c in design.candidates
    ]
    series = [
        {
            "type": "bar",
            "orientation": "h",
            "name": part,
            "x": [round(each[part]) for each in costs],
            "y": list(range(len(costs))),
            "marker": fill(at),
        }
        for at, part in enumerate(part for part in costs[0] if any(each[part] for each in costs))
    ]
    x = axis(plain(f"{label(design._objective)} ({design.currency})"))
    y = named_axis([each.option for each in design.candidates])
    return Chart("Costs by part", series, x, y, "", 90 + 34 * len(costs), {"barmode": "stack"})


def _plan(best: Proposal, site: Mapping[str, float]) -> Chart:
    """Returns the design's zones as seen from above, within the walls of its site."""
    layout = best.layout
    length, width = (site.get(name, layout[name]) for name in ("length", "width"))
    series = [_rectangle("site", 0, 0, length, width) | {"line": {"color": INK, "width": 2}}]
    named = set()
    for zone in layout["zones"]:
        kind = zone["name"].rstrip(" 0123456789")
        colour = COLOURS[_ZONE_COLOURS.get(kind.split()[0], 4)]
        style = {"fill": "toself", "fillcolor": colour, "line": {"color": "white", "width": 1}}
        outline = _rectangle(kind, *(zone[key] for key in ("x", "y", "length", "width")))
        series.append(outline | style | {"showlegend": kind not in named})
        named.add(kind)
    x, y = (
        axis("Length (m)", constrain="domain"),
        axis("Width (m)", scaleanchor="x", constrain="domain"),
    )
    return Chart(f"The layout with {best.option}", series, x, y, "", 420)


def _rectangle(name: str, x: float, y: float, length: float, width: float) -> dict[str, Any]:
    corners = {"x": [x, x + length, x + length, x, x], "y": [y, y, y + width, y + width, y]}
    return {"type": "scatter", "mode": "lines", "name": name, "hoverinfo": "name"} | corners


def _figures(best: Proposal) -> Table:
    rows = [
        [
            key,
            as_toml(figure["value"]),
            f"{figure['low']:,g} to {figure['high']:,g}" if figure["high"] else "",
            figure["source"],
        ]
        for key, figure in sorted(best.figures.items())
        if not key.startswith(("demand.", "shifts.", "stock.skus", "workstations.count"))
        or key == "demand.fill"
    ]
    header = ["Figure", "Value", "Range", "Source"]
    return Table(f"The figures for {best.option}", header, "lrrl", rows)
