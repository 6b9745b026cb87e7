"""Recomputing the papers' tables."""

from collections.abc import Mapping
from typing import Any

from rackwise.results.design import Design
from rackwise.results.validation import Validation
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs, Site
from rackwise.studies.design.racks import Racks
from rackwise.studies.design.search import search
from rackwise.systems.registry import SYSTEMS, find_system


def validate(system: str | None = None) -> Validation:
    """Of one system, or of all."""
    names = list(SYSTEMS) if system is None else [system]
    found = {name: find_system(name).comparisons(_published_search) for name in names}
    return Validation(
        sources={name: source for name, (source, _) in found.items()},
        comparisons={name: cells for name, (_, cells) in found.items()},
    )


def _published_search(needs: Needs, scenario: Scenario, vary: Mapping[str, Any]) -> Design:
    racks = Racks(scenario.system, scenario, vary, needs)
    return search([racks], needs, Site(), True, lambda stage, share: None)[0]
