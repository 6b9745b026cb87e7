"""The metrics that roaming shuttles have besides the common ones."""

from rackwise.results.metrics import Group, Role, declare
from rackwise.scenario.units import SHARE

METRICS = (
    declare("conflict_wait", "s", "Held up by others", Role.CYCLE_PART, Group.CYCLE),
    declare("sequence_wait", "s", "Wait for the sequence", Role.CYCLE_PART, Group.CYCLE),
    declare("lift_wait", "s", "Wait for the lift", Role.CYCLE_PART, Group.CYCLE),
    declare("lift_time", "s", "Time in the lift", Role.CYCLE_PART, Group.CYCLE),
    declare("lanes_full", SHARE, "Time without a waiting place"),
    declare("exchange_ratio", SHARE, "Exchange ratio"),
)
