"""What a report holds, in the order in which it is read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

from rackwise.report.charts import Chart
from rackwise.report.words import figure, label
from rackwise.results.metrics import Role, with_role
from rackwise.results.result import Metric
from rackwise.scenario.base import Scenario
from rackwise.scenario.reading import FILE_KEYS, with_paths
from rackwise.scenario.settings import flatten
from rackwise.scenario.writing import commented_toml
from rackwise.support.tables import Table
from rackwise.systems.protocol import chosen_rules
from rackwise.systems.registry import system_of

Verdict = Literal["yes", "no", "plain"]
PRICES = "Prices are those that were entered. Those of the examples are placeholders."
INTERVALS = (
    "An interval (±) is the 95% interval over independent runs. It covers chance alone, not errors"
    " in the inputs or the model."
)


class Card(NamedTuple):
    label: str
    value: str
    interval: str
    unit: str


class Source(NamedTuple):
    """The command that gives the answer again, and the file that it reads."""

    command: str
    name: str = ""
    text: str = ""


@dataclass(frozen=True)
class Page:
    """`scene` is a flat picture of one aisle or tier, and `hall` the whole warehouse in space."""

    template: ClassVar[str] = "report.html"
    title: str
    verdict: Verdict
    answer: Sequence[str]  # the first is the headline
    source: Source
    warnings: Sequence[str] = ()
    advice: Sequence[Table] = ()
    cards: Sequence[Card] = ()
    charts: Mapping[str, Chart] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    scene: Mapping[str, Any] | None = None
    hall: Mapping[str, Any] | None = None
    assumptions: Sequence[str] = ()


def cards_of(metrics: Mapping[str, Metric], names: Sequence[str]) -> list[Card]:
    return [Card(label(name), *figure(name, metrics[name])) for name in names if name in metrics]


def headline_cards(metrics: Mapping[str, Metric]) -> list[Card]:
    return cards_of(metrics, with_role(metrics, Role.HEADLINE))


def present(**charts: Chart | None) -> dict[str, Chart]:
    return {name: chart for name, chart in charts.items() if chart is not None}


def assumptions_of(scenario: Scenario) -> list[str]:
    system = system_of(scenario)
    return [
        *system.assumptions,
        f"Left out: {system.leaves_out}; also breakdowns. A real system will do less.",
    ]


def without_folders(scenario: Scenario) -> Scenario:
    """An order file's folder is not for a client to see."""
    for section, _, name in (key.partition(".") for key in FILE_KEYS):
        if paths := getattr(table := getattr(scenario, section, None), name, None):
            assert table is not None
            shown = table.model_copy(update={name: _file_names(paths)})
            scenario = scenario.model_copy(update={section: shown})
    return scenario


def shown_settings(data: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the data with dotted keys, and with file names in place of paths."""
    return {
        key: _file_names(value) if key.endswith(FILE_KEYS) else value
        for key, value in flatten(data).items()
    }


def _file_names(paths: object) -> object:
    return with_paths(paths, lambda path: path.name)


def source_of(command: str, scenario: Scenario, varied: Mapping[str, Iterable[str]] = {}) -> Source:
    decisions = system_of(scenario).decisions
    names = chosen_rules(decisions, scenario)
    is_own = any(
        name not in [rule.name for rule in decision.rules]
        for decision in decisions
        for name in varied.get(decision.setting, [names[decision.key]])
    )
    text = commented_toml(without_folders(scenario), with_defaults=False)
    return Source(f"{command} --plugin POLICY.py" if is_own else command, "site.toml", text)
