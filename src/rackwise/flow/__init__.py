"""The flow of orders and loads around any storage system. Its modules are compiled.

The names here are the base classes for your own flow policies, and what those get to see.
"""

from rackwise.flow.inventory import Inventory
from rackwise.flow.orders import Order
from rackwise.flow.release_rules import ReleasePolicy
from rackwise.flow.stock_rules import LoadPolicy, ReturnPolicy
from rackwise.flow.workstation import Workstation

__all__ = ["Inventory", "LoadPolicy", "Order", "ReleasePolicy", "ReturnPolicy", "Workstation"]
