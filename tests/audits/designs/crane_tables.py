"""The racks of Gagliardi's tables."""

from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.crane.validation import printed_figures

PRINTED = printed_figures()


def configuration(table, **changes):
    base = CraneScenario.model_validate(PRINTED["scenario"])
    return base.replace(PRINTED["tables"][table]["settings"]).replace(changes)
