"""Tables 3, 4 and 6 of Gagliardi, Renaud and Ruiz, recomputed by simulation."""

import tomllib
from importlib.resources import files
from statistics import fmean
from typing import Any

from rackwise.results.validation import Comparison
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.parts import Studies


def printed_figures() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("gagliardi_2012.toml").read_text("utf-8"))


def comparisons(studies: Studies) -> tuple[str, list[Comparison]]:
    printed, found = printed_figures(), []
    base = CraneScenario.model_validate(printed["scenario"])
    for name, table in printed["tables"].items():
        cells, scenarios = [], []
        for rules, row in table["rows"].items():
            control = dict(zip(("scheduling", "storage"), rules.split(", "), strict=False))
            for (horizon, frozen), minutes in zip(printed["windows"], row, strict=True):
                control |= {"horizon": horizon, "frozen": frozen}
                scenarios.append(base.replace(table["settings"]).replace({"control": control}))
                is_loose = control["scheduling"] in table["loose"] and (horizon, frozen) == (10, 1)
                tolerance = printed["loose_tolerance"] if is_loose else table["tolerance"]["cell"]
                cells.append((f"{rules} ({horizon}, {frozen})", minutes, tolerance))
        cycles = base.run.cycles or 0
        ours = [figures["travel_time"] * cycles / 60 for figures in studies.simulate(scenarios)]
        compared = [
            Comparison(name, case, "minutes", minutes, computed, tolerance)
            for (case, minutes, tolerance), computed in zip(cells, ours, strict=True)
        ]
        mean, limit = fmean(abs(cell.error) for cell in compared), table["tolerance"]["mean"]
        found += [*compared, Comparison(name, "all", "mean error", 0, mean, limit, False)]
    return printed["source"], found
