"""The part that `calibrate` uses. It imports NumPy and Polars only when it is called."""

from typing import TYPE_CHECKING

from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.parts import Calibrator

if TYPE_CHECKING:
    from rackwise.orders.logs.reading import DeviceLog
    from rackwise.systems.mechanisms import Machinery


def _machinery(scenario: CraneScenario, log: "DeviceLog") -> "Machinery":
    from rackwise.systems.crane.machinery import machinery

    return machinery(scenario, log)


CALIBRATOR = Calibrator(_machinery)
