"""Draws the labelled picture of each system, as systems/pictures/SYSTEM.svg.

A picture is one moment of a short simulation of a small warehouse. Its shapes, its devices and
the dashed path are those that a report would replay. Only the labels are added here.
"""

import math
import tempfile
from dataclasses import dataclass
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import polars as pl

import rackwise
from rackwise.report.scene import scene
from rackwise.systems.registry import find_system

FOLDER = Path(__file__).parent / "systems" / "pictures"
RUN = {"demand.rate": "max", "run": {"hours": 0.25, "warmup_hours": 0, "replications": 1}}

# The colours are those of the replay in a report. Sizes are pixels.
INK, VEHICLE, LIFT, PERSON, PATH = "#1c2733", "#1f5f99", "#b4560a", "#1c7c5c", "#b0246a"
FILLS = {"slots": "#eef2f6", "rail": "#d3d9df", "lift": "#fbe6c8", "station": "#d3ecdf"}
WIDTH, MARGIN, TALLEST, LABEL_ROOM, LETTER_WIDTH = 720, 40, 340, 52, 7


class Shape(NamedTuple):
    kind: str
    left: float
    bottom: float
    width: float
    height: float
    columns: int
    rows: int
    label: str


class Step(NamedTuple):
    start: float
    end: float
    u0: float
    v0: float
    u1: float
    v1: float
    layer0: int
    layer1: int
    is_loaded: int


class Part(NamedTuple):
    """A point in one of the shapes of a kind, as shares of its width and its height."""

    kind: str
    index: int = 0
    across: float = 0.5
    up: float = 0.5


@dataclass(frozen=True)
class Picture:
    """`above` and `below` map each label to what it names: a `Part`, or a device by its name."""

    view: str
    settings: dict
    moment: float
    above: dict
    below: dict
    follows: str = ""  # the device whose path is drawn
    path: str = ""  # what the key calls that path


PICTURES = {
    "shuttle": Picture(
        "One aisle from the side",
        {"rack": {"aisles": 1, "tiers": 6, "columns": 18}, "shuttles.per_aisle": 3},
        moment=636,
        above={
            "Storage lift": Part("lift", 0, 0.5, 1),
            "Retrieval lift": Part("lift", 1, 0.5, 1),
            "Shuttle": "A1.shuttle1",
            "Top tier": Part("slots", -1, 0.8),
            "Shuttle lift": Part("lift", 2, 0.5, 1),
        },
        below={
            "I/O floor": Part("lift", 0, 0.5, 0),
            "Buffers, at the front of each tier": Part("slots", 0, 0),
            "Column of slots": Part("slots", 0, 0.64, 0),
        },
    ),
    "crane": Picture(
        "One aisle from the side",
        {"rack": {"aisles": 1, "tiers": 6, "columns": 28}, "control.storage": "random"},
        moment=504,
        above={"Crane, on its mast": "A1.crane", "Slot": Part("slots", -1, 0.91)},
        below={"I/O point": Part("station"), "Lowest tier": Part("slots", 0, 0.7)},
        follows="A1.crane",
        path="One dual cycle",
    ),
    "roaming": Picture(
        "One tier from above",
        {
            "rack": {"tiers": 2, "aisles": 4, "columns": 20, "cross_aisles": 2},
            "shuttles.count": 8,
            "lifts.count": 2,
        },
        moment=572,
        above={
            "Lift": Part("lift", -1, 0.5, 0.9),
            "Slots": Part("slots", -1, 0.22),
            "Shuttle": "shuttle1",
            "Cross-aisle": Part("rail", -4, 0.5, 0.8),
        },
        below={"Waiting lane of a lift": Part("rail", 4), "Aisle": Part("rail", 3, 0.6)},
        follows="shuttle1",
        path="One route",
    ),
    "roaming-loop": Picture(
        "A sketch: the model has times, but no distances",
        {},
        moment=400,
        above={
            "Each shuttle has a row": Part("rail", -1, 0.05),
            "Travel to the load and back": Part("rail", -1, 0.55),
            "The lift takes one at a time": Part("lift", 0, 0.5, 0.95),
        },
        below={
            "A shuttle gets its job": Part("rail", 0, 0),
            "It waits for its turn in the sequence": Part("station", 0, 0.5, 0.04),
        },
    ),
    "climber": Picture(
        "One aisle from the side",
        {"rack": {"tiers": 12, "columns": 10}, "robots.per_aisle": 4, "stations.pick_time": 2},
        moment=524,
        above={
            "Way up": Part("rail", 2, 0.3, 0.85),
            "Top rail": Part("rail", 1, 0.29, 0.95),
            "Robot": "A1.robot2",
            "Column of slots": Part("slots", 0, 0.85, 0.96),
        },
        below={
            "Pick station": Part("station", 0, 0.25, 0.3),
            "Bottom rail": Part("rail", 0, 0.25, 0.1),
        },
        follows="A1.robot1",
        path="One cycle",
    ),
    "avs": Picture(
        "One aisle from the side",
        {"rack": {"tiers": 10, "columns": 14}, "shuttles.per_aisle": 3},
        moment=418,
        above={
            "Lift": Part("lift", 0, 0.5, 0.97),
            "Shuttle": "A1.shuttle1",
            "Upper tiers": Part("slots", 1, 0.9, 0.95),
        },
        below={
            "Pick station": Part("station", 0, 0.25, 0.3),
            "First tier, reached without the lift": Part("slots", 0, 0.54),
        },
        follows="A1.shuttle1",
        path="One cycle",
    ),
    "picking": Picture(
        "The floor from above",
        {
            "floor": {"aisles": 5, "blocks": 2, "columns": 14},
            "pickers.count": 2,
            "robots.count": 3,
            "demand.order_lines": 4,
        },
        moment=112,
        above={
            "Shelves": Part("slots", 5, 0.25),
            "Cross-aisle": Part("slots", 5, 1.035),
            "Picker": "picker1",
        },
        below={"Depot": Part("station", 0, 0.25), "Robot": "robot1"},
        follows="robot1",
        path="One order's tour",
    ),
}


def replay(system, picture):
    """Simulates the picture's warehouse, and returns the scene that a report would play."""
    scenario = rackwise.example(system).replace(picture.settings).replace(RUN)
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder) / "trace.parquet"
        rackwise.simulate(scenario, trace=trace, jobs=1)
        steps = pl.read_parquet(trace).filter(~pl.col("action").is_in(["stock", "occupy"]))
    return scene(find_system(system).drawing(scenario), steps, 0, "")


def step_at(steps, moment):
    """Returns the index of the last step that has begun by that moment."""
    return max((at for at, step in enumerate(steps) if step.start <= moment), default=0)


def position(step, moment):
    share = min(1, max(0, (moment - step.start) / (step.end - step.start or 1)))
    return step.u0 + share * (step.u1 - step.u0), step.v0 + share * (step.v1 - step.v0)


def trip(steps, moment, ends):
    """Returns the steps around that moment from one of the points `ends` to the next."""
    first = last = step_at(steps, moment)
    while first and (steps[first].u0, steps[first].v0) not in ends:
        first -= 1
    while (steps[last].u1, steps[last].v1) not in ends:
        last += 1
    return steps[first : last + 1]


def trip_ends(steps, shapes, view):
    """On a tier seen from above, trips end at the lifts. Elsewhere they end where they began."""
    lifts = [shape for shape in shapes if shape.kind == "lift" and view == "plan"]
    centres = {(round(s.left + s.width / 2, 2), round(s.bottom + s.height / 2, 2)) for s in lifts}
    return centres or {(steps[0].u0, steps[0].v0)}


def element(name, text="", **attributes):
    values = {
        k: f"{round(v, 1) + 0:g}" if isinstance(v, float) else v for k, v in attributes.items()
    }
    listed = " ".join(f'{key.replace("_", "-")}="{value}"' for key, value in values.items())
    return f"<{name} {listed}>{escape(text)}</{name}>" if text else f"<{name} {listed}/>"


def lines(segments, colour, **style):
    data = "".join(f"M{x0:.1f} {y0:.1f}L{x1:.1f} {y1:.1f}" for (x0, y0), (x1, y1) in segments)
    return element("path", d=data, stroke=colour, fill="none", **style)


class Frame:
    """Says where a point of the scene, in metres, lies in the picture."""

    def __init__(self, shapes):
        self.left = min(shape.left for shape in shapes)
        self.top = max(shape.bottom + shape.height for shape in shapes)
        length = max(shape.left + shape.width for shape in shapes) - self.left
        height = self.top - min(shape.bottom for shape in shapes)
        self.scale = min((WIDTH - 2 * MARGIN) / length, TALLEST / height)
        self.start = (WIDTH - self.scale * length) / 2
        self.bottom_edge = LABEL_ROOM + self.scale * height

    def point(self, u, v):
        return self.start + self.scale * (u - self.left), LABEL_ROOM + self.scale * (self.top - v)


def draw_shape(shape, frame):
    x, y = frame.point(shape.left, shape.bottom + shape.height)
    width, height = frame.scale * shape.width, frame.scale * shape.height
    stroke = {"rail": "none", "slots": "#a3afbb"}.get(shape.kind, "#6b7783")
    yield element(
        "rect", x=x, y=y, width=width, height=height, fill=FILLS[shape.kind], stroke=stroke
    )
    xs = [x + at * width / shape.columns for at in range(1, shape.columns)]
    ys = [y + at * height / shape.rows for at in range(1, shape.rows)]
    rules = [((a, y), (a, y + height)) for a in xs] + [((x, b), (x + width, b)) for b in ys]
    if rules and shape.kind == "slots":
        yield lines(rules, stroke, stroke_width=0.6)


def draw_device(kind, x, y, is_loaded):
    if kind == "picker":
        return element("circle", cx=x, cy=y, r=6, fill=PERSON)
    colour = LIFT if kind.endswith("lift") else VEHICLE
    style = {"fill": colour if is_loaded else "white", "stroke": colour, "stroke_width": 2}
    if colour == LIFT:
        return element("path", d=f"M{x - 10:.1f} {y:.1f}l10 -10l10 10l-10 10z", **style)
    return element("rect", x=x - 8, y=y - 6, width=16, height=12, rx=2, **style)


def draw_path(steps, frame):
    """Draws a dashed line with an arrowhead on each long, straight stretch."""
    corners = [frame.point(steps[0].u0, steps[0].v0)]
    for step in steps:
        x, y = frame.point(step.u1, step.v1)
        if (x, y) == corners[-1]:
            continue
        if len(corners) > 1 and heading(*corners[-2:]) == heading(corners[-1], (x, y)):
            corners.pop()
        corners.append((x, y))
    yield lines(pairwise(corners), PATH, stroke_width=1.6, stroke_dasharray="5 3")
    for (x0, y0), (x1, y1) in pairwise(corners):
        if math.dist((x0, y0), (x1, y1)) > 40:
            place = f"{x0 + 0.4 * (x1 - x0):.1f} {y0 + 0.4 * (y1 - y0):.1f}"
            turn = f"translate({place}) rotate({heading((x0, y0), (x1, y1))})"
            yield element("path", d="M5 0L-5 -4.5V4.5z", fill=PATH, transform=turn)


def heading(start, end):
    return round(math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])))


def draw_labels(targets, baseline):
    """Sets the labels in a row, each as near to its target as the one before it allows."""
    free = 6.0
    for text, (x, y) in sorted(targets.items(), key=lambda item: item[1]):
        half = LETTER_WIDTH * len(text) / 2
        middle = max(free + half, min(x, WIDTH - 6 - half))
        free = middle + half + 14
        yield element("text", text, x=middle, y=baseline, text_anchor="middle")
        edge = baseline + 5 if baseline < y else baseline - 15
        yield lines([((middle, edge), (x, y))], INK, stroke_width=0.8)
        yield element("circle", cx=x, cy=y, r=2.2, fill=INK, stroke="white", stroke_width=0.8)


def draw_key(picture, frame, y, is_to_scale):
    yield lines([((0, y - 20), (WIDTH, y - 20))], FILLS["rail"])
    yield element("text", picture.view, x=10, y=y, font_weight="bold")
    if not is_to_scale:
        return
    x = 215.0
    for text, is_loaded in (("Loaded", True), ("Empty", False)):
        yield draw_device("vehicle", x, y - 5, is_loaded)
        yield element("text", text, x=x + 14, y=y)
        x += 85
    if picture.follows:
        yield lines(
            [((x - 8, y - 5), (x + 16, y - 5))], PATH, stroke_width=1.6, stroke_dasharray="5 3"
        )
        yield element("text", picture.path, x=x + 22, y=y)
    metres = max(length for length in (1, 2, 5, 10) if length * frame.scale <= 120)
    left = WIDTH - 55 - metres * frame.scale
    yield lines([((left, y - 5), (WIDTH - 55, y - 5))], INK, stroke_width=2)
    yield element("text", f"{metres} m", x=WIDTH - 48, y=y)


def draw(system):
    """Returns the system's picture as the text of an SVG file."""
    picture = PICTURES[system]
    found = replay(system, picture)
    shapes = [Shape(*shape) for shape in found["shapes"]]
    tracks = {device["name"]: [Step(*s) for s in device["steps"]] for device in found["devices"]}
    now = {name: steps[step_at(steps, picture.moment)] for name, steps in tracks.items()}
    layer = now[picture.follows].layer0 if picture.follows else 0
    frame = Frame(shapes)

    def locate(target):
        if not isinstance(target, Part):
            return frame.point(*position(now[target], picture.moment))
        shape = [shape for shape in shapes if shape.kind == target.kind][target.index]
        u, v = shape.left + target.across * shape.width, shape.bottom + target.up * shape.height
        return frame.point(u, v)

    parts = []
    for shape in sorted(shapes, key=lambda shape: list(FILLS).index(shape.kind)):
        parts += draw_shape(shape, frame)
    if picture.follows:
        steps = tracks[picture.follows]
        ends = trip_ends(steps, shapes, found["view"])
        parts += draw_path(trip(steps, picture.moment, ends), frame)
    for device in found["devices"]:
        step = now[device["name"]]
        if device["kind"] == "crane":
            x, _ = locate(device["name"])
            parts.append(
                lines([((x, LABEL_ROOM), (x, frame.bottom_edge))], VEHICLE, stroke_width=3)
            )
        if step.layer0 == step.layer1 == layer:
            parts.append(draw_device(device["kind"], *locate(device["name"]), step.is_loaded))
    for labels, baseline in ((picture.above, 24), (picture.below, frame.bottom_edge + 38)):
        parts += draw_labels({text: locate(target) for text, target in labels.items()}, baseline)
    height = round(frame.bottom_edge) + 88
    parts += draw_key(picture, frame, height - 12, found["view"] != "sketch")
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}"'
        f' font-family="Helvetica, Arial, sans-serif" font-size="14" fill="{INK}">'
    )
    background = element("rect", width=WIDTH, height=height, fill="white")
    return "\n".join([start, background, *parts, "</svg>\n"])


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name in PICTURES:
        (FOLDER / f"{name}.svg").write_text(draw(name), encoding="utf-8")
