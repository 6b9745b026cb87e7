"""Any answer as a file, or as figures. Each format imports its libraries when it is asked for."""

from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from rackwise.support.answer import Answer
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike, whole_file

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

ENDINGS = (".html", ".xlsx", ".csv", ".json")


def check_ending(path: Path) -> str:
    if (ending := path.suffix.lower()) not in ENDINGS:
        raise InputError(
            f"{path}: a result is written as .html, .xlsx, .csv or .json. Change the ending."
        )
    return ending


def save(answer: Answer, target: PathLike) -> None:
    ending = check_ending(Path(target))
    with whole_file(Path(target)) as path:
        if ending == ".json":
            with path.open("w", encoding="utf-8", newline="") as file:
                file.writelines(chain(answer._json_parts(), "\n"))
        elif ending == ".html":
            from rackwise.report.document import to_html
            from rackwise.report.pages.choosing import page_of

            path.write_text(to_html(page_of(answer)), encoding="utf-8")
        else:
            from rackwise.report.spreadsheets import write_csv, write_workbook

            (write_csv if ending == ".csv" else write_workbook)(answer, path)


def figures(answer: Answer) -> "dict[str, Figure]":
    from plotly.graph_objects import Figure

    from rackwise.report.pages.choosing import page_of

    return {name: Figure(chart.titled()) for name, chart in page_of(answer).charts.items()}
