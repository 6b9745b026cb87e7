"""Answers as workbooks and CSV files. Numbers stay numbers, and text stays text."""

import io
import math
import tempfile
import traceback
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from rackwise.orders.profile import Profile
from rackwise.report.cells import Styles, literal
from rackwise.report.page import shown_settings
from rackwise.results.calibration import Calibration
from rackwise.results.design import Design
from rackwise.results.result import Result, capacity_meaning, capacity_note, metrics_frame
from rackwise.results.schedule import Schedule
from rackwise.results.sweep import Sweep
from rackwise.results.warehouse_design import WarehouseDesign
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import as_toml, flatten, settings_of
from rackwise.support.answer import Answer
from rackwise.support.csv_files import write_safe_csv

_MOST_ROWS = 1_048_575  # below the heading of a sheet
_DERIVED = (".half_width", ".difference", ".difference_half_width")
_SECONDS = dict.fromkeys(
    ("start", "end", "release", "due", "lateness", "retrieval_time", "line_time"), "s"
) | dict.fromkeys(("measured", "modelled", "median_error"), "s")
_METRES = {f"{axis}{end}": "m" for axis in "xyz" for end in "01"}


class Sheet(NamedTuple):
    name: str
    rows: pl.DataFrame | Sequence[Sequence[Any]]  # the first of a list is the heading
    units: Mapping[str, str] = {}


def write_csv(answer: Answer, path: Path) -> None:
    """A column's unit stands in a column of its own, so that the names stay those of the frame."""
    frame, units = answer.to_frame(), _units(answer)
    frame = frame.with_columns(
        pl.lit(units[name]).alias(f"{name}.unit") for name in frame.columns if units.get(name)
    )
    write_safe_csv(frame, path)


def write_workbook(answer: Answer, path: Path) -> None:
    """The sheets are gathered beside the file, so that only its disk needs to have room."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    # XlsxWriter leaves an archive open when a write fails, which is harmless only in memory.
    archive = io.BytesIO()
    with tempfile.TemporaryDirectory(
        ".part", ".rackwise-", path.parent, ignore_cleanup_errors=True
    ) as folder:
        # A study is small, and its charts carry their values only if its cells are kept.
        options = {"constant_memory": not isinstance(answer, WarehouseDesign), "tmpdir": folder}
        book = xlsxwriter.Workbook(archive, options)
        _add_sheets(book, answer)
        try:
            book.close()
        except FileCreateError as error:
            # This closes the archive now. The garbage collector might close its buffer first.
            traceback.clear_frames(error.args[0].__traceback__)
            raise error.args[0] from None
    path.write_bytes(archive.getbuffer())


def _add_sheets(book: Any, answer: Answer) -> None:
    styles = Styles(book)
    if isinstance(answer, WarehouseDesign):
        from rackwise.report.study.workbook import add_study

        add_study(book, answer)
    for name, rows, units in _sheets(answer):
        is_frame = isinstance(rows, pl.DataFrame)
        heading = rows.columns if isinstance(rows, pl.DataFrame) else rows[0]
        heading = [_with_unit(column, units) for column in heading]
        body = rows if is_frame else rows[1:]
        for part, start in enumerate(range(0, max(1, len(body)), _MOST_ROWS)):
            sheet = book.add_worksheet(f"{name} {part + 1}" if part else name)
            _fill(sheet, heading, body[start : start + _MOST_ROWS], styles)


def _with_unit(column: str, units: Mapping[str, str]) -> str:
    base = next((column.removesuffix(end) for end in _DERIVED if column.endswith(end)), column)
    return f"{column} ({units[base]})" if units.get(base) else column


def _fill(sheet: Any, heading: Sequence[str], rows: Any, styles: Styles) -> None:
    widths = [len(text) for text in heading]
    for column, text in enumerate(heading):
        sheet.write_string(0, column, text, styles.of(bold=True, bottom=1))
    for row, cells in enumerate(rows.iter_rows() if isinstance(rows, pl.DataFrame) else rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif isinstance(cell, int | float):
                if math.isfinite(cell):
                    sheet.write_number(row, column, cell, styles.for_number(cell))
            elif cell is not None:
                text = cell if isinstance(cell, str) else as_toml(cell)
                sheet.write_string(row, column, literal(text))
                widths[column] = max(widths[column], len(text))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(max(width, 10) + 2, 100))
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _units(answer: Answer) -> dict[str, str]:
    """Of the columns of its frame."""
    if isinstance(answer, Sweep):
        return _key_units(answer.scenario) | dict(answer.points.units)
    units: dict[str, str] = {}
    for candidate in answer.candidates if isinstance(answer, Design) else ():
        units |= _key_units(candidate.scenario)
        units |= {name: metric.unit for name, metric in candidate.metrics.items()}
        for run in ("simulated", "future_simulated"):
            units |= {f"{run}.{name}": m.unit for name, m in getattr(candidate, run).items()}
    return units


def _key_units(scenario: Scenario) -> dict[str, str]:
    return {key: found.unit for key, found in settings_of(type(scenario)).items()}


def _sheets(answer: Answer) -> Iterator[Sheet]:
    match answer:
        case Result():
            yield Sheet("Figures", answer.to_frame())
            if answer.estimate:
                yield Sheet("Estimate", answer.estimate.to_frame())
            yield from _listed(Hours=answer.hourly, Day=answer.daily)
            if answer.worst_hour:
                yield from _worst_hour(answer.worst_hour)
        case Schedule():
            yield Sheet("Figures", metrics_frame(answer.metrics))
            yield from _listed(Tasks=answer.tasks)
            yield Sheet("Steps", answer.to_frame(), _SECONDS | _METRES)
        case Sweep():
            yield Sheet("Points", answer.to_frame(), _units(answer))
        case Design():
            yield _candidates(answer)
            if not isinstance(answer, WarehouseDesign):  # Its own sheets say these in words.
                data = answer.to_dict()
                yield from _listed(Options=data["options"], Firmness=data["firmness"])
            brief = dict(answer.brief)
            options = {f"option{at}": each for at, each in enumerate(brief.pop("options"), 1)}
            values = shown_settings(brief | options)
            yield Sheet("Brief", [("key", "value"), *values.items()])
        case Calibration():
            yield Sheet("Values", answer.to_frame())
            yield from _listed(Check=answer.check, Devices=answer.devices)
            yield Sheet("Log", [("figure", "value"), *answer.log.items()])
            yield Sheet("Commands", answer._commands, _SECONDS)
        case Profile():
            names = ("lines", "orders", "skus", "skipped", "first", "last", "inbound", "units")
            yield Sheet("File", [("figure", "value"), *((n, getattr(answer, n)) for n in names)])
            yield Sheet("SKUs", answer.to_frame())
            yield from _listed(
                Sizes=answer.order_sizes, ABC=answer.abc_curve, Peaks=answer.peak_hours
            )
            yield from _listed(
                Weekdays=answer.by_weekday,
                Hours=answer.by_hour,
                Week=answer.by_weekday_and_hour,
                Largest=answer.peak_orders,
            )
        case _:
            yield Sheet("Comparisons", answer.to_frame())
    if isinstance(answer, Result | Schedule | Sweep | Calibration):
        units, values = _key_units(answer.scenario), shown_settings(answer.scenario.to_dict())
        rows = [(key, value, units.get(key) or None) for key, value in values.items()]
        yield Sheet("Scenario", [("key", "value", "unit"), *rows])
    if note := _capacity_note(answer):
        yield Sheet("Notes", [("note",), (note,)])
    if answer.warnings:
        yield Sheet("Warnings", [("warning",), *((text,) for text in answer.warnings)])


def _worst_hour(hour: Mapping[str, Any]) -> Iterator[Sheet]:
    facts = flatten({name: value for name, value in hour.items() if name != "trials"})
    rows = [(k, v, "s" if k.endswith(("time", "_wait")) else None) for k, v in facts.items()]
    yield Sheet("Worst hour", [("figure", "value", "unit"), *rows])
    yield from _listed(Trials=hour.get("trials", ()))


def _capacity_note(answer: Answer) -> str | None:
    if isinstance(answer, Sweep) and {"capacity", "throughput"} <= answer.points.units.keys():
        return capacity_meaning()
    return capacity_note(answer) if isinstance(answer, Result) else None


def _candidates(design: Design) -> Sheet:
    """Estimates stand beside simulated figures here, so each heading says which it holds."""
    labelled = {name: f"estimated.{name}" for name in design._estimated_names()}
    units = {labelled.get(name, name): unit for name, unit in _units(design).items()}
    frame = design.to_frame().rename(labelled).drop("method", strict=False)
    if isinstance(design, WarehouseDesign):  # Its JSON has all the digits.
        floats = pl.col(pl.Float64)
        whole = pl.when(floats.abs() >= 1000).then(floats.round())
        frame = frame.with_columns(whole.otherwise(floats.round_sig_figs(4)))
    return Sheet("Candidates", frame, units)


def _listed(**tables: Sequence[Mapping[str, Any]]) -> Iterator[Sheet]:
    for name, rows in tables.items():
        if rows:
            yield Sheet(name, [list(rows[0]), *(list(row.values()) for row in rows)], _SECONDS)
