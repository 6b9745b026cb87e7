"""Recomputing the papers' tables."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from rackwise.results.design import Design
from rackwise.results.validation import Validation
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs, Site
from rackwise.studies.design.option import Option
from rackwise.studies.design.search import as_design, size_all
from rackwise.studies.estimate import estimate
from rackwise.studies.processes import Report
from rackwise.studies.simulate import simulate
from rackwise.studies.workers import Workers
from rackwise.systems.protocol import Studies
from rackwise.systems.registry import SYSTEMS, find_system


def validate(system: str | None = None) -> Validation:
    """Of one system, or of all."""
    names = list(SYSTEMS) if system is None else [system]
    studies = Studies(_published_search, _published_estimate, _simulate_all)
    found = {name: find_system(name).comparisons(studies) for name in names}
    return Validation(
        sources={name: source for name, (source, _) in found.items()},
        comparisons={name: cells for name, (_, cells) in found.items()},
    )


def _published_search(needs: Needs, scenario: Scenario, vary: Mapping[str, Any]) -> Design:
    option = Option(scenario.system, scenario, vary)
    return as_design(
        *size_all([option], needs, Site(), True, lambda stage, share: None), needs, True
    )


def _published_estimate(scenario: Scenario) -> dict[str, float]:
    return {
        name: metric.value for name, metric in estimate(scenario, published=True).metrics.items()
    }


def _simulate_all(scenarios: Sequence[Scenario]) -> list[dict[str, float]]:
    with Workers(None) as workers:
        return workers.run([partial(_means, scenario) for scenario in scenarios], lambda _: None)


def _means(scenario: Scenario, report: Report) -> dict[str, float]:
    result = simulate(scenario, jobs=1, progress=lambda stage, share: report(share))
    return {name: metric.value for name, metric in result.metrics.items()}
