"""Design and control automated warehouses.

The public names are those of `__all__`, and those of `rackwise.shuttle`, `rackwise.crane`,
`rackwise.roaming` and `rackwise.flow`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rackwise.support.answer import Answer as _Answer
from rackwise.support.errors import InputError, PolicyError
from rackwise.support.version import VERSION as __version__  # noqa: N811

if TYPE_CHECKING:
    from rackwise.orders.profile import Profile, profile
    from rackwise.results.calibration import Calibration
    from rackwise.results.design import Design
    from rackwise.results.result import Metric, Result
    from rackwise.results.schedule import Schedule
    from rackwise.results.sweep import Sweep
    from rackwise.scenario.base import Scenario
    from rackwise.scenario.brief import Brief
    from rackwise.studies.calibrate.study import calibrate
    from rackwise.studies.design.study import design
    from rackwise.studies.estimate.study import estimate
    from rackwise.studies.schedule import schedule
    from rackwise.studies.simulate.study import simulate
    from rackwise.studies.sweep.study import sweep
    from rackwise.systems.registry import example, load

__all__ = [
    "Brief",
    "Calibration",
    "Design",
    "InputError",
    "Metric",
    "PolicyError",
    "Profile",
    "Result",
    "Scenario",
    "Schedule",
    "Sweep",
    "__version__",
    "calibrate",
    "design",
    "estimate",
    "example",
    "load",
    "profile",
    "schedule",
    "simulate",
    "sweep",
]

# Imported on first use, so that the command line and its workers start quickly.
_HOMES = {
    "Brief": "scenario.brief",
    "Calibration": "results.calibration",
    "Design": "results.design",
    "Metric": "results.result",
    "Profile": "orders.profile",
    "Result": "results.result",
    "Scenario": "scenario.base",
    "Schedule": "results.schedule",
    "Sweep": "results.sweep",
    "sweep": "studies.sweep.study",
    "calibrate": "studies.calibrate.study",
    "design": "studies.design.study",
    "estimate": "studies.estimate.study",
    "example": "systems.registry",
    "load": "systems.registry",
    "profile": "orders.profile",
    "schedule": "studies.schedule",
    "simulate": "studies.simulate.study",
}

# This gives every answer its .save() and .figures(). The reports are imported on first use too.
_Answer._reports = lambda: import_module("rackwise.report.answers")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'rackwise' has no attribute {name!r}")
        return getattr(import_module(f"rackwise.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
