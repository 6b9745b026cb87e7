"""The base classes for your own shuttle policies, and what they get to see."""

from rackwise.engine.tasks import Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.policies import (
    RelocationPolicy,
    RetrievalLiftPolicy,
    SchedulingPolicy,
    StoragePolicy,
    TierChoicePolicy,
    TransferPolicy,
)
from rackwise.systems.shuttle.core.tier import Tier

__all__ = [
    "BUFFERS",
    "Aisle",
    "RelocationPolicy",
    "RetrievalLiftPolicy",
    "SchedulingPolicy",
    "StoragePolicy",
    "Task",
    "Tier",
    "TierChoicePolicy",
    "TransferPolicy",
]
