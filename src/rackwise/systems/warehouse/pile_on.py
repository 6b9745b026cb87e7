"""How many loads serve the lines of an order, where open lines of one SKU share a load."""

import math

Groups = list[tuple[int, float]]  # how many SKUs each group has, and each one's share of the lines


def groups_of(skus: int, skew: float) -> Groups:
    """Returns the SKUs in groups of nearly equal demand. The fastest ones stand alone."""
    groups, start = [], 0
    while start < skus:
        end = min(skus, start + 1 + start // 4)
        share = (end / skus) ** skew - (start / skus) ** skew
        groups.append((end - start, share / (end - start)))
        start = end
    return groups


def distinct_skus(groups: Groups, lines: float, other_lines: float) -> float:
    """Returns the mean number of loads that an order of independent lines adds to a workstation.

    The order needs a SKU if any of its lines has it. While a load is on its way, `other_lines` of
    later orders open, and each order that has the SKU is served by that load too. With no other
    lines, this is the number of different SKUs in a batch.
    """
    total = 0.0
    for count, share in groups:
        has_it = -math.expm1(lines * math.log1p(-share)) if share < 1 else 1.0
        total += count * has_it / (1 + has_it * other_lines / lines)
    return total
