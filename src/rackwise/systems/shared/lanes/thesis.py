"""Azadeh's printed figures, and how a table of them is held against ours."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import Any

from rackwise.results.validation import Comparison
from rackwise.scenario.base import Scenario
from rackwise.systems.parts import Studies


def printed_figures() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("azadeh_2021.toml").read_text("utf-8"))


def worst(cells: Sequence[Comparison]) -> Comparison:
    return max(cells, key=lambda cell: abs(cell.error))


def fleet_tables(
    studies: Studies, base: Scenario, fleet_key: str, tables: Sequence[Mapping[str, Any]]
) -> Iterator[Comparison]:
    """Compares the thesis's tables of fleets with our figures.

    Each row of such a table is one size of rack with 1 to 15 vehicles. Its worst is shown.
    """
    for table in tables:
        for row in table["rows"]:
            rates, costs = [], []
            cells = zip(row["columns"], row["throughput"], row["cost"], strict=True)
            for fleet, (columns, rate, cost) in enumerate(cells, 1):
                if row["places"] % columns:  # the cost is misprinted, and tells no layout
                    continue
                rack = {"tiers": row["places"] // columns, "columns": columns}
                ours = studies.estimate(
                    base.replace({"rack": rack, fleet_key: fleet, **table["set"]})
                )
                case = f"{rack['tiers']} x {columns}, fleet of {fleet}"
                title, tolerance = f"{table['title']}: the worst of each size", table["tolerance"]
                rates.append(
                    Comparison(title, case, "throughput", rate, ours["throughput"], tolerance)
                )
                costs.append(
                    Comparison(title, case, "annual_cost", cost, ours["annual_cost"], 0.01, False)
                )
            yield from map(worst, (rates, costs))
