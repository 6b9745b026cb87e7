"""What the storage rule makes of a rack: where its loads lie, and how deep they are buried."""

from dataclasses import dataclass, replace

import numpy as np

from rackwise.queueing.moments import Moments
from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.estimate.copies import Choice
from rackwise.systems.crane.estimate.face import Face, moments_of
from rackwise.systems.crane.estimate.fitted import Fitted
from rackwise.systems.crane.estimate.stacks import Stacks, settled_stacks, stacks_of
from rackwise.systems.crane.estimate.stock import Stock
from rackwise.systems.crane.estimate.visits import Visits, packed_visits, scattered_visits
from rackwise.systems.crane.scenario import CraneScenario

RULES = ("random", "closest-open", "emptiest-lane", "fullest-lane", "same-sku")


@dataclass(frozen=True)
class Storage:
    """The state in which a rack settles.

    Attributes:
        choice: What retrievals can choose from, or None if each has only one load.
        open_lanes: The share of the lanes near a blocker that have room for it.
        shared_lanes: The share of the storages that go to the lane of the one before.
        is_packed: Whether the loads lie as near to the I/O point as they can.
    """

    visits: Visits
    stacks: Stacks
    choice: Choice | None
    open_lanes: float
    shared_lanes: float
    is_packed: bool

    def with_fewer_relocations(self, factor: float) -> "Storage":
        blockers = factor * self.stacks.blockers
        blockers[0] += 1 - factor
        stacks = self.stacks.with_blockers(blockers)
        return replace(self, stacks=stacks, shared_lanes=factor * self.shared_lanes)


def rule_of(scenario: CraneScenario, stock: Stock) -> str:
    """Returns the built-in rule that stores as the scenario does. A user's counts as random."""
    rule = scenario.control.storage
    if rule == "same-sku" and (scenario.rack.stack == 1 or not stock.has_skus):
        return "closest-open"
    is_by_lane = scenario.rack.stack > 1 and rule in RULES
    return rule if is_by_lane or rule == "closest-open" else "random"


def storage_of(
    scenario: CraneScenario, face: Face, stock: Stock, swing: float, fitted: Fitted
) -> Storage:
    """`swing` is the variance that the stock gains over a window that is not balanced.

    It is zero with "max".
    """
    rack, rule = scenario.rack, rule_of(scenario, stock)
    if rule == "same-sku":
        return _sorted_storage(scenario, face, stock, swing, fitted)
    depth, is_packed = rack.stack, rule == "closest-open"
    if is_packed:
        lanes = stock.by_zone(stock.present) / rack.depth
        variance = scenario.demand.gap_variability**2 if swing else 0.0
        visits = packed_visits(face, stock, lanes, variance, swing)
        stacks, shared = stacks_of(np.eye(depth + 1)[-1]), (depth - 1) / (depth + 1)
        open_lanes = min(1.0, fitted.open_lanes * depth / stock.loads)
        fill = 1.0  # of the slots in use
    else:
        visits, fill = scattered_visits(face, stock), stock.loads * rack.aisles / rack.slots
        stacks, shared = settled_stacks(depth, fill, rule, scenario.control.relocation == "nearest")
        open_lanes = 1 - float(stacks.lanes[-1])
    any_load = stacks
    if depth > 1 and stock.has_skus:
        stacks = _least_buried(stacks, stock, not swing, fitted)
        shared *= stacks.relocations / max(any_load.relocations, 1e-9)
    choice = None
    if stock.has_choice:
        older = fitted.clustering * float(any_load.blockers[0]) * (stock.copies - 1)
        choice = Choice(older, fill * _older_shares(stock, stock.present, stock.copies))
    return Storage(visits, stacks, choice, open_lanes, shared, is_packed)


def nearest_trip(face: Face, open_lanes: float) -> Moments:
    """Returns the way to the nearest other lane with room, if each has room by that chance."""
    times = np.sort(face.from_middle, axis=None).repeat(2)[1:]
    none_nearer = max(1 - open_lanes, 1e-12) ** np.arange(len(times))
    return moments_of(times, none_nearer / none_nearer.sum())


def _older_shares(stock: Stock, room: Array, copies: Array) -> Array:
    """Returns the share of its zone's loads that each SKU has besides its fresh one."""
    return np.asarray(room * (1 - 1 / copies) / stock.by_zone(room)[stock.zones])


def _least_buried(stacks: Stacks, stock: Stock, is_flat_out: bool, fitted: Fitted) -> Stacks:
    """Returns the stacks for retrievals that take the load of their SKU with the fewest blockers.

    A SKU's fresh load has had the less time to be buried, the more often the SKU is wanted. At a
    rate, a load that leaves is soon replaced, so each older one is a further chance. With "max" it
    returns much later, and a run of requests can use up all of a SKU's loads in front.
    """
    at_least = np.clip(stacks.blockers[:0:-1].cumsum()[::-1, None], 0, 1 - 1e-9)
    buried = np.minimum(1 - 1e-9, at_least * 2 / (1 + stock.requests * stock.loads / stock.copies))
    if is_flat_out:
        buried /= buried + (1 - buried) * stock.copies**fitted.uncovering_flat_out
    else:
        buried *= at_least ** (fitted.uncovering * (stock.copies - 1)) / stock.copies
    return stacks.with_blockers(-np.diff(np.concatenate([[1], buried @ stock.requests, [0]])))


def _sorted_storage(
    scenario: CraneScenario, face: Face, stock: Stock, swing: float, fitted: Fitted
) -> Storage:
    """Returns the state under same-sku, which keeps a lane to one SKU while it has empty ones.

    A SKU's last lane is half full on average. The SKUs that find no lane of their own share the
    emptiest ones.
    """
    depth, lanes = scenario.rack.depth, 2 * face.ranks.size
    most = stock.copies
    if not swing:  # A SKU's loads come and go, and it keeps about the lanes that it needs at most.
        most = most + fitted.loads_away * np.sqrt(np.maximum(most * (1 - most / stock.dealt), 0))
    own_lanes = np.maximum(1, (most + (depth - 1) / 2) / depth)
    needed = stock.by_zone(own_lanes * stock.present / stock.copies)
    room = stock.by_zone(stock.dealt) * lanes / stock.dealt.sum()
    mixed = float(stock.by_zone(stock.requests) @ np.maximum(1 - room / needed, 0))
    # The loads in the lanes that retrievals come to. Fractions lie between two whole numbers.
    held = np.minimum(stock.copies / own_lanes, depth)
    pure = np.zeros((depth + 1, depth))
    pure[:, 0] = np.maximum(1 - abs(np.arange(depth + 1)[:, None] - held), 0) @ stock.requests
    to_nearest = scenario.control.relocation == "nearest"
    even = settled_stacks(depth, stock.loads / depth / lanes, "emptiest-lane", to_nearest)[0]
    even = _least_buried(even, stock, not swing, fitted)
    stacks = Stacks(even.lanes, (1 - mixed) * pure + mixed * even.wanted)
    visits, choice = packed_visits(face, stock, needed, 0.0, 0.0), None
    if stock.has_choice:
        settled = _older_shares(stock, own_lanes * stock.present / stock.copies, own_lanes)
        # At a rate, a load is soon replaced in its lane, unless it was the last there.
        mobility = 2 / (depth + 1) if swing else 1.0
        choice = Choice(fitted.clustering * (own_lanes - 1), settled, mobility)
    return Storage(visits, stacks, choice, 1 - float(even.lanes[-1]), 0.0, False)
