"""The decisions of the flow, with their rules."""

from rackwise.flow import release_rules, stock_rules
from rackwise.systems.protocol import Decision

FLOW_DECISIONS = (
    Decision(
        "rule",
        release_rules.ReleasePolicy,
        [release_rules.DueTime, release_rules.FirstCome, release_rules.SharedSkus],
        release_rules.GuardedRelease,
        "release",
    ),
    Decision(
        "load_choice",
        stock_rules.LoadPolicy,
        [stock_rules.FewestUnits, stock_rules.LeastBusyAisle],
        stock_rules.GuardedLoad,
        "stock",
    ),
    Decision(
        "return_to",
        stock_rules.ReturnPolicy,
        [stock_rules.SameAisle, stock_rules.ShortestQueue, stock_rules.EmptiestAisle],
        stock_rules.GuardedReturn,
        "stock",
    ),
)
