"""The horizontal system of Azadeh's Tables 3.20 and 3.21."""

from rackwise.results.validation import Comparison
from rackwise.systems.avs.scenario import AvsScenario
from rackwise.systems.parts import Studies
from rackwise.systems.shared.lanes.thesis import fleet_tables, printed_figures


def comparisons(studies: Studies, example: AvsScenario) -> tuple[str, list[Comparison]]:
    printed, base = printed_figures(), example.replace({"demand.rate": "max"})
    return printed["source"], list(
        fleet_tables(studies, base, "shuttles.per_aisle", printed["avs"])
    )
