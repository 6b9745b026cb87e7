"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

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
    Path | None, typer.Option(metavar="FILE", help="Also save it, as .html, .xlsx, .csv or .json.")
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


def overrides_from(
    settings: list[str] | None, columns: list[str] | None = None, **demand: object
) -> dict[str, object]:
    from rackwise.scenario.reading import read_value

    pairs = pairs_from(settings, "--set", "rack.tiers=12")
    overrides = {key: read_value(text) for key, text in pairs.items()}
    if demand.get("orders") and "demand.rate" in overrides:
        raise InputError("--orders takes the place of demand.rate. To scale it, set demand.growth.")
    demand |= {f"columns.{role}": name for role, name in columns_from(columns).items()}
    return overrides | {f"demand.{key}": v for key, v in demand.items() if v is not None}


def columns_from(texts: list[str] | None) -> dict[str, str]:
    return {role.lower(): name for role, name in pairs_from(texts, "--column", "sku=Item").items()}


def pairs_from(texts: list[str] | None, option: str, example: str) -> dict[str, str]:
    pairs = {}
    for text in texts or []:
        key, _, value = text.partition("=")
        if not key.strip() or not value.strip():
            raise InputError(f"{option} {text} needs a name and a value, as in {option} {example}.")
        pairs[key.strip()] = value
    return pairs
