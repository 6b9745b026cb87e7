"""Any answer as a file, or as figures. Each format imports its libraries when it is asked for."""

from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from rackwise.results.design import Design
from rackwise.results.result import Result
from rackwise.results.schedule import Schedule
from rackwise.support.answer import Answer
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike, whole_file

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

ENDINGS = (".html", ".xlsx", ".csv", ".json", ".dxf")
NO_LAYOUT = (
    "a .dxf file holds the layout of one warehouse, so it is written for a design, an estimate, a"
    " simulation or a schedule. Choose .html, .xlsx, .csv or .json."
)


def check_ending(path: Path) -> str:
    if (ending := path.suffix.lower()) not in ENDINGS:
        raise InputError(
            f"{path}: a result is written as .html, .xlsx, .csv or .json, and a layout as .dxf."
            " Change the ending."
        )
    return ending


def save(answer: Answer, target: PathLike) -> None:
    ending = check_ending(Path(target))
    if ending == ".dxf" and not isinstance(answer, Design | Result | Schedule):
        raise InputError(f"{target}: {NO_LAYOUT}")
    with whole_file(Path(target)) as path:
        if ending == ".json":
            with path.open("w", encoding="utf-8", newline="") as file:
                file.writelines(chain(answer._json_parts(), "\n"))
        elif ending == ".html":
            from rackwise.report.choosing import page_of
            from rackwise.report.document import to_html

            path.write_text(to_html(page_of(answer)), encoding="utf-8")
        elif ending == ".dxf":
            from rackwise.report.hall.dxf import write_dxf

            write_dxf(answer, path)
        else:
            from rackwise.report.spreadsheets import write_csv, write_workbook

            (write_csv if ending == ".csv" else write_workbook)(answer, path)


def figures(answer: Answer) -> "dict[str, Figure]":
    from plotly.graph_objects import Figure

    from rackwise.report.choosing import page_of

    return {name: Figure(chart.titled()) for name, chart in page_of(answer).charts.items()}
