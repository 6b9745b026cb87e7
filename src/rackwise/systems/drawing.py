"""What never moves in a picture of a system. Lengths are metres, as in the trace."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rackwise.scenario.rack import Shelving


class Shape(NamedTuple):
    """A box, which may be ruled into `columns` and `rows`. A shaft names its kind of `device`."""

    kind: Literal["slots", "rail", "lift", "station"]
    left: float
    bottom: float
    width: float
    height: float
    columns: int = 1
    rows: int = 1
    label: str = ""
    device: str = ""


@dataclass(frozen=True)
class Drawing:
    """A `side` view shows x and z of one aisle, and a `plan` x and y of one tier.

    A `sketch` is for a model without distances. Its devices have a row each, from the one that
    `first_rows` gives their kind, and `spans` say where they are at a place or in an action.

    Attributes:
        cell: The size of a slot, and so of a vehicle.
        layers: Where the aisles or the tiers lie on the third axis.
        pitch: How much of the third axis one layer takes.
        deep: The slots behind one another on each side of an aisle, in a side view.
        shifts: How far to the right a flat picture draws the kinds of device that share a spot.
        offsets: Where in x and y these really stand, from the point that the trace gives.
        masts: The kinds of device that ride on a mast, which travels with them.
    """

    view: Literal["side", "plan", "sketch"]
    shapes: Sequence[Shape]
    cell: tuple[float, float]
    layers: Sequence[float] = (0.0,)
    pitch: float = 0.0
    deep: int = 1
    shifts: Mapping[str, float] = field(default_factory=dict)
    offsets: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    masts: Sequence[str] = ()
    spans: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    first_rows: Mapping[str, float] = field(default_factory=dict)


def side_view(rack: Shelving, others: Sequence[Shape]) -> Drawing:
    cell = rack.column_width, min(rack.tier_heights)
    aisles = [aisle * rack.aisle_pitch for aisle in range(rack.aisles)]
    shapes = [*_tiers(rack), *others]
    return Drawing("side", shapes, cell, aisles, rack.aisle_pitch, rack.slots_per_lane)


def _tiers(rack: Shelving) -> Iterator[Shape]:
    left, length = rack.first_column - rack.column_width / 2, rack.columns * rack.column_width
    for level, height in zip(rack.tier_levels, rack.tier_heights, strict=True):
        yield Shape("slots", left, level, length, height, rack.columns)


def shaft(x: float, width: float, bottom: float, top: float, label: str, device: str) -> Shape:
    return Shape("lift", x - width / 2, bottom, width, top - bottom, label=label, device=device)
