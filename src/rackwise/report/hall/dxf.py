"""The layout for CAD: the plan at the origin and the sections above it, in metres."""

import re
from collections.abc import Sequence
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.layout import Modelspace

from rackwise.report.hall.drafts import LAYERS, Dimension, Draft, Rectangle, plan, sections
from rackwise.report.hall.model import hall_of
from rackwise.results.design import Design
from rackwise.results.result import Result
from rackwise.results.schedule import Schedule
from rackwise.results.warehouse_design import WarehouseDesign
from rackwise.support.answer import Answer
from rackwise.support.errors import InputError, shorten
from rackwise.support.tables import printable

# Each layer has its name in CAD, and its number in AutoCAD's table of colours.
_CAD_LAYERS = {
    "hall": ("HALL", 7),
    "layout": ("CLEARANCE", 8),
    "zone": ("WORKSTATION", 3),
    "rail": ("RAIL", 9),
    "slots": ("RACK", 5),
    "conveyor": ("CONVEYOR", 4),
    "station": ("HANDOVER", 3),
    "workstation": ("FURNITURE", 9),
    "lift": ("LIFT", 30),
}
_RULING, _DIMENSIONS, _TEXT = "RACK-SLOTS", "DIMENSIONS", "TEXT"
_MOST_RULINGS = 100_000


def write_dxf(answer: Answer, path: Path) -> None:
    drafts, lines = _contents(answer)
    document = ezdxf.new("R2010", units=ezdxf.units.M)  # type: ignore[attr-defined]
    for name, colour in (*map(_CAD_LAYERS.__getitem__, LAYERS), (_RULING, 9)):
        document.layers.add(name, color=colour)
    for name in (_DIMENSIONS, _TEXT):
        document.layers.add(name, color=7)
    across = max((max(draft.extent) for draft in drafts), default=30.0)
    letter = float(f"{across / 90:.1g}")  # It is readable when the whole drawing is on one sheet.
    _add_dimension_style(document, letter)
    space, y = document.modelspace(), 0.0
    for draft in drafts:
        _add_draft(space, draft, y, letter)
        y += draft.extent[1] + 16 * letter
    for at, line in enumerate(lines):
        _add_text(space, line, (0, -(13 + 2 * at) * letter), letter)
    document.set_modelspace_vport(1.2 * max(y + 20 * letter, across), (across / 2, y / 2))
    document.saveas(path)


def _contents(answer: Answer) -> tuple[Sequence[Draft], list[str]]:
    """Returns the drafts of an answer's warehouse, and the lines of text below them."""
    lines = []
    if isinstance(answer, Design):
        lines = [answer.brief.get("project", {}).get("name") or "Design study"]
        nearest = (
            isinstance(answer, WarehouseDesign) and answer._backing and answer._backing.nearest
        )
        if answer.candidates:
            scenario = answer.candidates[0].scenario
            lines.append(f"The design with {answer.candidates[0].option}")
        elif nearest:
            scenario = nearest
            lines.append("NO DESIGN MEETS THE BRIEF. This is the one that comes nearest.")
        else:
            return [], [*lines, "No design meets the brief, so there is no layout."]
    else:
        assert isinstance(answer, Result | Schedule)
        scenario = answer.scenario
    if (hall := hall_of(scenario)) is None:
        raise InputError(
            f"This {scenario.system} scenario has times but no distances, so there is no layout to"
            " write as .dxf. Choose .html, .xlsx, .csv or .json."
        )
    lines.append("All measures are in metres. This is a concept layout, and not for construction.")
    if not hall.has_clearances:
        lines.append("Only the rack is to scale. What surrounds it has the default clearances.")
    return [plan(hall), *sections(hall)], lines


def _add_dimension_style(document: Drawing, letter: float) -> None:
    sizes = {"dimtxt": letter, "dimtsz": letter / 3, "dimgap": letter / 4, "dimexe": letter / 3}
    numbers = {"dimdec": 2, "dimzin": 8, "dimdsep": ord("."), "dimlfac": 1, "dimtad": 1}
    document.dimstyles.new("RACKWISE", sizes | numbers | {"dimexo": letter / 2})


def _add_draft(space: Modelspace, draft: Draft, y: float, letter: float) -> None:
    slots = [each for each in draft.rectangles if each.layer == "slots"]
    is_ruled = sum(each.columns + each.rows for each in slots) <= _MOST_RULINGS
    for shape in draft.rectangles:
        _add_rectangle(space, shape._replace(bottom=shape.bottom + y), is_ruled, letter)
    for measure in draft.dimensions:
        _add_dimension(space, measure, y, letter)
    _add_text(space, draft.title, (0, y + draft.extent[1] + letter), 1.4 * letter)


def _add_rectangle(space: Modelspace, shape: Rectangle, is_ruled: bool, letter: float) -> None:
    x0, y0 = shape.left, shape.bottom
    x1, y1 = x0 + shape.width, y0 + shape.height
    corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": _CAD_LAYERS[shape.layer][0]})
    if shape.layer == "slots" and is_ruled:
        for x in (x0 + at * shape.width / shape.columns for at in range(1, shape.columns)):
            space.add_line((x, y0), (x, y1), dxfattribs={"layer": _RULING})
        for y in (y0 + at * shape.height / shape.rows for at in range(1, shape.rows)):
            space.add_line((x0, y), (x1, y), dxfattribs={"layer": _RULING})
    if shape.label:
        middle = x0 + 0.4 * shape.width, (y0 + y1) / 2
        size = min(letter, shape.width / 12)
        _add_text(space, shape.label, middle, size, TextEntityAlignment.MIDDLE_CENTER)


def _add_dimension(space: Modelspace, measure: Dimension, y: float, letter: float) -> None:
    away = -3 * letter * (measure.rank + 1)
    if measure.is_upright:
        base, ends = (away, y), [(0.0, y + end) for end in (measure.start, measure.end)]
    else:
        base, ends = (0.0, y + away), [(end, y) for end in (measure.start, measure.end)]
    space.add_linear_dim(
        base,
        ends[0],
        ends[1],
        text=f"{measure.name} <>".strip(),
        angle=90 * measure.is_upright,
        dimstyle="RACKWISE",
        dxfattribs={"layer": _DIMENSIONS},
    ).render()


def _add_text(
    space: Modelspace,
    text: str,
    where: tuple[float, float],
    size: float,
    align: TextEntityAlignment = TextEntityAlignment.LEFT,
) -> None:
    entity = space.add_text(_literal(text), height=size, dxfattribs={"layer": _TEXT})
    entity.set_placement(where, align=align)


def _literal(text: str) -> str:
    r"""Returns a text that CAD shows as it stands.

    CAD would read codes such as %%c, ^J and \U+00B0, and fields such as %<\AcVar Date>%.
    """
    text = shorten(printable(text), 200)
    text = re.sub(r"\\(?=[UuMm]\+)|(?<=%<)\\", r"\\U+005C", text)
    return re.sub(r"%{2,}", lambda signs: "%%%" * len(signs[0]), text).replace("^", "^ ")
