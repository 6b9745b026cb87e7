"""The technologies side by side, and why some have no design."""

from collections.abc import Iterator

from rackwise.report.labels import without_keys
from rackwise.report.study.answer import on_time
from rackwise.report.study.grids import Amount, Cell, Grid, cash, number, share
from rackwise.report.study.subject import Subject, is_marked
from rackwise.report.words import capital, device_label
from rackwise.results.proposals import Proposal
from rackwise.results.warehouse_design import chance

_NOT_PLANNED = "not planned"
_COUNTED = {
    "slots": "Storage slots",
    "aisles": "Aisles",
    "vehicles": "Vehicles",
    "lifts": "Lifts",
    "workstations": "Workstations",
    "conveyor_length": "Conveyor (m)",
}


def cost_label(study: Subject, cost: str) -> str:
    words = {"annual_cost": "Cost a year", "present_value": "Present value of all years"}
    return f"{words.get(cost) or capital(cost)} ({study.currency})"


def side_by_side(study: Subject) -> Grid:
    candidates = study.design.candidates
    columns = [dict(_column(study, each)) for each in candidates]
    rows: list[list[Cell]] = [
        [label, *(column.get(label, "") for column in columns)]
        for label in dict.fromkeys(label for column in columns for label in column)
    ]
    rows = [
        row for row in rows if any(cell not in ("", Amount(0), _NOT_PLANNED) for cell in row[1:])
    ]
    note = "Each is the cheapest design of its technology that meets the brief."
    if any(not each.plan for each in candidates) and candidates[0].plan:
        note += " The purchases for growth were planned only for those that may win."
    header = ["", *(study.heading(each.option) for each in candidates)]
    return Grid(
        "The best of each technology", header, rows, note, [cost_label(study, study.objective)]
    )


def _column(study: Subject, candidate: Proposal) -> Iterator[tuple[str, Cell]]:
    metrics, simulated, objective = candidate.metrics, candidate.simulated, study.objective
    yield cost_label(study, objective), study.cost(candidate, objective)
    low, high = (cash(end, is_marked(candidate, objective)) for end in candidate.cost_range)
    yield "With low prices (1 case in 10)", low if low != high else ""
    yield "With high prices (1 case in 10)", high if low != high else ""
    if len(study.design.candidates) > 1:
        yield "Chance of being the cheapest", share(candidate.win_share)
    for cost in ("investment", "annual_cost", "present_value"):
        if cost != objective and cost in metrics:
            yield cost_label(study, cost), study.cost(candidate, cost)
        elif cost == "present_value":
            yield cost_label(study, cost), "cannot grow" if candidate.plan else _NOT_PLANNED
    yield from ((label, number(metrics[name].value)) for name, label in _COUNTED.items())
    for size in ("length", "width", "height"):
        yield f"{capital(size)} taken (m)", number(candidate.layout[size], 1)
    yield "Floor that pays rent (m²)", number(candidate.layout["area"])
    if "on_time_ratio" in simulated:
        yield "Orders on time, simulated", on_time(candidate)
    if "on_time_lines" in simulated:
        yield "Lines in those orders", share(simulated["on_time_lines"].value)
    if "worst_hour_time" not in simulated and "retrieval_time" in simulated:
        yield "Mean retrieval time (s), simulated", number(simulated["retrieval_time"].value)
    if candidate.confidence is not None:
        yield "Confidence that it meets the needs", chance(candidate.confidence)
    yield "What limits it", device_label(candidate.bottleneck).removeprefix("the ")


def designs(study: Subject) -> Grid:
    rows: list[list[Cell]] = [
        [study.heading(each.option), capital(study.in_words(each.settings))]
        for each in study.design.candidates
    ]
    return Grid("How each is built", [], rows)


def without_a_design(study: Subject) -> Grid:
    design = study.design
    rows: list[list[Cell]] = []
    for each in design.options:
        if obstacle := design._obstacles.get(each.option):
            rows.append([study.heading(each.option), study.why_not(obstacle.miss)])
        elif each.why_not:
            rows.append([study.heading(each.option), capital(without_keys(each.why_not))])
    return Grid("Technologies without a design", [], rows)


def changes(study: Subject) -> Grid:
    rows: list[list[Cell]] = [
        [capital(study.change(each)), study.heading(each.option)] for each in study.design.changes
    ]
    note = "Each of these is enough by itself. Run the study again with one to size and price it."
    return Grid("Changes with which a design fits", ["Change", "It is then met by"], rows, note)
