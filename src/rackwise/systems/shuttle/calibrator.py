"""The part that `calibrate` uses. It imports NumPy and Polars only when it is called."""

from typing import TYPE_CHECKING

from rackwise.systems.parts import Calibrator
from rackwise.systems.shuttle.scenario import ShuttleScenario

if TYPE_CHECKING:
    from rackwise.orders.logs.reading import DeviceLog
    from rackwise.systems.mechanisms import Machinery


def _machinery(scenario: ShuttleScenario, log: "DeviceLog") -> "Machinery":
    from rackwise.systems.shuttle.machinery import machinery

    return machinery(scenario, log)


CALIBRATOR = Calibrator(_machinery)
