"""The metrics that cranes have besides the common ones."""

from rackwise.results.metrics import Group, Role, declare

METRICS = (
    declare("dual_cycle_time", "s", "Dual cycle time", group=Group.CYCLE),
    declare("single_cycle_time", "s", "Single cycle time", group=Group.CYCLE),
    declare("longest_wait_cycles", "", "Longest wait, in cycles", Role.STEADY, Group.WAITING),
)
