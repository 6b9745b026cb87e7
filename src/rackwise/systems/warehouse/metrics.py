"""The metrics that only a warehouse with workstations has."""

from rackwise.results.metrics import Group, Role, declare
from rackwise.scenario.units import SHARE

METRICS = (
    declare("pile_on", "", "Lines for each load", Role.HEADLINE | Role.SWEPT, Group.CYCLE),
    declare("on_time_lines", SHARE, "Lines in orders that are on time", group=Group.ORDERS),
    declare("order_wait", "s", "Part of an order's time", Role.STEADY, Group.ORDERS),
    declare(
        "delivery_time",
        "s",
        "From a line's request until its load is out",
        Role.STEADY,
        Group.ORDERS,
    ),
    declare("starved", SHARE, "Waiting for a load", group=Group.UTILIZATION),
    declare("starved_by", SHARE, "Waiting for a load, held back by", group=Group.UTILIZATION),
    declare("busiest_aisle", SHARE, "Utilization in the busiest aisle", group=Group.UTILIZATION),
    declare("released_late_ratio", SHARE, "Orders that are due before their wave"),
    declare("extra_laps", "", "Extra laps of a load"),
    declare("replenishment_ratio", SHARE, "Presentations that empty a load"),
    declare("decanters", "", "People at work at goods-in"),
    declare("bulk_lines", "", "Bulk lines"),
)
