"""The analytical columns of Azadeh's Tables 4.12 to 4.23, and the gain of section 4.6.2."""

import tomllib
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from rackwise.results.validation import Comparison
from rackwise.systems.parts import Studies
from rackwise.systems.picking.scenario import PickingScenario


def printed_figures() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("azadeh_2021.toml").read_text("utf-8"))


def network_scenario(network: dict[str, Any], pickers: int, robots: int) -> PickingScenario:
    counts = {"pickers": {"count": pickers}, "robots": {"count": robots}}
    return PickingScenario.model_validate({"system": "picking", **network["scenario"], **counts})


def comparisons(studies: Studies, example: PickingScenario) -> tuple[str, list[Comparison]]:
    printed = printed_figures()
    found = [cell for network in printed["networks"] for cell in _tables(studies, network, printed)]
    gain = printed["gain"]
    floor = example.replace({"demand.rate": "max", **gain["set"]})
    plain, zoned = (
        studies.estimate(floor.replace({"control.zoning": zoning}))["throughput"]
        for zoning in ("none", "progressive")
    )
    case, ours = "no zoning over two zones", 100 * (plain / zoned - 1)
    found.append(Comparison("Section 4.6.2", case, "gain in %", gain["printed"], ours, 1, False))
    return printed["source"], found


def _tables(
    studies: Studies, network: dict[str, Any], printed: dict[str, Any]
) -> Iterator[Comparison]:
    cases = [(pickers, robots) for pickers in printed["pickers"] for robots in printed["robots"]]
    estimates = [studies.estimate(network_scenario(network, *case)) for case in cases]
    for title, table in network["tables"].items():
        metric = table["metric"]
        for (pickers, robots), ours, value in zip(cases, estimates, table["values"], strict=True):
            computed = ours[metric] / (3600 if metric == "throughput" else 1)
            case = f"{pickers} pickers, {robots} robots"
            yield Comparison(title, case, metric, value, computed, printed["tolerance"], False)
