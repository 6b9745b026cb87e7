"""The report on a brief."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from rackwise.report.charts import Chart, axis, bars, line, plain
from rackwise.report.page import (
    PRICES,
    Page,
    Source,
    assumptions_of,
    cards_of,
    present,
    shown_settings,
)
from rackwise.report.scene import still
from rackwise.report.words import (
    device_label,
    in_words,
    label,
    setting_label,
    spoken,
    unit_label,
    whole,
)
from rackwise.results.design import Candidate, Design
from rackwise.scenario.settings import as_toml
from rackwise.support.tables import Table
from rackwise.systems.registry import find_system

_MOST_POINTS = 400  # of one option
_CARDS = ("investment", "annual_cost", "vehicles", "footprint", "height", "headroom")


def page(design: Design) -> Page:
    command = f"rackwise design brief.toml --verify {design._verify}"
    command += " --published" * design.published
    common: dict[str, Any] = {
        "title": "Design study",
        "source": Source(command, "brief.toml", _brief_text(design.brief)),
        "warnings": design.warnings,
        "tables": [_worded(table, design) for table in design._tables()],
    }
    if not design.candidates:
        miss = design.nearest_miss
        assert miss is not None
        answer = [
            "No design meets the brief.",
            f"What binds: {miss.need}. Nearest is {_spoken(design._named(miss), design)}.",
            *(_spoken(sentence, design) for sentence in design._on_ranges),
        ]
        return Page(verdict="no", answer=answer, **common)
    best, objective = design.candidates[0], design.brief["needs"]["objective"]
    leaders = [
        design.candidates[at] for at in sorted(o.best for o in design.options if o.best is not None)
    ]
    costs = [
        (_spoken(c.option, design), cost := c.metrics[objective].value, whole(cost))
        for c in leaders
    ]
    scenario = best.scenario
    return Page(
        verdict="yes" if best.verified else "plain",
        answer=[_spoken(text, design) for text in _answer(design, leaders, objective)],
        cards=cards_of(best.metrics, _CARDS),
        charts=present(
            options=bars("The best of each option", costs, label(objective)) if costs[1:] else None,
            front=_front(design, objective),
        ),
        scene=still(find_system(scenario.system).drawing(scenario)) | {"caption": "The winner."},
        assumptions=[
            "Each rack has the cheapest fleet that meets the needs by estimate. Those marked as"
            " verified also met them in simulation.",
            PRICES,
            f"For the winner: {' '.join(assumptions_of(scenario))}",
        ],
        **common,
    )


def _answer(design: Design, leaders: list[Candidate], objective: str) -> Iterator[str]:
    best = design.candidates[0]
    cost, what = best.metrics[objective].value, spoken(objective)
    name = f" is {best.option}, at" if len(design.options) > 1 else " has"
    yield (
        f"The cheapest design for {design.brief['needs']['slots']:,} slots and {whole(design.rate)}"
        f" retrievals an hour{name} an {what} of {whole(cost)}."
    )
    settings = ", ".join(f"{setting_label(k)} {as_toml(v)}" for k, v in best.settings.items())
    proof = "It passed in simulation." if best.verified else "It has not been simulated."
    title = find_system(best.scenario.system).title
    limit = f"By estimate, what limits it is {device_label(best.bottleneck)}."
    yield f"{title}: {settings}. {proof} {limit}"
    rival = next((c for c in leaders if c.option != best.option), None)
    if rival and cost:
        yield f"Next is {rival.option}, at {rival.metrics[objective].value / cost - 1:.1%} more."
    for flip in design.firmness:
        if flip.winner and flip.rate:
            change = "none fits" if flip.winner == "none fits" else f"the winner is {flip.winner}"
            yield f"At {whole(flip.rate)} an hour ({flip.change:+.0%}), {change}."


def _front(design: Design, objective: str) -> Chart:
    series = []
    for at, option in enumerate(design.options):
        own = [c for c in design.candidates if c.option == option.option]
        own = sorted(own, key=lambda c: not c.on_front)[:_MOST_POINTS]
        rates = [round(design.rate * (1 + c.metrics["headroom"].value), 1) for c in own]
        dots = line(
            at,
            _spoken(option.option, design),
            rates,
            [round(c.metrics[objective].value) for c in own],
            "markers",
        )
        symbol = dots["marker"]["symbol"]
        dots["marker"]["symbol"] = [symbol + "-open" * (not c.on_front) for c in own]
        dots["hovertext"] = [
            "<br>".join(plain(f"{k} = {as_toml(v)}") for k, v in c.settings.items()) for c in own
        ]
        series += [dots] * bool(own)
    note = (
        "Each point is a rack that fits. A filled one is on the front: no other is as good in cost,"
        " capacity and cycle time at once."
    )
    best = design.candidates[0].metrics
    place = {"x": design.rate * (1 + best["headroom"].value), "y": best[objective].value}
    winner = {"text": "the winner", "ax": 45, "ay": 22, "standoff": 5, "arrowwidth": 1} | place
    x, y = axis("Estimated capacity (retrievals per hour)"), axis(label(objective))
    return Chart("Cost against capacity", series, x, y, note, 380, {"annotations": [winner]})


def _worded(table: Table, design: Design) -> Table:
    units = {n: m.unit for c in design.candidates[:50] for n, m in c.metrics.items()}
    units["worst_hour_time"] = "s"

    def heading(column: str) -> str:
        name = column.removeprefix("estimated ")
        if name not in units and "." in name:
            return setting_label(name).capitalize()
        text = label(name)
        if name != column and not text.startswith("Estimated"):
            text = f"Estimated {text[0].lower()}{text[1:]}"
        return f"{text} ({unit_label(units[name])})" if units.get(name) else text

    header = list(map(heading, table.header))
    rows = [[_spoken(cell, design) for cell in row] for row in table.rows]
    return replace(table, header=header, rows=rows)


def _spoken(text: str, design: Design) -> str:
    """An option without a name of its own goes by its system, or else by its file's stem."""
    systems = [option.system for option in design.options]
    for option in sorted(design.options, key=lambda option: -len(option.option)):
        if option.option.endswith(".toml"):
            title, is_alone = find_system(option.system).title, systems.count(option.system) == 1
            name = title.lower() if is_alone else PurePath(option.option).stem
            text = text.replace(option.option, name)
    return re.sub(r"_lift (?=\d+%)", " lift ", in_words(text)).replace("+/-", "±")


def _brief_text(brief: Mapping[str, Any]) -> str:
    def lines(table: Mapping[str, Any]) -> Iterator[str]:
        return (f"{key} = {as_toml(value)}" for key, value in shown_settings(table).items())

    blocks = [list(lines({key: value for key, value in brief.items() if key != "options"}))]
    blocks += [["[[options]]", *lines(option)] for option in brief["options"]]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"
