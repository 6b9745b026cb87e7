"""The worked example, Table 2 and the gains of Gootzen, Adan, Heling and van Wijngaarden."""

import tomllib
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import Any

from rackwise.engine.tasks import NO_TASK
from rackwise.results.validation import Comparison
from rackwise.systems.parts import Studies
from rackwise.systems.roaming.core.outlook import ANY_TIER, Outlook
from rackwise.systems.roaming.loop.scenario import LoopScenario

_SECONDS_PER_POSITION = 0.625


def printed_figures() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("gootzen.toml").read_text("utf-8"))


def paper_scenario() -> LoopScenario:
    return LoopScenario.model_validate(printed_figures()["scenario"])


def worked_example(interval: float, order: Sequence[int]) -> float:
    example = printed_figures()["example"]
    under_way, travel = example["under_way"], example["travel"]
    outlook = Outlook(0, len(travel), float(example["lift_time"]), float(interval), len(under_way))
    for index, seconds in enumerate([*under_way, *travel]):
        outlook.unlisted.push(NO_TASK)
        job = outlook.list_next(ANY_TIER)
        job.travel_time = float(seconds)
        if index < len(under_way):
            outlook.assign(job, 0.0)
    return outlook.makespan([outlook.listed[number - 1] for number in order])


def comparisons(studies: Studies) -> tuple[str, list[Comparison]]:
    printed, found = printed_figures(), []
    for interval, order, makespan in printed["example"]["makespans"]:
        case = f"{order}, {f'interval {interval}' if interval else 'closed loop'}"
        ours = worked_example(interval, order)
        found.append(Comparison("Worked example", case, "makespan", makespan, ours, 0, False))
    found += _table_2(studies, printed["table_2"])
    for gain in printed["gains"]:
        found += _gains(studies, gain)
    return printed["source"], found


def _table_2(studies: Studies, table: dict[str, Any]) -> Iterator[Comparison]:
    scenarios = [
        paper_scenario().replace({"control.scheduling": rule, "conflicts.probability": share})
        for rule, share, *_ in table["rows"]
    ]
    for row, ours in zip(table["rows"], studies.simulate(scenarios), strict=True):
        case = f"{row[0]}, {'with' if row[1] else 'no'} conflicts"
        for name, wait in zip(("sequence_wait", "lift_wait"), row[2:4], strict=True):
            yield Comparison(
                "Table 2", case, name, wait, ours[name], table["wait_tolerance"], False
            )
        total, tolerance = ours["cycle_time"], table["total_tolerance"]
        yield Comparison("Table 2", case, "cycle_time", row[4], total, tolerance)


def _gains(studies: Studies, gain: dict[str, Any]) -> Iterator[Comparison]:
    base = paper_scenario().replace(
        {
            "times.aisle.max": _SECONDS_PER_POSITION * gain["depth"],
            "shuttles.count": gain["shuttles"],
            "conflicts.probability": 0,
            "control": {"horizon": gain["horizon"], "arrival_interval": None},
        }
    )
    rules = ("fcfs", "last-scheduled", "brute-force")
    first_come, *others = studies.simulate([base.replace({"control.scheduling": r}) for r in rules])
    for rule, ours in zip(rules[1:], others, strict=True):
        case = f"{rule}, depth {gain['depth']}, {gain['shuttles']} shuttles"
        percent = 100 * (ours["throughput"] / first_come["throughput"] - 1)
        printed = gain["printed"]
        tolerance = abs(gain["accepted"][percent > printed] - printed)
        yield Comparison("Section 5.1", case, "gain in %", printed, percent, tolerance, False)
