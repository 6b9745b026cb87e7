import pytest
from audits.designs.small_briefs import morning_brief

import rackwise

NAME = "</script><img src=x onerror='window.ran = 1'> =1+1"
OFFER = "=A1&<b>x</b>!B2"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The catalogue's cranes and a dearer offer at firm prices, with names that look like code."""
    folder = tmp_path_factory.mktemp("study")
    prices = {"per_aisle": 0, "per_slot": 20, "per_vehicle": 300_000, "per_workstation": 60_000}
    prices |= {"per_conveyor_metre": 1500, "fixed": 200_000}
    offer = {"name": OFFER, "technology": "crane", "set": {"cost": prices}}
    keys = {"project.name": NAME, "options": [offer], "needs.growth": 1.2}
    found = rackwise.design(morning_brief(folder).replace(keys), jobs=1)
    (folder / "day0.csv").rename(folder / "moved.csv")  # A report does not read it again.
    return found
