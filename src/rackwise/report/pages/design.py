"""The report on a brief."""

from collections.abc import Iterator, Mapping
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
    label,
    setting_label,
    spoken,
    unit_label,
    whole,
)
from rackwise.results.candidates import NOBODY, Candidate
from rackwise.results.design import Design
from rackwise.results.metrics import unit_of
from rackwise.results.wording import Wording
from rackwise.scenario.settings import as_toml
from rackwise.systems.registry import find_system

_MOST_POINTS = 400  # of one option
_CARDS = ("investment", "annual_cost", "vehicles", "footprint", "height", "headroom")


def page(design: Design) -> Page:
    wording = ForAClient(design)
    common: dict[str, Any] = {
        "title": "Design study",
        "source": source_of(design),
        "warnings": design.warnings,
        "tables": design._tables(wording),
    }
    if not design.candidates:
        miss = design.nearest_miss
        assert miss is not None
        answer = [
            "No design meets the brief.",
            f"Nearest is {wording.option(miss.option)}, with {wording.settings(miss.settings)}.",
            f"It fails {miss.need} ({miss.reason}).",
            *design._on_ranges(wording),
        ]
        return Page(verdict="no", answer=answer, **common)
    best, objective = design.candidates[0], design.brief["needs"]["objective"]
    leaders = [
        design.candidates[at] for at in sorted(o.best for o in design.options if o.best is not None)
    ]
    costs = [
        (wording.option(c.option), cost := c.metrics[objective].value, whole(cost)) for c in leaders
    ]
    scenario = best.scenario
    return Page(
        verdict="yes" if best.verified and not best._is_close else "plain",
        answer=list(_answer(design, leaders, objective, wording)),
        cards=cards_of(best.metrics, _CARDS),
        charts=present(
            options=bars("The best of each option", costs, label(objective)) if costs[1:] else None,
            front=_front(design, objective, wording),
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


def source_of(design: Design) -> Source:
    command = f"rackwise design brief.toml --verify {design._verify}"
    if design.published:
        command += " --published"
    return Source(command, "brief.toml", _brief_text(design.brief))


def _answer(
    design: Design, leaders: list[Candidate], objective: str, wording: Wording
) -> Iterator[str]:
    best = design.candidates[0]
    cost, what = best.metrics[objective].value, spoken(objective)
    needs = design.brief["needs"]
    stock = "slots" if "slots" in needs else "loads"
    name = f" is {wording.option(best.option)}, at" if len(design.options) > 1 else " has"
    yield (
        f"The cheapest design for {needs[stock]:,} {stock} and {whole(design.rate)}"
        f" retrievals an hour{name} an {what} of {whole(cost)}."
    )
    proof = "It passed in simulation." if best.verified else "It has not been simulated."
    if best._is_close:
        proof = "It passed in simulation, but by less than chance could explain."
    title = find_system(best.scenario.system).title
    limit = f"By estimate, what limits it is {device_label(best.bottleneck)}."
    yield f"{title}: {wording.settings(best.settings)}. {proof} {limit}"
    rival = next((c for c in leaders if c.option != best.option), None)
    if rival and cost:
        more = rival.metrics[objective].value / cost - 1
        yield f"Next is {wording.option(rival.option)}, at {more:.1%} more."
    for flip in design.firmness:
        if flip.winner and flip.rate:
            change = NOBODY if flip.winner == NOBODY else f"the winner is {flip._winner(wording)}"
            yield f"At {whole(flip.rate)} an hour ({flip.change:+.0%}), {change}."


def _front(design: Design, objective: str, wording: Wording) -> Chart:
    series = []
    for at, option in enumerate(design.options):
        own = [c for c in design.candidates if c.option == option.option]
        own = sorted(own, key=lambda c: not c.on_front)[:_MOST_POINTS]
        rates = [round(design.rate * (1 + c.metrics["headroom"].value), 1) for c in own]
        dots = line(
            at,
            wording.option(option.option),
            rates,
            [round(c.metrics[objective].value) for c in own],
            "markers",
        )
        symbol = dots["marker"]["symbol"]
        dots["marker"]["symbol"] = [symbol if c.on_front else f"{symbol}-open" for c in own]
        dots["hovertext"] = [
            "<br>".join(plain(f"{k} = {as_toml(v)}") for k, v in c.settings.items()) for c in own
        ]
        if own:
            series.append(dots)
    note = (
        "Each point is a rack that fits. A filled one is on the front: no other is as good in cost,"
        " capacity and cycle time at once."
    )
    best = design.candidates[0].metrics
    place = {"x": design.rate * (1 + best["headroom"].value), "y": best[objective].value}
    winner = {"text": "the winner", "ax": 45, "ay": 22, "standoff": 5, "arrowwidth": 1} | place
    x, y = axis("Estimated capacity (retrievals per hour)"), axis(label(objective))
    return Chart("Cost against capacity", series, x, y, note, 380, {"annotations": [winner]})


class ForAClient(Wording):
    """Writes labels in place of keys, and titles in place of the names of files."""

    plus_minus = "±"

    def __init__(self, design: Design) -> None:
        self._systems = {each.option: each.system for each in design.options}

    def option(self, name: str) -> str:
        """An option without a name of its own goes by its system, or else by its file's stem."""
        if not name.endswith(".toml"):
            return name
        system = self._systems[name]
        is_alone = list(self._systems.values()).count(system) == 1
        return find_system(system).title.lower() if is_alone else PurePath(name).stem

    def setting(self, key: str, value: Any) -> str:
        return f"{setting_label(key)} {as_toml(value)}"

    def device(self, kind: str) -> str:
        return spoken(kind)

    def heading(self, words: str) -> str:
        return words.capitalize()

    def setting_heading(self, key: str) -> str:
        return setting_label(key).capitalize()

    def metric_heading(self, name: str, is_estimated: bool = False) -> str:
        text = label(name)
        if is_estimated and not text.startswith("Estimated"):
            text = f"Estimated {text[0].lower()}{text[1:]}"
        return f"{text} ({unit_label(unit)})" if (unit := unit_of(name)) else text


def _brief_text(brief: Mapping[str, Any]) -> str:
    def lines(table: Mapping[str, Any]) -> Iterator[str]:
        return (f"{key} = {as_toml(value)}" for key, value in shown_settings(table).items())

    blocks = [list(lines({key: value for key, value in brief.items() if key != "options"}))]
    blocks += [["[[options]]", *lines(option)] for option in brief["options"]]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"
