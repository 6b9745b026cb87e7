"""The base classes for your own crane policies, and what they get to see."""

from rackwise.engine.tasks import Task
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.layout import IO_POINT
from rackwise.systems.crane.core.policies import RelocationPolicy, SchedulingPolicy, StoragePolicy

__all__ = ["IO_POINT", "Aisle", "RelocationPolicy", "SchedulingPolicy", "StoragePolicy", "Task"]
