"""The three searches, each from an aisle's tiers to a script for it."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from rackwise.engine.streams import Stream
from rackwise.support.errors import InputError
from rackwise.systems.shuttle.schedule import exact
from rackwise.systems.shuttle.schedule.core.ants import Colony
from rackwise.systems.shuttle.schedule.core.transfer_order import TransferSearch
from rackwise.systems.shuttle.schedule.running import Script
from rackwise.systems.shuttle.schedule.tiers import TierProblem

_MOST_FOR_ANTS = 1000  # retrievals in an aisle
_PATIENCE = 2_000_000  # ants without a better plan: Li's 100,000 rounds of 20


@dataclass(frozen=True)
class Finding:
    """`is_complete` says that the search ended by itself, and not at the time limit."""

    over: str
    script: Script
    bound: float
    is_complete: bool


def sequence_exactly(
    tiers: Sequence[TierProblem], slots: Sequence[int], deadline: float
) -> Finding:
    """The tiers with few jobs go first, and leave the time that they do not need to the
    others.
    """
    working = sorted((tier for tier in tiers if tier.jobs), key=lambda tier: len(tier.jobs))
    jobs, new_slots, solutions = {}, {}, []
    for done, tier in enumerate(working):
        solutions.append(exact.solve(tier, (deadline - time.monotonic()) / (len(working) - done)))
        totes = (tier.jobs[number].task for number in tier.storages)
        order = []
        for job in (tier.jobs[number] for number in solutions[-1].order):
            order.append(next(totes) if job.kind == "storage" else job.task)
            new_slots[order[-1]] = slots[job.task]
        jobs[tier.tier] = order
    bound = max(solution.bound for solution in solutions)
    is_proven = all(solution.is_proven for solution in solutions)
    return Finding("shuttle sequences", Script(jobs, new_slots), bound, is_proven)


def order_transfers(tiers: Sequence[TierProblem], slots: Sequence[int], deadline: float) -> Finding:
    search = TransferSearch(
        tiers[0].layout,
        [tier.work for tier in tiers if tier.is_manned],
        [tier.work for tier in tiers if not tier.is_manned],
        lambda: time.monotonic() < deadline,
    )
    search.run()
    orders = search.sequences()
    jobs = {tier.tier: [tier.jobs[job].task for job in orders[tier.tier]] for tier in tiers}
    script = Script(jobs, _same(tiers, slots), transfers=search.transfers)
    return Finding("transfer order", script, 0.0, search.is_complete)


def send_ants(
    tiers: Sequence[TierProblem],
    slots: Sequence[int],
    deadline: float,
    bound: float,
    stream: Stream,
) -> Finding:
    tiers = [tier for tier in tiers if tier.jobs]
    layout = tiers[0].layout
    retrievals = [tier.jobs[job].task for tier in tiers for job in tier.retrievals]
    if len(retrievals) > _MOST_FOR_ANTS:
        raise InputError(
            f"An aisle has {len(retrievals):,} retrievals, and the ant colony's limit is 1,000."
            " Shorten the list, or use --method rules."
        )
    totes = max(len(retrievals), sum(len(tier.storages) for tier in tiers))
    baseline = 2 * totes * layout.lift_handling_time or bound / 2
    colony = Colony(layout, [tier.work for tier in tiers], _followers(tiers), baseline, stream)
    patience = min(_PATIENCE, 20 * 4 ** min(len(retrievals), 10))  # few have few orders
    is_complete = False
    while not is_complete and (not colony.ants or time.monotonic() < deadline):
        colony.send_ant()
        is_complete = colony.ants_since_best >= patience or colony.best <= bound + 1e-6
    orders = zip(tiers, colony.best_sequences(), strict=True)
    jobs = {tier.tier: [tier.jobs[job].task for job in order] for tier, order in orders}
    pickups = [retrievals[index] for index in colony.best_order]
    return Finding(
        "order of retrievals", Script(jobs, _same(tiers, slots), pickups), 0.0, is_complete
    )


def _same(tiers: Sequence[TierProblem], slots: Sequence[int]) -> dict[int, int]:
    return {job.task: slots[job.task] for tier in tiers for job in tier.jobs}


def _followers(tiers: Sequence[TierProblem]) -> list[list[int]]:
    """For each retrieval, numbered through, those that its lane puts after it."""
    followers: list[list[int]] = []
    for tier in tiers:
        ancestors, retrievals = tier.ancestors(in_buffer_order=True), tier.retrievals
        numbered = list(enumerate(retrievals, len(followers)))
        followers += [[at for at, job in numbered if r in ancestors[job]] for r in retrievals]
    return followers
