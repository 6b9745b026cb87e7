import math
from itertools import pairwise

import polars as pl
import pytest

import rackwise
from rackwise.report.hall import movements
from rackwise.report.hall.drafts import plan, sections
from rackwise.report.hall.model import hall_of
from rackwise.systems.registry import SYSTEMS, system_of

WITH_DISTANCES = [name for name in SYSTEMS if name != "roaming-loop"]
SHORT = {"demand.rate": "max", "run": {"cycles": 60, "warmup_cycles": 0, "replications": 1}}


def shuttles(**changes):
    """Two aisles of 3.6 m, with 40 columns of 0.5 m and 10 tiers of 0.5 m, and the usual gaps."""
    rack = {"aisles": 2, "columns": 40, "column_width": 0.5, "tiers": 10, "tier_height": 0.5}
    keys = {"rack": rack, "workstations": {"count": 2}, "clearances": {"side": 1}}
    return rackwise.example("shuttle").replace(keys).replace(changes)


def holds(box, x, y, z, margin=0.0):
    spans = (x, box.x, box.length), (y, box.y, box.width), (z, box.z, box.height)
    return all(low - margin < at < low + size + margin for at, low, size in spans)


@pytest.mark.parametrize("system", WITH_DISTANCES)
def test_every_slot_is_drawn_and_the_rack_stands_in_its_zone(system):
    scenario = rackwise.example(system)
    hall = hall_of(scenario)
    slots, zone = [box for box in hall.boxes if box.kind == "slots"], hall.rack
    assert sum(math.prod(b.cells) for b in slots) == system_of(scenario).equipment(scenario).slots
    for box in slots:
        assert zone.x - 1e-6 <= box.x <= box.x + box.length <= zone.x + zone.length + 1e-6
        assert zone.y - 1e-6 <= box.y <= box.y + box.width <= zone.y + zone.width + 1e-6
        assert 0 <= box.z <= box.z + box.height <= hall.layout.height + 1e-6


@pytest.mark.parametrize("system", WITH_DISTANCES)
@pytest.mark.slow
def test_devices_pass_between_the_slots_and_never_through_them(system, tmp_path):
    scenario = rackwise.example(system).replace(SHORT)
    rackwise.simulate(scenario, trace=tmp_path / "trace.parquet")
    rows = pl.read_parquet(tmp_path / "trace.parquet").sort("start", "end")
    rows = rows.filter(~pl.col("action").is_in(["stock", "occupy", "request", "deliver"]))
    hall = hall_of(scenario)
    slots = [box for box in hall.boxes if box.kind == "slots"]
    points = movements.waypoints(rows, hall).select("x", "y", "z").unique().rows()
    assert not [p for p in points if any(holds(box, p[0], p[1], p[2] + 0.1) for box in slots)]
    beside = [p for p in points if any(holds(box, *p, margin=1.0) for box in slots)]
    assert len(beside) > 10


def test_the_drawings_measure_what_the_clearances_add_up_to():
    hall = hall_of(shuttles(site={"length": 50, "width": 20, "height": 8}))

    def chain(draft, is_upright, rank):
        own = (d for d in draft.dimensions if (d.is_upright, d.rank) == (is_upright, rank))
        return [round(each.end - each.start, 3) for each in own]

    # Behind the rack, the rack, the lifts, spurs of 4 x 0.8 m, the loop, and a workstation with
    # its walkway. Two workstations and goods-in are 12 m wide.
    assert chain(plan(hall), False, 0) == [1.5, 20, 3, 3.2, 3, 6]
    assert [chain(plan(hall), True, rank) for rank in range(3)] == [[1, 7.2, 5.8], [14], [20]]
    for section in sections(hall):
        assert [chain(section, True, rank) for rank in range(3)] == [[0.5, 5, 0.5], [6], [8]]


def test_the_room_that_is_drawn_as_taken_is_the_room_that_pays_rent():
    hall = hall_of(shuttles())
    drawn = sum(r.width * r.height for r in plan(hall).rectangles if r.layer == "layout")
    assert drawn == pytest.approx(24.5 * 9.2 + 12.2 * 14) == hall.layout.area


def test_a_turned_layout_is_drawn_across_its_hall():
    draft = plan(hall_of(shuttles(site={"length": 16, "width": 45, "height": 8})))
    assert draft.extent == (16, 45)
    racks = [each for each in draft.rectangles if each.layer == "slots"]
    assert {(each.bottom, each.height, each.rows) for each in racks} == {(1.5, 20, 40)}


@pytest.mark.parametrize(("count", "width", "rows"), [(2, 30, 1), (7, 19, 2), (7, 15, 3)])
def test_the_loop_is_closed_and_passes_its_junctions_in_the_simulated_order(count, width, rows):
    hall = hall_of(shuttles(**{"workstations.count": count}, site={"length": 90, "width": width}))
    built = hall.conveyors
    assert sum(zone.name == "conveyor loop" for zone in hall.layout.zones) == rows
    positions = [position for position, _, _ in built.course]
    assert positions == sorted(positions)
    assert positions[-1] - positions[0] == pytest.approx(built.places)
    assert built.course[0][1:] == built.course[-1][1:]
    assert all(a[1] == b[1] or a[2] == b[2] for a, b in pairwise(built.course))
    spots = {round(at, 6): (x, y) for at, x, y in built.course}
    for name, picker in built.pickers.items():
        x, y = spots[round(built.junctions[name].position, 6)]
        assert (y, picker[0] - x) == pytest.approx((picker[1], 4.6))
    for box in built.boxes:
        assert 0 <= box.y <= box.y + box.width <= hall.layout.width
