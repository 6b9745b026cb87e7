"""The metrics that cranes have besides the common ones."""

from rackwise.results.metrics import Group, Role, declare

METRICS = (
    declare("longest_wait_cycles", "", "Longest wait, in cycles", Role.STEADY, Group.WAITING),
    declare("retrievals_per_cycle", "", "Retrievals per cycle"),
    declare("relocations_per_retrieval", "", "Relocations per retrieval"),
)
