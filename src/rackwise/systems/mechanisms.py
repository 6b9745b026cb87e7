"""What `calibrate` knows of a system: which keys time each command of a log."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rackwise.orders.logs.reading import DeviceLog

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Axis:
    """A direction of travel, with the keys that time it.

    Attributes:
        coordinate: "x" along the aisle, or "z" upwards.
        braking_key: The key for the braking, if that can differ from the acceleration.
    """

    coordinate: str
    speed_key: str
    acceleration_key: str
    braking_key: str | None = None

    @property
    def offset_key(self) -> str:
        """The key that says how far the rack starts from where loads enter it."""
        return "rack.first_column" if self.coordinate == "x" else "rack.first_tier"


@dataclass(frozen=True)
class Handling:
    """A handling time.

    Attributes:
        seconds: What holds in the scenario. It is None for a time that can be left out whole.
        count: How often it is part of each command.
        what: The commands that have it, as in "The log has no ...".
        depth: Its place in the key's list, from 1, if the key takes a list by depth.
        count_apart: The same as `count`, if each load at a stop takes its own full time.
    """

    key: str
    seconds: float | None
    count: pl.Expr
    what: str
    depth: int | None = None
    count_apart: pl.Expr | None = None


@dataclass(frozen=True)
class Mechanism:
    """The devices of one kind. A command takes as long as its slowest axis, and then handles.

    Attributes:
        kind: The section of the scenario that describes these devices.
        commands: It has `row`, `device`, `start`, `seconds` and `action`. For each coordinate such
            as x, it has `x0` and `x1` in metres, and `x_door`, which is 1 for a move from the
            origin into the rack, -1 for one back, and otherwise 0.
        longest_wait: The seconds from a command's start for which the rack may keep the device
            from handling. A command with a shorter move may hide a wait, and is not used.
    """

    kind: str
    axes: Sequence[Axis]
    handling: Sequence[Handling]
    commands: pl.DataFrame
    longest_wait: pl.Expr = field(default_factory=lambda: pl.lit(0.0))


@dataclass(frozen=True)
class Machinery:
    """A log as the commands of each kind of device.

    Attributes:
        log: The log with the notes on what did not suit the scenario.
        changes: The settings that the log shows without any fit.
    """

    log: DeviceLog
    mechanisms: Sequence[Mechanism]
    changes: Mapping[str, object] = field(default_factory=dict)
