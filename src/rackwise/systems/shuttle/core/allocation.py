"""Sharing tiers out over shuttles, and ordering the transfers (Li, Appendix III.c)."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.systems.shuttle.core.layout import Layout


@final
class Stint:
    """A shuttle's work on one tier: how long it takes, and at which column it ends."""

    def __init__(self, tier: i64, seconds: float, column: i64) -> None:
        self.tier: Final = tier
        self.seconds: Final = seconds
        self.column: Final = column


def allocate(loads: list[float], stints: list[Stint]) -> list[list[Stint]]:
    """For P||Cmax: the longest first to the least loaded, then moves and swaps while they help."""
    loads = list(loads)
    shares: list[list[Stint]] = [[] for _load in loads]
    for stint in sorted(stints, key=_longest_first):
        shuttle = loads.index(min(loads))
        shares[shuttle].append(stint)
        loads[shuttle] += stint.seconds
    while _relieve_busiest(loads, shares):
        pass
    return shares


def _longest_first(stint: Stint) -> float:
    return -stint.seconds


def _relieve_busiest(loads: list[float], shares: list[list[Stint]]) -> bool:
    """Moves its smallest tier to another shuttle, or swaps a tier for smaller ones.

    Li gives a swap up at the first tier that is too large. Here the smaller ones are still tried.
    """
    by_load = [shuttle for _, shuttle in sorted([(load, at) for at, load in enumerate(loads)])]
    busiest = by_load.pop()
    own = shares[busiest]
    for stint in own:
        for other in by_load:
            taken: list[Stint] = []
            swapped = stint.seconds
            for theirs in shares[other]:
                if theirs.seconds < swapped:
                    taken.append(theirs)
                    swapped -= theirs.seconds
            moved = own[-1].seconds
            after_swap = max(loads[busiest] - swapped, loads[other] + swapped)
            after_move = max(loads[busiest] - moved, loads[other] + moved)
            if min(after_swap, after_move) < loads[busiest] - 1e-9:
                if after_swap >= after_move:
                    stint, taken, swapped = own[-1], [], moved
                own.remove(stint)
                shares[busiest] = sorted(own + taken, key=_longest_first)
                kept = [theirs for theirs in shares[other] if theirs not in taken]
                shares[other] = sorted([*kept, stint], key=_longest_first)
                loads[busiest] -= swapped
                loads[other] += swapped
                return True
    return False


def first_transfer(
    layout: Layout, height: float, present: list[Stint], is_idle: list[bool], waiting: list[Stint]
) -> tuple[i64, i64]:
    """The tiers from and to which an idle shuttle goes, or -1 if none has a tier in its share.

    `present` holds what is left for each shuttle on its tier, and `height` is the lift's.
    """
    loads = [0.0 if idle else stint.seconds for stint, idle in zip(present, is_idle, strict=True)]
    shares = allocate(loads, waiting)
    source, target, least = i64(-1), i64(-1), NEVER
    for shuttle, share in enumerate(shares):
        for stint in share if is_idle[shuttle] else []:
            makespan = _roll_out(layout, height, present, loads, shares, shuttle, stint)
            if makespan < least:
                source, target, least = present[shuttle].tier, stint.tier, makespan
    return source, target


def _roll_out(
    layout: Layout,
    height: float,
    present: list[Stint],
    loads: list[float],
    shares: list[list[Stint]],
    shuttle: int,
    stint: Stint,
) -> float:
    """Returns the makespan if that transfer goes first, and after it always the one that ends
    soonest.
    """
    present, free = list(present), list(loads)
    left = [list(share) for share in shares]
    here = present[shuttle]
    end = layout.transfer_time(here.column, height, here.tier, stint.tier)
    while end < NEVER:
        left[shuttle].remove(stint)
        present[shuttle] = stint
        free[shuttle] = end + stint.seconds
        height, lift_free, end = layout.tier_levels[stint.tier], end, NEVER
        for other, share in enumerate(left):
            here, start = present[other], max(free[other], lift_free)
            for candidate in share:
                done = start + layout.transfer_time(here.column, height, here.tier, candidate.tier)
                if done < end:
                    shuttle, stint, end = other, candidate, done
    return max(free)
