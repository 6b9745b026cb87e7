"""Li's Tables 4.6, 4.8 and 4.9, recomputed with the published model."""

import tomllib
from collections.abc import Iterator
from importlib.resources import files
from statistics import fmean
from typing import Any

from rackwise.results.design import Design
from rackwise.results.result import values_of
from rackwise.results.validation import Comparison
from rackwise.scenario.brief import Needs
from rackwise.systems.parts import Studies
from rackwise.systems.shuttle.estimate.estimator import capacity
from rackwise.systems.shuttle.scenario import ShuttleScenario

_RACK_KEYS = ("rack.aisles", "rack.tiers", "rack.columns")


def printed_figures() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("li_2022.toml").read_text("utf-8"))


def comparisons(studies: Studies) -> tuple[str, list[Comparison]]:
    printed = printed_figures()
    scenario = ShuttleScenario.model_validate(printed["scenario"])
    design = studies.search(Needs(**printed["brief"]["needs"]), scenario, printed["brief"]["vary"])
    return printed["source"], [
        *_table_4_6(printed["table_4_6"], scenario),
        *_table_4_8(printed["table_4_8"], design),
        *_table_4_9(printed["table_4_9"], design),
    ]


def _table_4_6(table: dict[str, Any], base: ShuttleScenario) -> Iterator[Comparison]:
    tolerance, errors = table["tolerance"], []
    for tiers, columns, fleets, rates in table["racks"]:
        for shuttles, rate in zip(fleets, rates, strict=True):
            changes = {"rack.tiers": tiers, "rack.columns": columns, "shuttles.per_aisle": shuttles}
            computed, device = capacity(base.replace(changes), published=True)
            kind = "tier_captive" if shuttles == tiers else "tier_to_tier"
            kind = kind if device == "shuttles" else "lift_bound"
            case = f"{tiers} x {columns}, {shuttles} shuttles"
            yield (
                cell := Comparison("Table 4.6", case, "throughput", rate, computed, tolerance[kind])
            )
            errors += [abs(cell.error)] if kind == "tier_to_tier" else []
    mean = fmean(errors)
    limit = tolerance["tier_to_tier_mean"]
    yield Comparison("Table 4.6", "tier-to-tier", "mean error", 0, mean, limit, is_relative=False)


def _table_4_8(table: dict[str, Any], design: Design) -> Iterator[Comparison]:
    fleets = [
        c.settings["rack.tiers"] - c.settings["shuttles.per_aisle"] + 1 for c in design.candidates
    ]
    computed = (design.racks_searched, len(design.candidates), sum(fleets))
    for (name, (count, tolerance)), ours in zip(table.items(), computed, strict=True):
        label = name.replace("_", " ")
        yield Comparison("Table 4.8", "all", label, count, ours, tolerance, is_relative=False)


def _table_4_9(table: dict[str, Any], design: Design) -> Iterator[Comparison]:
    tolerance, differing = table["tolerance"], 0
    by_rack = {tuple(c.settings[key] for key in _RACK_KEYS): c for c in design.candidates}
    for row in table["designs"]:
        *rack, fleet, future_fleet, max_rate, cost, future_cost, storage, retrieval = row
        case = " x ".join(map(str, rack))
        if (candidate := by_rack.get(tuple(rack))) is None:
            yield Comparison("Table 4.9", case, "is eligible", 1, 0, 0, is_relative=False)
            continue
        ours = values_of(candidate.metrics)
        ours["fleet"] = candidate.settings["shuttles.per_aisle"]
        for name, count in (("fleet", fleet), ("future_fleet", future_fleet)):
            differing += ours[name] != count
            yield Comparison("Table 4.9", case, name, count, ours[name], tolerance["fleet"], False)
        for name, value, allowed in (
            ("max_capacity", max_rate, tolerance["max_rate"]),
            ("investment", cost, 0),
            ("future_investment", future_cost, 0),
            ("storage_time", storage, tolerance["cycle_time"]),
            ("retrieval_time", retrieval, tolerance["cycle_time"]),
        ):
            yield Comparison("Table 4.9", case, name, value, ours[name], allowed)
    limit = tolerance["fleets_that_differ"]
    yield Comparison("Table 4.9", "all", "fleets that differ", 0, differing, limit, False)
