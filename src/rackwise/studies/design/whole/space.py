"""All designs of one technology, with what each costs and what the estimate expects of it."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from rackwise.results.candidates import Miss
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs, values_of
from rackwise.scenario.storage import StorageScenario
from rackwise.studies.costs import Bill, bill_of
from rackwise.studies.design.racks import RackChoice, with_value
from rackwise.studies.design.whole.racks import STATIONS, racks_of
from rackwise.studies.design.whole.technologies import Technology
from rackwise.studies.design.whole.terms import Terms
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment
from rackwise.systems.layout import Excess, Layout, layout_of
from rackwise.systems.protocol import without_the_flow
from rackwise.systems.registry import as_needed_by

_BUSIEST_LOOP = 0.85  # with every picker at full pace
_MOST_LEVELS, _MOST_STATIONS = 20, 1000
_DECLINE = 0.999
_WINDOW = 1.0  # hours. Every load returns from its workstation, so the stock hardly swings.


@dataclass(frozen=True, eq=False)
class Choice:
    """A rack with its fleet and its workstations. A design without any has 0 of them."""

    rack: "Rack"
    fleet: int
    stations: int
    scenario: Scenario
    equipment: Equipment
    bill: Bill
    cost: float  # by the brief's objective

    @property
    def rank(self) -> tuple[float, int, int]:
        return round(self.cost, 6), self.stations, self.equipment.vehicles

    @cached_property
    def layout(self) -> Layout:
        return layout_of(self.scenario, self.equipment)

    @cached_property
    def fits(self) -> bool:
        return not self.layout.excesses(self.scenario.site)

    @property
    def capacity(self) -> float:
        return self.rack.capacity(self.fleet)

    @property
    def settings(self) -> dict[str, Any]:
        settings = self.rack.choice.settings(self.fleet)
        return settings | {STATIONS: self.stations} if self.stations else settings

    def covers(self, other: "Choice") -> bool:
        """Returns whether it is the same rack, with no fewer vehicles and workstations."""
        is_as_large = self.fleet >= other.fleet and self.stations >= other.stations
        return self.rack is other.rack and is_as_large

    def miss(self, need: str, reason: str) -> Miss:
        return Miss(self.rack.choice.option.name, self.settings, need, reason)


@dataclass(frozen=True)
class Pricing:
    """Turns a scenario into its equipment and its bill.

    Attributes:
        more_people: Those who are paid besides the equipment's own pickers.
    """

    technology: Technology
    terms: Terms
    published: bool
    more_people: int

    def priced(self, scenario: Scenario) -> tuple[Scenario, Equipment, Bill]:
        """Returns the scenario with the electricity that it uses, its equipment and its bill."""
        equipment = as_needed_by(scenario, self.technology.option.system).equipment(scenario)
        counts = {
            "vehicle": equipment.vehicles,
            "lift": equipment.lifts,
            "workstation": equipment.workstations,
            "conveyor_metre": equipment.conveyor,
        }
        power = sum(self.technology.figure(f"power.{kind}", 0) * n for kind, n in counts.items())
        if power and not scenario.cost.kwh_per_year:
            used = float(round(power * self.terms.hours_a_year(scenario)))
            scenario = with_value(scenario, "cost.kwh_per_year", used)
        return scenario, equipment, bill_of(scenario, equipment, self.more_people)

    def cost(self, bill: Bill) -> float:
        objective = self.terms.brief.needs.objective
        if objective not in (totals := bill.totals):
            missing = "prices" if objective == "investment" else "cost.years"
            raise InputError(
                f'{self.technology.name}: needs.objective = "{objective}" needs {missing}. Complete'
                " the scenario's [cost]."
            )
        return totals[objective]


@dataclass(eq=False)
class Rack:
    """One rack of the search. It remembers each design and each estimate that was asked of it."""

    choice: RackChoice
    pricing: Pricing
    _designs: dict[tuple[int, int], Choice] = field(default_factory=dict)
    _capacities: dict[int, float] = field(default_factory=dict)

    @cached_property
    def build(self) -> tuple[object, ...]:
        """The values that tell its machines from other kinds of the same technology."""
        built_in = [key for key in self.choice.system.keys.built_in if key in self.choice.varied]
        return tuple(self.choice.chosen[key] for key in built_in)

    @property
    def holds_the_stock(self) -> bool:
        needs, equipment = self.pricing.terms.brief.needs, self.choice.equipment
        has_slots = equipment.slots >= needs.slots_at(self.choice.scenario.demand.fill)
        return has_slots and equipment.usable_slots >= (needs.loads or 0) + equipment.stores - 1

    @cached_property
    def _stocked(self) -> Scenario:
        """The rack with the brief's loads in it, which each aisle gets an equal share of."""
        scenario, equipment = self.choice.scenario, self.choice.equipment
        if (loads := self.pricing.terms.brief.needs.loads) is None:
            return scenario
        fill = math.ceil(loads / equipment.stores) * equipment.stores / equipment.slots
        return with_value(scenario, "demand.fill", min(1.0, math.ceil(1e8 * fill) / 1e8))

    def with_(self, fleet: int, stations: int) -> Choice:
        if (fleet, stations) not in self._designs:
            scenario = with_value(self._stocked, self.choice.system.keys.fleet, fleet)
            priced = self.pricing.priced(_with_stations(scenario, stations))
            design = Choice(self, fleet, stations, *priced, self.pricing.cost(priced[2]))
            self._designs[fleet, stations] = design
        return self._designs[fleet, stations]

    def least_cost(self, stations: int) -> float:
        """Returns a cost that none of its fleets goes below, without any estimate."""
        design = self.with_(1, stations)
        if not design.fits:
            return math.inf
        bare = replace(design.equipment, vehicles=0, lifts=0)
        bill = bill_of(with_value(design.scenario, "cost.kwh_per_year", 0.0), bare)
        return bill.totals.get(self.pricing.terms.brief.needs.objective, 0.0)

    @cached_property
    def fleets(self) -> Sequence[int]:
        """The fleets that are worth their price, in order of both size and price.

        One is left out if a larger one costs no more, or if its vehicles only get in the way.
        """
        worthwhile: list[int] = []
        for fleet in sorted(self.choice.prices, key=lambda f: (self.choice.prices[f], f)):
            if not worthwhile or fleet > worthwhile[-1]:
                worthwhile.append(fleet)

        def declines(at: int) -> bool:
            return self.capacity(worthwhile[at + 1]) < _DECLINE * self.capacity(worthwhile[at])

        if len(worthwhile) > 1 and declines(len(worthwhile) - 2):
            return worthwhile[: bisect_left(range(len(worthwhile) - 1), True, key=declines) + 1]
        return worthwhile

    def capacity(self, fleet: int) -> float:
        """Returns the lines an hour that the estimate gives the rack by itself."""
        if fleet not in self._capacities:
            option = self.choice.option
            scenario = with_value(self._alone, option.system.keys.fleet, fleet)
            found = option.estimator.capacity(scenario, self.pricing.published)[0]
            self._capacities[fleet] = found * option.lines_per_request
        return self._capacities[fleet]

    @cached_property
    def _alone(self) -> Scenario:
        scenario = self._stocked
        if scenario.has_workstations:
            scenario = without_the_flow(self.choice.system, scenario)
            scenario = with_value(scenario, "demand.window_hours", _WINDOW)
        elif scenario.shifts_in_force:
            scenario = scenario.replace({"shifts": None})
        limit = self.pricing.terms.brief.needs.max_utilization
        return with_value(with_value(scenario, "demand.rate", 1.0), "demand.max_utilization", limit)


def _with_stations(scenario: Scenario, stations: int) -> Scenario:
    """Returns the scenario with so many workstations, and enough levels of conveyor for them."""
    if not stations:
        return scenario
    assert isinstance(scenario, StorageScenario)
    conveyor, picking = scenario.conveyor, scenario.picking
    flow = stations / (picking.changeover_time + picking.pick_time)
    levels = min(_MOST_LEVELS, math.ceil(flow * conveyor.step / _BUSIEST_LOOP))
    if conveyor.is_loop and levels > 1 and "levels" not in conveyor.model_fields_set:
        scenario = with_value(scenario, "conveyor.levels", levels)
    return with_value(scenario, STATIONS, stations)


class Misfit(NamedTuple):
    """`factor` is how many times too small the rack is for the stock, or the site for the rack."""

    factor: float
    miss: Miss
    excesses: Sequence[Excess]


@dataclass(frozen=True)
class Space:
    """The designs that a search may choose from.

    Attributes:
        stations: The numbers of workstations that are allowed, in order.
        pulse: Is called before each rack is estimated, so that a study can be stopped.
        least_fleet: No smaller fleet is allowed, since it has already been bought.
    """

    pricing: Pricing
    racks: Sequence[Rack]
    stations: Sequence[int]
    pulse: Callable[[], object]
    least_fleet: int = 0

    @staticmethod
    def of(pricing: Pricing, pulse: Callable[[], object]) -> "Space":
        option, needs = pricing.technology.option, pricing.terms.brief.needs
        stations: Sequence[int] = [0]
        if option.base.has_workstations:
            stations = _allowed_stations(option.vary.get(STATIONS))
        racks = [Rack(each, pricing) for each in racks_of(pricing.technology, needs)]
        return Space(pricing, racks, stations, pulse)

    @property
    def technology(self) -> Technology:
        return self.pricing.technology

    @property
    def needs(self) -> Needs:
        return self.pricing.terms.brief.needs

    @cached_property
    def by_build(self) -> dict[tuple[object, ...], "Space"]:
        """Its part for each build. Most technologies have only one."""
        builds = dict.fromkeys(rack.build for rack in self.racks)
        if len(builds) == 1:
            return dict.fromkeys(builds, self)
        return {b: replace(self, racks=[r for r in self.racks if r.build == b]) for b in builds}

    def fleets(self, rack: Rack) -> Sequence[int]:
        """Returns the fleets of a rack that are allowed, the smallest first."""
        if not self.least_fleet:
            return rack.fleets
        larger = [fleet for fleet in rack.fleets if fleet > self.least_fleet]
        return [self.least_fleet, *larger]

    def strongest(self, stations: int, bound: float) -> list[Choice]:
        """Returns each rack with the largest fleet that costs less than the bound, best first."""
        racks = (rack for least, rack in self._by_cost(stations) if least < bound)
        found = (self._largest(rack, stations, bound) for rack in racks)
        return sorted(filter(None, found), key=lambda each: (-round(each.capacity, 6), each.rank))

    def cheapest(self, stations: int, capacity: float, bound: float) -> Choice | None:
        """Returns the cheapest design below the bound to which the estimate gives that capacity."""
        best = None
        for least, rack in self._by_cost(stations):
            if least >= bound:
                break
            largest = self._largest(rack, stations, bound)
            if largest is None or largest.capacity < capacity:
                continue
            fleets = self.fleets(rack)
            at = bisect_left(fleets, capacity, hi=fleets.index(largest.fleet), key=rack.capacity)
            best = rack.with_(fleets[at], stations)
            bound = best.cost
        return best

    def has_any(self, stations: int, bound: float) -> bool:
        racks = (rack for least, rack in self._by_cost(stations) if least < bound)
        return any(self._largest(rack, stations, bound) for rack in racks)

    def nearest_misfit(self) -> Misfit | None:
        """Returns the rack that misses the stock or the site by least, with the fewest stations."""
        return min(self._misfits(), key=lambda each: each.factor, default=None)

    def _misfits(self) -> Iterator[Misfit]:
        for rack in self.racks:
            design, slots = rack.with_(1, self.stations[0]), rack.choice.equipment.slots
            if not rack.holds_the_stock:
                wanted = self.needs.slots_at(rack.choice.scenario.demand.fill)
                reason = f"it has {slots:,} slots of {max(wanted, slots + 1):,}"
                yield Misfit(max(1, wanted / slots), design.miss(self.needs.stock_key, reason), ())
            elif excesses := design.layout.excesses(design.scenario.site):
                excesses.sort(key=lambda each: each.available / each.needed)
                miss = design.miss(f"site.{excesses[0].name}", "; ".join(map(str, excesses)))
                yield Misfit(math.prod(e.needed / e.available for e in excesses), miss, excesses)

    def _by_cost(self, stations: int) -> list[tuple[float, Rack]]:
        if stations not in self._ranked:
            holding = (rack for rack in self.racks if rack.holds_the_stock)
            costs = [(rack.least_cost(stations), rack) for rack in holding]
            self._ranked[stations] = sorted(costs, key=lambda pair: pair[0])
        return self._ranked[stations]

    @cached_property
    def _ranked(self) -> dict[int, list[tuple[float, Rack]]]:
        return {}

    def _largest(self, rack: Rack, stations: int, bound: float) -> Choice | None:
        self.pulse()

        def is_too_much(fleet: int) -> bool:
            design = rack.with_(fleet, stations)
            return design.cost >= bound or not design.fits

        fleets = self.fleets(rack)
        allowed = bisect_left(fleets, True, key=is_too_much)
        return rack.with_(fleets[allowed - 1], stations) if allowed else None


def _allowed_stations(choices: object) -> Sequence[int]:
    values = values_of(choices) or range(1, _MOST_STATIONS + 1)
    if len(values) > _MOST_STATIONS or not all(
        type(value) is int and 1 <= value <= _MOST_STATIONS for value in values
    ):
        raise InputError(f"{STATIONS} takes whole numbers from 1 to {_MOST_STATIONS:,}.")
    return sorted(values)
