"""An aisle from the side. Its first column and its first tier lie one cell from the origin."""

from collections.abc import Sequence

from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.shared.lanes.sections import Rack


def side_view(rack: Rack, cells: Sequence[Shape]) -> Drawing:
    """Returns the picture of an aisle from its side.

    The shapes are given in columns and tiers, and by the middle of their first column.
    """
    width, height = rack.column_width, rack.tier_height
    shapes = [
        shape._replace(
            left=(shape.left - 0.5) * width,
            bottom=shape.bottom * height,
            width=shape.width * width,
            height=shape.height * height,
        )
        for shape in cells
    ]
    aisles = [aisle * rack.aisle_pitch for aisle in range(rack.aisles)]
    return Drawing("side", shapes, (width, height), aisles, rack.aisle_pitch)
