"""Recomputing the papers' tables."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from rackwise.results.design import Design
from rackwise.results.result import values_of
from rackwise.results.validation import Validation
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs
from rackwise.scenario.site import Site
from rackwise.studies.design.option import Option
from rackwise.studies.design.search import as_design, size_all
from rackwise.studies.estimate.study import estimate
from rackwise.studies.execution.processes import Report
from rackwise.studies.execution.workers import Workers
from rackwise.studies.simulate.study import simulate
from rackwise.support.errors import InputError
from rackwise.systems.parts import Studies
from rackwise.systems.registry import SYSTEMS, find_system


def validate(system: str | None = None) -> Validation:
    """Recomputes the paper of one system, or those of all that have one."""
    papers = {name: find_system(name).paper for name in (SYSTEMS if system is None else [system])}
    if not any(papers.values()):
        raise InputError(f"The {system} system has no paper to recompute.")
    studies = Studies(_published_search, _published_estimate, _simulate_all)
    found = {name: paper.compare(studies) for name, paper in papers.items() if paper}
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
    return values_of(estimate(scenario, published=True).metrics)


def _simulate_all(scenarios: Sequence[Scenario]) -> list[dict[str, float]]:
    with Workers(None) as workers:
        return workers.run([partial(_means, scenario) for scenario in scenarios], lambda _: None)


def _means(scenario: Scenario, report: Report) -> dict[str, float]:
    result = simulate(scenario, jobs=1, progress=lambda stage, share: report(share))
    return values_of(result.metrics)
