"""The hall that a warehouse stands in, and what it must do there."""

from typing import Annotated

from pydantic import Field

from rackwise.scenario.settings import Positive, Section, setting

Gap = Annotated[float, Field(ge=0, le=100)]
Room = Annotated[float, Field(ge=0.1, le=100)]
Loads = Annotated[int, Field(ge=1, le=10_000_000)]


class Site(Section):
    length: Positive | None = setting(
        "Along the aisles, unless the layout is turned", "m", left_out="no limit"
    )
    width: Positive | None = setting(
        "Across the aisles, unless the layout is turned", "m", left_out="no limit"
    )
    height: Positive | None = setting("Clear height", "m", left_out="no limit")


class Clearances(Section):
    """With these, `[site]` is the whole hall. Without them, it bounds the rack alone."""

    front: Gap = setting("Before the rack, for lifts and transfers", "m", default=3.0)
    back: Gap = setting("Behind the rack, for overrun and maintenance", "m", default=1.5)
    side: Gap = setting("The walkway along each side, and before the pickers", "m", default=1.0)
    height: Gap = setting("Below the lowest tier and above the highest, together", "m", default=1.0)
    loop: Room = setting("Across the conveyor loop, from edge to edge", "m", default=3.0)
    workstation_width: Room = setting("Along the loop, for each workstation", "m", default=4.0)
    workstation_depth: Room = setting("For a workstation with its buffer", "m", default=5.0)


class Needs(Section):
    """The needs of a brief for which `[demand]` has no key. A miss is warned of."""

    loads: Loads | None = setting("The loads to hold in stock", left_out="any number")
    slots: Loads | None = setting("The slots, over all aisles", left_out="any number")
    cycle_time: Positive | None = setting(
        "A limit on the mean retrieval and storage times; with orders, on those of the worst hour",
        "s",
        left_out="no limit",
    )
