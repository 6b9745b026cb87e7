import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rackwise
from rackwise.systems.layout import layout_of
from rackwise.systems.registry import system_of

GAPS = {"front": 4, "back": 2, "side": 1, "height": 1, "loop": 3}
GAPS |= {"workstation_width": 4, "workstation_depth": 5}


def warehouse(site, **changes):
    """Its rack is 21 m long, 9 m wide and 5 m high, and each spur is 2 m long."""
    rack = {"aisles": 3, "aisle_pitch": 3, "columns": 40, "column_width": 0.5, "first_column": 1}
    keys = {"rack": rack | {"tiers": 10, "tier_height": 0.5, "first_tier": 0}, "clearances": GAPS}
    keys |= {"workstations.count": 2, "conveyor": {"lane": 4, "pitch": 0.5, "length": None}}
    keys |= {"site": dict(zip(("length", "width", "height"), site, strict=True))}
    keys |= {"shuttles.per_aisle": None}
    return rackwise.example("flow").replace(keys).replace(changes)


def laid_out(scenario):
    return layout_of(scenario, system_of(scenario).equipment(scenario))


def test_the_measures_are_the_sums_of_the_zones():
    layout = laid_out(warehouse((50, 20, 8)))
    length = 2 + 21 + 4 + 2 + 3 + 5 + 1
    assert (layout.length, layout.width, layout.height) == (length, 1 + 3 * 4 + 1, 6)
    assert layout.area == 27 * 11 + 11 * 14
    assert (layout.loop, layout.turned) == (2 * (12 + 3), False)


def test_a_layout_is_turned_if_it_fits_only_so():
    scenario = warehouse((20, 50, 8))
    layout = laid_out(scenario)
    assert (layout.length, layout.width, layout.turned) == (14, 38, True)
    assert not layout.excesses(scenario.site)


def test_workstations_take_two_rows_in_a_narrow_hall():
    layout = laid_out(warehouse((60, 12, 8)))
    assert (layout.length, layout.width) == (38 + 3 + 5, 11)
    assert layout.loop == 2 * (2 * (9 + 3) + 5)


@given(st.integers(1, 12), st.integers(1, 5), st.integers(15, 90), st.integers(15, 90))
def test_no_zones_overlap_and_all_lie_within_the_layout(stations, aisles, length, width):
    changes = {"workstations.count": stations, "rack.aisles": aisles}
    layout = laid_out(warehouse((length, width, 8), **changes))
    assert sum(zone.name.startswith("workstation") for zone in layout.zones) == stations
    for zone in layout.zones:
        assert 0 <= zone.x <= layout.length - zone.length
        assert 0 <= zone.y <= layout.width - zone.width
    for a, b in itertools.combinations(layout.zones, 2):
        along = min(a.x + a.length, b.x + b.length) - max(a.x, b.x)
        across = min(a.y + a.width, b.y + b.width) - max(a.y, b.y)
        assert min(along, across) <= 1e-9


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"site.height": 5.5}, "its height is 6 m, and the site's 5.5 m"),
        ({"site.length": 37}, "its length is 38 m, and the site's 37 m"),
        ({"needs.slots": 1_000_000}, "needs.slots is 1,000,000"),
    ],
)
def test_a_scenario_that_misses_its_site_or_its_needs_is_warned_of(changes, warning):
    scenario = warehouse((50, 20, 8))
    assert not any("site" in each for each in rackwise.estimate(scenario).warnings)
    assert any(warning in each for each in rackwise.estimate(scenario.replace(changes)).warnings)
