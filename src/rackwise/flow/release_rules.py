"""Which of the waiting orders opens next at a workstation."""

from __future__ import annotations

from typing import ClassVar, Final, final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.policy import Policy, PolicyGuard
from rackwise.flow.orders import Order
from rackwise.flow.workstation import Workstation


@mypyc_attr(allow_interpreted_subclasses=True)
class ReleasePolicy(Policy):
    """Decides `release.rule`. One copy serves the whole warehouse."""

    def choose(self, workstation: Workstation, orders: list[Order]) -> object:
        """Returns one of the orders, to open at a workstation that has a free slot.

        `orders` are the first `release.horizon` that wait, by due time and then by arrival.
        """
        raise NotImplementedError


class ReleaseRule(ReleasePolicy):
    """A choice of order as the flow asks for it. This plain one takes the first in the queue."""

    def choose(self, workstation: Workstation, orders: list[Order]) -> object:
        return self.order_for(workstation, orders)

    def order_for(self, workstation: Workstation, orders: list[Order]) -> Order:
        return orders[0]

    def urgency(self, order: Order) -> float:
        """Returns the key by which the queue is sorted. Equals go by arrival."""
        return order.due

    def looks_ahead(self) -> bool:
        """Returns whether it ever takes another order than the first."""
        return False


@final
class FirstCome(ReleaseRule):
    """Opens the orders as they came, whatever their due times."""

    name: ClassVar[str] = "fcfs"

    def urgency(self, order: Order) -> float:
        return 0.0


@final
class DueTime(ReleaseRule):
    """Opens the order that is due first."""

    name: ClassVar[str] = "due-time"


@final
class SharedSkus(ReleaseRule):
    """Opens the first of the orders with the most lines that need no further load."""

    name: ClassVar[str] = "shared-skus"

    def looks_ahead(self) -> bool:
        return True

    def order_for(self, workstation: Workstation, orders: list[Order]) -> Order:
        best, most = orders[0], i64(0)
        for order in orders:
            if order.lines > most:
                shared = workstation.shared_lines(order)
                if shared > most:
                    best, most = order, shared
        return best


@final
class GuardedRelease(ReleaseRule):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def looks_ahead(self) -> bool:
        return True

    def order_for(self, workstation: Workstation, orders: list[Order]) -> Order:
        choice = self._guard.ask((workstation, list(orders)))
        if isinstance(choice, Order) and choice in orders:
            return choice
        raise self._guard.illegal(choice, "one of the orders that it was given")
