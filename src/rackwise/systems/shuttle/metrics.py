"""The metrics that a shuttle system has besides the common ones."""

from rackwise.results.metrics import Group, declare
from rackwise.scenario.units import SHARE

METRICS = (
    declare("lift_cycle_time", "s", "Cycle time of a tote lift", group=Group.CYCLE),
    declare("transfer_ratio", SHARE, "Tasks after a change of tier"),
)
