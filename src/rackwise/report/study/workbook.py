"""The study's tables as sheets with charts. They hold the same rounded figures as its page."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from rackwise.report.cells import Styles, literal
from rackwise.report.charts import COLOURS
from rackwise.report.study import answer, assumptions, comparison, costs, day, demand
from rackwise.report.study.grids import MARK, PLACEHOLDERS, Amount, Cell, Grid
from rackwise.report.study.subject import Subject
from rackwise.results.warehouse_design import WarehouseDesign
from rackwise.support.version import VERSION

_LINE, _CHART_ROWS = 15, 17  # points in a row of text, and the rows that a chart covers
_TITLE = {"bold": True, "font_size": 13, "font_color": "#0d3b66"}
_HEADER = {"bold": True, "bg_color": "#0d3b66", "font_color": "white"}


class _Sheet:
    """A sheet of paragraphs, tables and charts, which is filled from the top down."""

    def __init__(self, book: Any, name: str, widths: Sequence[int]) -> None:
        self._book, self._styles, self._widths = book, Styles(book), widths
        self._sheet, self._row = book.add_worksheet(name), 0
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, width)
        self._sheet.hide_gridlines(2)
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(1, 0)

    def text(self, text: str, **style: Any) -> None:
        """Adds a paragraph across all columns."""
        size = style.get("font_size", 11) / 11
        self._sheet.set_row(self._row, _LINE * size * _lines(text, sum(self._widths) / size) + 2)
        shown = self._styles.of(text_wrap=True, valign="top", **style)
        self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, "", shown)
        self._sheet.write_string(self._row, 0, literal(text), shown)
        self._row += 1

    def skip(self, rows: int = 1) -> None:
        self._row += rows

    def row(self, cells: Sequence[Cell], right: Iterable[int] = (), **style: Any) -> None:
        """Adds a row. If it has two cells, a text in the second runs on to the sheet's edge."""
        widths, style = list(self._widths), style | {"valign": "top", "text_wrap": True}
        runs_on = len(cells) == 2 < len(widths) and isinstance(cells[1], str) and not right
        widths[1] = sum(widths[1:]) if runs_on else widths[1]
        lines = max(_lines(str(cell), width) for cell, width in zip(cells, widths, strict=False))
        self._sheet.set_row(self._row, _LINE * lines + 1)
        if runs_on:
            self._sheet.merge_range(
                self._row, 1, self._row, len(widths) - 1, "", self._styles.of(**style)
            )
        for column, cell in enumerate(cells):
            if isinstance(cell, Amount):
                shown = self._styles.of(num_format=cell.number_format, **style)
                self._sheet.write_number(self._row, column, cell.value, shown)
            else:
                side = (
                    {"align": "right"}
                    if column in right
                    else {"align": "left", "indent": int(column > 0)}
                )
                self._sheet.write_string(
                    self._row, column, literal(cell), self._styles.of(**style, **side)
                )
        self._row += 1

    def table(self, grid: Grid | None) -> int:
        """Adds a table, and returns the row of its title."""
        top = self._row
        if grid is None or not grid.rows:
            return top
        self.text(grid.title, **_TITLE)
        right = [at for at in range(len(grid.rows[0])) if grid.is_numeric(at)]
        if grid.header:
            self.row(grid.header, right, **_HEADER)
        for cells in grid.rows:
            self.row(cells, right, bold=cells[0] in grid.totals, bottom=1, bottom_color="#d5dbe1")
        for note in grid.notes:
            self.text(note, font_color="#55616d", font_size=9)
        self.skip()
        return top

    def by_rows(self, grid: Grid, rows: Iterable[int], title: str = "") -> None:
        """Adds a table and its chart, with a bar for each column, made up of these rows."""
        top, name, last = self.table(grid), self._sheet.name, len(grid.header) - 1
        series = [
            ([name, at, 0], [name, top + 1, 1, top + 1, last], [name, at, 1, at, last])
            for at in (top + 2 + row for row in rows)
        ]
        self._chart({"type": "bar", "subtype": "stacked"}, title or grid.title, series)

    def by_columns(self, grid: Grid, names: Sequence[str], is_stacked: bool = True) -> None:
        """Adds a table and its chart, with a column for each row, made up of the named cells."""
        top, name = self.table(grid), self._sheet.name
        first, last = top + 2, top + 1 + len(grid.rows)
        series = [
            ([name, top + 1, at], [name, first, 0, last, 0], [name, first, at, last, at])
            for at in map(grid.header.index, names)
        ]
        self._chart(
            {"type": "column"} | ({"subtype": "stacked"} if is_stacked else {}), grid.title, series
        )

    def _chart(self, kind: dict[str, str], title: str, series: Sequence[Sequence[Any]]) -> None:
        chart = self._book.add_chart(kind)
        for at, (name, categories, values) in enumerate(series):
            look = {"fill": {"color": COLOURS[at % len(COLOURS)]}, "gap": 60}
            chart.add_series({"name": name, "categories": categories, "values": values} | look)
        # XlsxWriter takes a title with an exclamation mark for a reference to a cell.
        chart.set_title({"name": title.replace("!", "."), "name_font": {"size": 11}})
        chart.set_legend({"position": "bottom", "none": len(series) == 1})
        amounts = {
            "num_format": "#,##0",
            "major_gridlines": {"visible": True, "line": {"color": "#e3e7eb"}},
        }
        if kind["type"] == "bar":
            chart.set_y_axis({"reverse": True})
            chart.set_x_axis(amounts | {"min": 0, "label_position": "high"})
        else:
            chart.set_y_axis(amounts)
        chart.set_size({"width": min(760, 7 * sum(self._widths)), "height": 20 * (_CHART_ROWS - 1)})
        self._sheet.insert_chart(self._row, 0, chart)
        self.skip(_CHART_ROWS)


def _lines(text: str, width: float) -> int:
    return max(1, math.ceil(len(text) / max(1, width - 2)))


def add_study(book: Any, design: WarehouseDesign) -> None:
    study = Subject(design)
    _summary(_Sheet(book, "Summary", (28, 16, 64)), study)
    if design.candidates:
        across = (36, *[17] * max(3, len(design.candidates)))
        _technologies(_Sheet(book, "Technologies", across), study)
        _costs(_Sheet(book, "Costs", across), study)
        if years := costs.years(study):
            sheet = _Sheet(book, "Years", (10, 10, 44, 15, 15, 15))
            sheet.by_columns(years, ["Running cost", "Purchases"])
        sheet = _Sheet(book, "Bill of quantities", (38, 12, 10, 15, 15))
        for each in design.candidates:
            sheet.table(costs.bill_of_quantities(study, each))
    _orders(_Sheet(book, "Orders", (24, 16, 16, 36)), study)
    if recording := study.backing.recording:
        sheet = _Sheet(book, "Peak day", (20, 14, 14, 18, 28))
        sheet.text(" ".join(day.on_the_run(study, recording)))
        sheet.skip()
        sheet.table(day.deadlines(recording))
        sheet.by_columns(hours := day.hours(recording), hours.header[1:3], is_stacked=False)
    _changes(_Sheet(book, "What would change", (52, 20, 18, 36)), study)
    _assumptions(_Sheet(book, "Assumptions", (38, 12, 12, 30, 32)), study)


def _summary(sheet: _Sheet, study: Subject) -> None:
    sheet.text(study.title, **_TITLE | {"font_size": 18})
    sheet.text(answer.headline(study), bold=True, font_size=13)
    sheet.skip()
    if study.design.candidates:
        for label, figure, unit in answer.key_figures(study):
            sheet.row([label, figure, unit], [1], bold=True)
        sheet.skip()
    facts = answer.facts(study)
    for fact in facts:
        sheet.row(fact, bottom=1, bottom_color="#d5dbe1")
    if study.design.candidates and any(MARK in text for _, text in facts):
        sheet.text(PLACEHOLDERS, font_color="#55616d")
    sheet.skip()
    for warning in study.warnings:
        sheet.row(["Read with care", warning], bg_color="#fdf7e8")
    sheet.skip()
    made = f"Made with rackwise {VERSION}. The sheets from Candidates on are for engineers."
    sheet.text(made, font_color="#55616d", font_size=9)


def _technologies(sheet: _Sheet, study: Subject) -> None:
    sheet.by_rows(
        comparison.side_by_side(study), [0], comparison.cost_label(study, study.objective)
    )
    sheet.table(comparison.designs(study))
    sheet.table(comparison.without_a_design(study))


def _costs(sheet: _Sheet, study: Subject) -> None:
    for grid in filter(None, (costs.annual_costs(study), costs.investments(study))):
        sheet.by_rows(grid, range(max(1, len(grid.rows) - 1)))


def _orders(sheet: _Sheet, study: Subject) -> None:
    for text in demand.on_the_orders(study):
        sheet.text(text)
    sheet.skip()
    sheet.table(demand.what_was_asked(study))
    if profile := study.backing.profile:
        sheet.table(demand.order_sizes(profile))
        if hours := demand.lines_by_hour(profile):
            sheet.by_columns(hours, ["Lines"])


def _changes(sheet: _Sheet, study: Subject) -> None:
    if study.design.candidates:
        sheet.table(costs.level_prices(study))
        sheet.table(costs.savings(study))
    else:
        sheet.table(comparison.changes(study))
        sheet.table(comparison.without_a_design(study))


def _assumptions(sheet: _Sheet, study: Subject) -> None:
    for text in assumptions.sentences(study):
        sheet.text(text)
    sheet.skip()
    if study.design.candidates:
        sheet.table(assumptions.prices(study))
    sheet.table(assumptions.nearest_measures(study))
    for each in study.design.candidates:
        sheet.table(assumptions.machine_figures(study, each))
