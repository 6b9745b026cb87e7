"""What the tasks in one lane say of its stock, and the order in which they can be done."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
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
    """As near to the given order as the lane allows.

    Each step takes the first touch that can go and leaves a way through the rest.
    """
    if len(touches) == 1:
        return list(touches)
    left: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    for index, touch in enumerate(touches):
        left[touch.finds, touch.leaves].append(index)
    order: list[Touch] = []
    while len(order) < len(touches):
        for index in sorted(indices[0] for indices in left.values() if indices):
            touch = touches[index]
            rest = {
                step: len(indices) - (indices[0] == index)
                for step, indices in left.items()
                if indices
            }
            if (not order or touch.finds == order[-1].leaves) and _has_way(rest, touch.leaves):
                order.append(touches[left[touch.finds, touch.leaves].popleft()])
                break
        else:
            return None
    return order


def _has_way(counts: Mapping[tuple[int, int], int], start: int) -> bool:
    """Euler's test: whether one walk from the start can take every step so many times."""
    steps = [step for step, count in counts.items() if count]
    surplus, reached = [int(totes == start) for totes in range(3)], {start}
    for finds, leaves in steps:
        surplus[finds] -= counts[finds, leaves]
        surplus[leaves] += counts[finds, leaves]
    for finds, leaves in steps * 2:
        reached |= {leaves} if finds in reached else set()
    return min(surplus) >= 0 and all(finds in reached for finds, _ in steps)
