"""The router for roaming shuttles, and the base class for your own rule with what it sees."""

from rackwise.systems.roaming.core.outlook import Job, Outlook
from rackwise.systems.roaming.core.policies import SchedulingPolicy
from rackwise.systems.shared.grids.router import Route, Router, Stay

__all__ = ["Job", "Outlook", "Route", "Router", "SchedulingPolicy", "Stay"]
