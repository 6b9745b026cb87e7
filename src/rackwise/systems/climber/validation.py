"""The vertical system of Azadeh's chapter 3."""

from collections.abc import Iterator
from typing import Any

from rackwise.results.validation import Comparison
from rackwise.systems.climber.estimate.network import aisle_alone
from rackwise.systems.climber.estimate.published import recirculation
from rackwise.systems.climber.scenario import ClimberScenario
from rackwise.systems.parts import Studies
from rackwise.systems.shared.lanes.thesis import fleet_tables, printed_figures

Cells = Iterator[Comparison]


def comparisons(studies: Studies, example: ClimberScenario) -> tuple[str, list[Comparison]]:
    printed = printed_figures()
    base = example.replace({"demand.rate": "max", "control.blocking": "none"})
    return printed["source"], [
        *_real_system(studies, base, printed["table_3_4"]),
        *_jump_over(base, printed["table_3_8"]),
        *_best_shapes(studies, base, printed["table_3_9"]),
        *_shapes(studies, base, printed["table_3_18"]),
        *_blocking(studies, base, printed["table_3_19"]),
        *fleet_tables(studies, base, "robots.per_aisle", printed["climber"]),
    ]


def _real_system(studies: Studies, base: ClimberScenario, table: dict[str, Any]) -> Cells:
    scenario, tolerance = base.replace(table["set"]), table["tolerance"]
    for case, ours in (
        ("estimated", studies.estimate(scenario)),
        ("simulated", studies.simulate([scenario])[0]),
    ):
        yield Comparison(
            "Table 3.4", case, "throughput", table[case], ours["throughput"], tolerance
        )


def _jump_over(base: ClimberScenario, table: dict[str, Any]) -> Cells:
    aisle, title = aisle_alone(base.replace(table["set"])), "Tables 3.8 and 3.17"
    for robots, printed, *chances in table["rows"]:
        (rate, taken), case = recirculation(aisle, robots), f"{robots} robots"
        yield Comparison(title, case, "throughput", printed, 3600 * rate, table["tolerance"])
        for chance in chances:
            yield Comparison(title, case, "blocking", chance, taken, table["tolerance"], False)


def _estimate(studies: Studies, base: ClimberScenario, places: int, tiers: int, robots: int) -> Any:
    rack = {"tiers": tiers, "columns": places // tiers}
    return studies.estimate(base.replace({"rack": rack, "robots.per_aisle": robots}))


def _best_shapes(studies: Studies, base: ClimberScenario, table: dict[str, Any]) -> Cells:
    """Neighbouring shapes nearly tie, so the throughput is compared and not the shape."""
    title = "Tables 3.9 and 3.10"
    for places, robots, printed, tiers in table["rows"]:
        shapes = [t for t in range(5, 61) if places % t == 0 and 5 <= places // t <= 60]
        ours = [_estimate(studies, base, places, shape, robots) for shape in shapes]
        best, case = max(each["throughput"] for each in ours), f"{places} places, {robots} robots"
        yield Comparison(title, case, "best throughput", printed, best, table["tolerance"])
        yield Comparison(title, case, "best_tiers", tiers, ours[0]["best_tiers"], 0.015, False)


def _shapes(studies: Studies, base: ClimberScenario, table: dict[str, Any]) -> Cells:
    for places, tiers, *rates in table["rows"]:
        for robots, printed in zip((5, 10), rates, strict=True):
            ours = _estimate(studies, base, places, tiers, robots)["throughput"]
            case = f"{tiers} x {places // tiers}, {robots} robots"
            yield Comparison("Table 3.18", case, "throughput", printed, ours, table["tolerance"])


def _blocking(studies: Studies, base: ClimberScenario, table: dict[str, Any]) -> Cells:
    for column in table["columns"]:
        for robots, printed in enumerate(column["throughput"], 1):
            scenario = base.replace(table["set"]).replace(
                column["set"] | {"robots.per_aisle": robots}
            )
            ours, case = studies.estimate(scenario)["throughput"], f"{column['title']}, {robots}"
            yield Comparison("Table 3.19", case, "throughput", printed, ours, column["tolerance"])
