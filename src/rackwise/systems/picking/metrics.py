"""The metrics that picking has besides the common ones."""

from rackwise.results.metrics import Group, Role, declare
from rackwise.scenario.units import SHARE

METRICS = (
    declare("operating_cost", "1/h", "Operating cost", Role.STEADY | Role.SWEPT, Group.WAITING),
    declare("postponed_ratio", SHARE, "Postponed ratio", Role.STEADY, Group.WAITING),
    declare("zoned_ratio", SHARE, "Zoned ratio"),
    declare("switches", "1/h", "Switches"),
    declare("robots_at", "", "Robots at"),
)
