import json
import random
from importlib.resources import files

import polars as pl
import pytest
from audits.browsing import WITHOUT_WEBGL
from audits.designs.small_briefs import made_up_orders, shifts, write_orders
from playwright.sync_api import expect

import rackwise
from rackwise.report.choosing import page_of
from rackwise.report.hall import replay

pytestmark = pytest.mark.slow

PIXELS = "document.querySelector('.view canvas').toDataURL()"
COLOURS = """() => {
    const source = document.querySelector(".view canvas");
    const pen = new OffscreenCanvas(source.width, source.height).getContext("2d");
    pen.drawImage(source, 0, 0);
    const { data } = pen.getImageData(0, 0, source.width, source.height);
    const found = { red: 0, blue: 0 };
    for (let at = 0; at < data.length; at += 4) {
        found.red += data[at] > 150 && data[at + 1] < 70;
        found.blue += data[at + 2] > 190 && data[at] < 40;
    }
    return found;
}"""
BOXES = """async ([source, hall, time]) => {
    const { Timeline, TONES, unpack } = await import(URL.createObjectURL(
        new Blob([source], { type: "text/javascript" })));
    const found = [];
    const add = (x, y, z, length, width, height, tone) =>
        found.push([Object.keys(TONES).find((name) => TONES[name] === tone), x, y, z]);
    new Timeline(hall, await unpack(hall.run.numbers)).show(time, { add });
    return found;
}"""


class Morning:
    """A shuttle warehouse from 08:00, with a break at 09:00 and too much work for its cut-off."""

    def __init__(self, folder, **changes):
        orders = write_orders(folder / "o.csv", made_up_orders(random.Random(2), 260, 480, 530))
        keys = {
            "rack": {"aisles": 2, "tiers": 6, "columns": 30, "column_width": 0.5},
            "shuttles.per_aisle": None,
            "workstations": {"count": 2},
            "stock.units": 6,
            "shifts": shifts([(480, 540), (550, 720)], [(530, 535)]),
            "clearances": {"side": 1},
            "run.replications": 1,
        }
        scenario = rackwise.example("shuttle").replace(keys).replace(changes)
        paths = {"trace": folder / "trace.parquet", "order_log": folder / "log.parquet"}
        self.result = rackwise.simulate(scenario, orders=orders, **paths)
        self.trace, self.log = map(pl.read_parquet, paths.values())
        self.start = self.log["requested"].min()

    def under_way(self, time, *conditions):
        return self.trace.filter(pl.col("start") <= time, pl.col("end") > time, *conditions)


@pytest.fixture(scope="module")
def morning(tmp_path_factory):
    return Morning(tmp_path_factory.mktemp("morning"))


def counts(page):
    labels, values = (page.locator(f".counts {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(labels, values, strict=True))


def seek(page, time):
    slider = page.get_by_label("Time", exact=True)
    slider.evaluate("(s, time) => { s.value = time; s.dispatchEvent(new Event('input')) }", time)


@pytest.mark.parametrize(
    ("script", "painter"), [("", "solid"), (WITHOUT_WEBGL, "flat")], ids=["3d", "2d"]
)
def test_the_replay_draws_moves_and_can_be_turned(visit, morning, script, painter):
    page = visit(morning.result, script=script)
    view = page.locator(".view")
    expect(view).to_have_attribute("data-painter", painter)
    page.get_by_label("View", exact=True).select_option("front")
    assert min(page.evaluate(COLOURS).values()) > 20  # There are vehicles, and loads.
    seen = [page.evaluate(PIXELS)]

    def has_changed():
        seen.append(page.evaluate(PIXELS))
        return seen[-1] != seen[-2]

    clock = counts(page)["Time of day"]
    page.get_by_label("Speed").select_option("60")
    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator(".counts dd").first).not_to_have_text(clock)
    page.get_by_role("button", name="Pause").press("Enter")
    assert has_changed()
    page.wait_for_timeout(100)
    assert not has_changed()
    for key in ("ArrowLeft", "+"):
        view.press(key)
        assert has_changed()
    view.drag_to(view, source_position={"x": 200, "y": 90}, target_position={"x": 260, "y": 140})
    assert has_changed()


def test_the_clock_and_the_counts_are_those_of_the_trace(visit, morning):
    page, trace, log = visit(morning.result), morning.trace, morning.log
    place, device = pl.col("place"), pl.col("device")
    for time, clock in ((1500.3, "08:25:00"), (3400.3, "08:56:40"), (3900.3, "09:05:00")):
        seek(page, time - morning.start)
        picked = trace.filter(action="pick").filter(pl.col("end") <= time).height
        stays = morning.under_way(time, pl.col("action") == "stay")
        expected = {
            "Lines waiting": trace.filter(pl.col("start") <= time, action="want").height - picked,
            "Lines picked": picked,
            "Orders overdue": log.filter(pl.col("due") <= time, pl.col("finished") > time).height,
            "Vehicles moving": morning.under_way(
                time, device.str.contains("shuttle"), pl.col("x0") != pl.col("x1")
            ).height,
            "Loads on the loop": stays.filter(place == "loop").height,
            "Loads in queues": stays.filter(place != "loop").height,
            "Pickers at work": morning.under_way(time, device.str.starts_with("work")).height,
        }
        assert counts(page) == {"Time of day": clock} | {k: f"{n:,}" for k, n in expected.items()}
    page.get_by_role("button", name="Jump to the worst moment").click()
    late = log.filter(pl.col("finished") > pl.col("due")).height
    assert late > 10
    assert (counts(page)["Time of day"], counts(page)["Orders overdue"]) == ("08:55:00", str(late))


def boxes(browser, hall, time):
    source = files("rackwise.report").joinpath("static", "timeline.js").read_text("utf-8")
    with browser.new_page() as page:
        return page.evaluate(BOXES, [source, json.loads(json.dumps(hall)), time])


def test_a_vehicle_is_drawn_where_the_trace_has_it(browser, morning):
    time = 1500.3
    drawn = boxes(browser, page_of(morning.result).hall, time - morning.start)
    vehicles = [box[1:] for box in drawn if box[0] == "vehicle"]
    moves = morning.under_way(
        time, pl.col("device").str.contains("shuttle"), pl.col("action") == "move"
    )
    assert (len(vehicles), moves.height > 0) == (12, True)
    for move in moves.rows(named=True):
        share = (time - move["start"]) / (move["end"] - move["start"])
        x = move["x0"] + share * (move["x1"] - move["x0"])
        # The first column's middle is 1.5 + 15 - 0.25 m from the wall, and the first aisle is last.
        expected = 16.25 - x, 1 + 7.2 - 1.8 - move["y0"], 0.5 + move["z0"]
        assert any(each == pytest.approx(expected, abs=0.2) for each in vehicles)


@pytest.mark.parametrize("changes", [{}, {"conveyor.travel_time": 20}], ids=["loop", "delay"])
def test_a_ride_runs_from_its_spur_to_its_workstation(browser, tmp_path, changes):
    morning = Morning(tmp_path, **changes)
    stays = morning.trace.filter(action="stay").sort("start", "end")
    ride = stays.filter(pl.col("place").is_in(["loop", "conveyor"])).row(0, named=True)
    own = morning.trace.filter(task=ride["task"])
    aisle = int(own.filter(action="request")["device"][0][1:])
    station = int(own.filter(action="pick")["device"][0][-1])
    hall = page_of(morning.result).hall
    # The loop's sides lie 0.4 m inside its zone, which starts 1.5 + 15 + 3 + 3.2 m from the wall.
    ends = {
        ride["start"] + 0.06: (23.1, 8.2 - 3.6 * (aisle - 0.5) - 0.9),
        ride["end"] - 0.06: (25.3, 1 + 4 * (station - 0.75)),
    }
    for time, spot in ends.items():
        loads = [
            box[1:3] for box in boxes(browser, hall, time - morning.start) if box[0] == "wanted"
        ]
        assert any(each == pytest.approx(spot, abs=0.1) for each in loads)


def test_a_run_that_is_too_large_is_cut_down_to_its_worst_moment(morning, monkeypatch):
    whole = page_of(morning.result).hall["run"]
    monkeypatch.setattr(replay, "_MOST_LETTERS", len(whole["numbers"]) // 3)
    part = page_of(morning.result).hall["run"]
    assert (whole["isPart"], part["isPart"]) == (False, True)
    assert len(part["numbers"]) <= len(whole["numbers"]) // 3
    assert part["clock"]["start"] + part["worst"]["time"] == pytest.approx(8 * 3600 + 55 * 60)
    assert 0 < part["worst"]["time"] < part["seconds"] < whole["seconds"]
