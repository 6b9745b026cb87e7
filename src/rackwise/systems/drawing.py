"""What never moves in a picture of a system. Lengths are metres, as in the trace."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rackwise.scenario.rack import Shelving


class Shape(NamedTuple):
    """A box, which may be ruled into `columns` and `rows`."""

    kind: Literal["slots", "rail", "lift", "station"]
    left: float
    bottom: float
    width: float
    height: float
    columns: int = 1
    rows: int = 1
    label: str = ""


@dataclass(frozen=True)
class Drawing:
    """A `side` view shows x and z of one aisle, and a `plan` x and y of one tier.

    A `sketch` is for a model without distances. Its devices have a row each, from the one that
    `first_rows` gives their kind, and `spans` say where they are at a place or in an action.
    """

    view: Literal["side", "plan", "sketch"]
    shapes: Sequence[Shape]
    cell: tuple[float, float]  # the size of a slot, and so of a vehicle
    layers: Sequence[float] = (0.0,)  # where the aisles or the tiers lie on the third axis
    shifts: Mapping[str, float] = field(default_factory=dict)  # for kinds that share a spot
    spans: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    first_rows: Mapping[str, float] = field(default_factory=dict)


def side_view(rack: Shelving, others: Sequence[Shape], shifts: Mapping[str, float]) -> Drawing:
    cell = rack.column_width, min(rack.tier_heights)
    aisles = [aisle * rack.aisle_pitch for aisle in range(rack.aisles)]
    return Drawing("side", [*_tiers(rack), *others], cell, aisles, shifts)


def _tiers(rack: Shelving) -> Iterator[Shape]:
    left, length = rack.first_column - rack.column_width / 2, rack.columns * rack.column_width
    for level, height in zip(rack.tier_levels, rack.tier_heights, strict=True):
        yield Shape("slots", left, level, length, height, rack.columns)


def shaft(x: float, width: float, bottom: float, top: float, label: str) -> Shape:
    return Shape("lift", x - width / 2, bottom, width, top - bottom, label=label)
