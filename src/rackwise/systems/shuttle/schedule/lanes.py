"""What the tasks in one lane say of its stock, and the order in which they can be done."""

from collections.abc import Sequence
from typing import NamedTuple


class Touch(NamedTuple):
    """A task finds so many totes in the lane, and leaves so many."""

    task: int
    finds: int
    leaves: int


def filling(task: int, is_rear: int, depth: int) -> Touch:
    behind = depth - 1 - is_rear
    return Touch(task, behind, behind + 1)


def emptying(task: int, is_rear: int, depth: int, is_blocked: bool) -> Touch:
    behind = depth - 1 - is_rear
    return Touch(task, behind + 1 + is_blocked, behind)


def possible_order(touches: Sequence[Touch]) -> list[Touch] | None:
    """As near to the given order as the lane allows: each step takes the first that can go."""
    for totes in dict.fromkeys(touch.finds for touch in touches):
        left = [[t for t in reversed(touches) if t.finds == count] for count in range(3)]
        order = []
        while left[totes]:
            order.append(left[totes].pop())
            totes = order[-1].leaves
        if len(order) == len(touches):
            return order
    return None
