"""The options that several commands share, alone and in groups."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from rackwise.support.errors import InputError

Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting, as in rack.tiers=12."),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=NAME",
        help="Name or number the column for a role, or several as in sku=A+B. An order file has"
        " order, sku, time, date, elapsed, quantity and due.",
    ),
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN=A,B", help="Read only these rows; COLUMN!=A leaves rows out."),
]
Picks = Annotated[
    str | None,
    typer.Option(metavar="SIGN", help="positive or negative: the quantities that are picks."),
]
Join = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A file with the time and the status of each order."),
]
DateOrder = Annotated[
    str | None, typer.Option(metavar="ORDER", help="day-first, month-first or year-first.")
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The table's encoding, such as cp1250.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Out = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Also save it, as .html, .xlsx, .csv or .json; or its layout as .dxf."
    ),
]
Orders = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="An order file or folder, in place of the rate; or several."),
]
Plugin = Annotated[
    list[Path] | None, typer.Option(metavar="FILE.py", help="Load your own policies.")
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Processes; all cores by default.")
]
Store = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Keep each finished run there, and resume from it."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster of that scheduler.")
]
Published = Annotated[
    bool, typer.Option("--published", help="Use the paper's model in place of our own.")
]


@dataclass(frozen=True)
class TableReading:
    """How a table is read."""

    column: Column = None
    date_order: DateOrder = None
    sheet: Sheet = None
    encoding: Encoding = None

    @property
    def columns(self) -> dict[str, str]:
        pairs = pairs_from(self.column, "--column", "sku=Item")
        return {role.lower(): name for role, name in pairs.items()}

    def keywords(self) -> dict[str, Any]:
        """Returns the options that were given, but for the columns, by their names in Python."""
        return {k: v for k, v in vars(self).items() if v is not None and k != "column"}


@dataclass(frozen=True)
class OrderReading(TableReading):
    """How an order file is read."""

    where: Where = None
    picks: Picks = None
    join: Join = None

    def overrides(self) -> dict[str, object]:
        """Returns the options that were given, as keys of a scenario."""
        columns = {f"columns.{role}": name for role, name in self.columns.items()}
        return {f"demand.{key}": value for key, value in (self.keywords() | columns).items()}


@dataclass(frozen=True)
class Execution:
    """Where the runs of a study are made and kept."""

    jobs: Jobs = None
    store: Store = None
    scheduler: Scheduler = None


@dataclass(frozen=True)
class Output:
    """What becomes of the answer."""

    as_json: Json = False
    out: Out = None


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Returns the command as Typer needs it, with the options of each group in the group's place.

    A group is a parameter whose type is a dataclass. The command still gets it as one object.
    """
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in own.items() if is_dataclass(each.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def spread(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{member: given.pop(member) for member in members[name]})
        command(**given)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, each in own.items()
        for parameter in (members[name].values() if name in groups else [each])
    ]
    vars(spread)["__signature__"] = inspect.Signature(parameters)
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spread


def overrides_from(settings: list[str] | None) -> dict[str, object]:
    """Returns the dotted keys and the values that were typed as KEY=VALUE."""
    from rackwise.scenario.reading import read_value

    pairs = pairs_from(settings, "--set", "rack.tiers=12")
    return {key: read_value(text) for key, text in pairs.items()}


def pairs_from(texts: list[str] | None, option: str, example: str) -> dict[str, str]:
    pairs = {}
    for text in texts or []:
        key, _, value = text.partition("=")
        if not key.strip() or not value.strip():
            raise InputError(f"{option} {text} needs a name and a value, as in {option} {example}.")
        pairs[key.strip()] = value
    return pairs
