"""How far the demand, or the price of vehicles, can change before another design wins.

With several options the question is which option wins, and with one, which rack. It is answered by
estimate. What simulation added to a contender's cost is taken to stay.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from rackwise.results.candidates import NOBODY, Flip
from rackwise.scenario.brief import Needs
from rackwise.studies.costs import bill_of
from rackwise.studies.design.needs import rate_keys
from rackwise.studies.design.racks import RackChoice
from rackwise.studies.design.sizing import Sized, cheapest_fleet

_REACH, _RESOLUTION = 3.0, 0.01  # the demand is tried from a third to three times
_PER_CENT = (-99, 400)
_Costs = Iterator[tuple[float, str]]


@dataclass(frozen=True)
class _Contender:
    name: str
    racks: Sequence[RackChoice]
    offset: float


def flips(
    racks: Sequence[RackChoice],
    estimated: Sequence[Sized],
    final: Sequence[Sized],
    pulse: Callable[[], object],
) -> list[Flip]:
    """Returns the changes at which another design wins.

    Args:
        racks: The racks that fit the site.
        estimated: Their ranking before verification.
        final: Their ranking after it.
    """
    has_options = len({rack.option.name for rack in racks}) > 1

    def name(rack: RackChoice) -> str:
        return rack.option.name if has_options else rack.label

    before, after = ({name(s.rack): s.merits[0] for s in reversed(r)} for r in (estimated, final))
    groups: dict[str, list[RackChoice]] = {}
    for rack in racks:
        if name(rack) in after or name(rack) not in before:  # the others failed in simulation
            groups.setdefault(name(rack), []).append(rack)
    contenders = [
        _Contender(n, own, after.get(n, 0) - before.get(n, 0)) for n, own in groups.items()
    ]
    winner = name(final[0].rack)
    contenders.sort(key=lambda contender: contender.name != winner)
    found = [*_by_demand(contenders, final[0], pulse), *_by_price(final, name, has_options)]
    if has_options:
        return found
    by_label = {rack.label: rack for rack in racks}
    return [
        replace(flip, _rack=by_label[flip.winner].chosen) if flip.winner in by_label else flip
        for flip in found
    ]


def _by_demand(
    contenders: list[_Contender], best: Sized, pulse: Callable[[], object]
) -> Iterator[Flip]:
    """Yields the nearest flip as the demand falls, and as it rises.

    No cost falls as the demand rises. So a stretch holds no flip if no rival at its low end is
    cheaper than the winner at its high end. Other stretches are halved.
    """

    def costs_below(among: Sequence[_Contender], factor: float, limit: float) -> _Costs:
        """Yields ever lower costs under the limit, each with its contender."""
        rates = {key: factor * getattr(best.needs, key) for key in rate_keys(best.needs)}
        needs = best.needs.model_copy(update=rates)
        for contender in among:
            for rack in contender.racks:
                pulse()
                cost = _cost_below(rack, needs, best.published, limit - contender.offset)
                if cost is not None:
                    limit = cost + contender.offset
                    yield limit, contender.name

    @cache
    def own_cost(factor: float) -> float:
        return min(costs_below(contenders[:1], factor, math.inf), default=(math.inf,))[0]

    def nearest(near: float, far: float) -> tuple[float, str] | None:
        if abs(far / near - 1) < _RESOLUTION:
            rival = min(costs_below(contenders[1:], far, own_cost(far)), default=None)
            if rival is None and own_cost(far) < math.inf:
                return None
            return far, rival[1] if rival else NOBODY
        limit = own_cost(max(near, far))
        if limit < math.inf and not any(costs_below(contenders[1:], min(near, far), limit)):
            return None
        middle = math.sqrt(near * far)
        return nearest(near, middle) or nearest(middle, far)

    for end in (1 / _REACH, _REACH):
        factor, rival = nearest(1.0, end) or (end, None)
        yield Flip("demand", factor - 1, rival, factor * best.needs.design_rate)


def _cost_below(rack: RackChoice, needs: Needs, published: bool, limit: float) -> float | None:
    """Returns the cost of the rack's cheapest fleet that passes, if that is below the limit."""

    def cost(fleet: int) -> float:
        scenario = rack.operated(fleet, needs.design_rate)
        return rack.option.costs(scenario, rack.system.equipment(scenario))[needs.objective].value

    by_price = list(rack.prices)
    if cost(by_price[0]) >= limit:
        return None
    cheaper = by_price[: bisect_left(by_price, limit, lo=1, key=cost)]
    fleet = cheapest_fleet(rack, needs, published, cheaper)
    return None if fleet is None else cost(fleet)


def _by_price(
    ranked: Sequence[Sized], name: Callable[[RackChoice], str], has_options: bool
) -> Iterator[Flip]:
    """Yields the flip as the winner's vehicles get dearer, and as each rival's get cheaper.

    A lone option is tried both ways.
    """
    lines = [(s.rack.option.name, name(s.rack), s.merits[0], _vehicle_cost(s)) for s in ranked]
    for option in dict.fromkeys(line[0] for line in lines):
        is_winner = option == lines[0][0]
        rises, falls = range(1, _PER_CENT[1] + 1), range(-1, _PER_CENT[0] - 1, -1)
        directions = []
        if not (is_winner and has_options):
            directions.append(falls)
        if is_winner:
            directions.append(rises)
        for changes in directions:
            for change in changes:
                costs = (
                    cost + part * change / 100 if own == option else cost
                    for own, _, cost, part in lines
                )
                leader = lines[min(enumerate(costs), key=lambda pair: pair[1])[0]][1]
                if leader != lines[0][1]:
                    break
            rival = None if leader == lines[0][1] else leader
            yield Flip(f"vehicle price of {option}", change / 100, rival, None, _priced=option)


def _vehicle_cost(sized: Sized) -> float:
    scenario = sized.estimate.scenario
    equipment, free = (
        sized.rack.system.equipment(scenario),
        scenario.replace({"cost.per_vehicle": 0}),
    )
    paid, unpaid = (
        bill_of(each, equipment).totals.get(sized.needs.objective, 0.0) for each in (scenario, free)
    )
    return paid - unpaid
