"""The cheapest fleet for a rack, by estimate."""

import math
import operator
from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from rackwise.results.candidates import Candidate, Miss
from rackwise.results.result import Metric, Result, plain_metrics
from rackwise.scenario.brief import Needs
from rackwise.scenario.site import Site
from rackwise.studies.design.fleets import Trial, all_passing, largest_passing
from rackwise.studies.design.needs import (
    Shortfall,
    by_estimate,
    of_the_building,
    rate_keys,
    too_close_to_call,
)
from rackwise.studies.design.racks import RackChoice
from rackwise.studies.estimate.study import estimate_resolved
from rackwise.support.errors import InputError
from rackwise.systems.ideal_defaults import ideal_default_warnings


@dataclass(frozen=True)
class Sized:
    """A rack that fits. `fleets` and `runs` are by the key of the rate in the needs.

    `saturation` is the simulated rate at which today's fleet saturates, where buffers block.
    """

    rack: RackChoice
    needs: Needs
    published: bool
    fleets: Mapping[str, int]
    runs: Mapping[str, Result] = field(default_factory=dict)
    saturation: float | None = None

    @cached_property
    def estimate(self) -> Result:
        scenario = self.rack.operated(self.fleets["rate"], self.needs.design_rate)
        warnings = [*ideal_default_warnings(scenario), *self.rack.system.warnings(scenario)]
        return estimate_resolved(self.rack.system, scenario, self.published, warnings)

    @cached_property
    def merits(self) -> tuple[float, float, float]:
        """Cost, capacity and cycle time, each such that less is better."""
        metrics = {**self.estimate.metrics, **self._costs("rate")}
        if self.needs.objective not in metrics:
            missing = "prices" if self.needs.objective == "investment" else "cost.years"
            raise InputError(
                f'{self.rack.option.name}: needs.objective = "{self.needs.objective}" needs'
                f" {missing}. Complete the scenario's [cost]."
            )
        # Simulation may pass a fleet for which the estimate has no times.
        slowest = max(float(metrics.get(name, math.inf)) for name in self.rack.cycle_times)
        return (
            metrics[self.needs.objective].value,
            -self.capacity * self.rack.option.lines_per_request,
            slowest,
        )

    @property
    def capacity(self) -> float:
        """That of the estimate, which is blind to buffers, unless simulation found a lower one."""
        simulated = self.needs.max_utilization * (self.saturation or math.inf)
        return min(self.estimate.metrics["capacity"].value, simulated)

    @property
    def rank(self) -> tuple[float, ...]:
        """Of two that cost the same, the one with fewer people to pay comes first."""
        return self.merits[0], self.rack.equipment.pickers, *self.merits[1:]

    def _costs(self, key: str) -> dict[str, Metric]:
        scenario = self.rack.operated(self.fleets[key], getattr(self.needs, key))
        equipment = self.rack.system.equipment(scenario)
        # A lift that today's fleet needs is paid for, even if the future one can do without it.
        lifts = max(equipment.lifts, self.rack.system.equipment(self.estimate.scenario).lifts)
        return self.rack.option.costs(scenario, replace(equipment, lifts=lifts))

    @property
    def close_calls(self) -> list[str]:
        """A warning for each limit that its runs meet by less than chance could explain."""
        runs = self.runs.values()
        return [text for run in runs for text in too_close_to_call(run, self.rack, self.needs)]

    @property
    def warnings(self) -> tuple[str, ...]:
        simulated = [warning for run in self.runs.values() for warning in run.warnings]
        estimated = [
            f"On the estimate: {warning}" if self.runs and warning not in simulated else warning
            for warning in self.estimate.warnings
        ]
        warnings = [*self.close_calls, *estimated, *simulated]
        if self.capacity < self.estimate.metrics["capacity"].value:
            warnings.append(
                f"In simulation, full buffers make it saturate at {self.saturation:,.0f} an hour."
                " Its capacity and headroom follow from that, and not from the estimate."
            )
        return tuple(dict.fromkeys(warnings))

    def _most_capacity(self) -> float:
        """Returns the capacity with the best fleet, which in a crowded rack is not the largest."""
        rack, rate = self.rack, self.needs.design_rate
        fleets = [fleet for fleet in rack.fleets if fleet >= self.fleets["rate"]]

        @cache
        def capacity(at: int) -> float:
            return rack.option.estimator.capacity(rack.operated(fleets[at], rate), self.published)[
                0
            ]

        last = len(fleets) - 1
        if last and capacity(last) < capacity(last - 1):
            last = bisect_left(range(last), True, key=lambda at: capacity(at + 1) < capacity(at))
        return max(capacity(last), self.estimate.metrics["capacity"].value)

    def as_candidate(self, on_front: bool) -> Candidate:
        rack, system, needs = self.rack, self.rack.system, self.needs
        most = self._most_capacity()
        scenario = self.estimate.scenario
        metrics = {**self.estimate.metrics, **self._costs("rate")}
        metrics |= plain_metrics({"capacity": self.capacity, "max_capacity": most})
        if needs.future_rate is not None:
            metrics |= plain_metrics({"future_fleet": self.fleets["future_rate"]})
            metrics |= {f"future_{name}": cost for name, cost in self._costs("future_rate").items()}
        built = system.equipment(scenario)
        outside_pickers = rack.option.outside_pickers(needs.design_rate, needs.max_utilization)
        metrics |= plain_metrics(
            {
                "slots": built.slots,
                "vehicles": built.vehicles,
                "pickers": built.pickers + outside_pickers,
                "headroom": self.capacity / scenario.demand.grown_rate - 1,
                **{name: round(getattr(built, name), 6) for name in Site.model_fields},
                "footprint": round(built.length * built.width, 6),
            }
        )
        today, later = (
            {**self.runs[key].metrics, **self._costs(key)} if key in self.runs else {}
            for key in ("rate", "future_rate")
        )
        return Candidate(
            option=rack.option.name,
            settings=rack.settings(self.fleets["rate"]),
            scenario=self.estimate.scenario,
            metrics=metrics,
            bottleneck=self.estimate.bottleneck,
            on_front=on_front,
            simulated=today,
            future_simulated=later,
            warnings=self.warnings,
            _is_close=bool(self.close_calls),
        )


def size(rack: RackChoice, needs: Needs, site: Site, published: bool) -> Sized | None:
    """Returns the rack with its cheapest fleet, or None if it does not fit."""
    if not rack.fleets or any(of_the_building(rack, needs, site)):
        return None
    if (today := cheapest_fleet(rack, needs, published, rack.prices)) is None:
        return None
    fleets = {"rate": today}
    if needs.future_rate is not None:
        larger = [fleet for fleet in rack.fleets if fleet >= today]
        fleets["future_rate"] = all_passing(larger, _trial(rack, needs, "future_rate", published))[
            0
        ]
    return Sized(rack, needs, published, fleets)


def cheapest_fleet(
    rack: RackChoice, needs: Needs, published: bool, by_price: Collection[int]
) -> int | None:
    """Returns the first of these fleets that passes today, and can grow to meet the future."""
    trial = _trial(rack, needs, "rate", published)
    most = largest_passing(sorted(by_price), trial)
    if most and needs.future_rate is not None:
        most = largest_passing(rack.fleets, _trial(rack, needs, "future_rate", published))
    if most is None:
        return None
    passing = all_passing(sorted(fleet for fleet in by_price if fleet <= most), trial)
    return next((fleet for fleet in by_price if fleet in passing and trial(fleet) is None), None)


def _trial(rack: RackChoice, needs: Needs, rate_key: str, published: bool) -> Trial:
    @cache
    def miss(fleet: int) -> float | None:
        shortfalls = by_estimate(rack, fleet, needs, rate_key, published)
        return max((shortfall.factor for shortfall in shortfalls), default=None)

    return miss


def nearest_miss(racks: Sequence[RackChoice], needs: Needs, site: Site, published: bool) -> Miss:
    """Returns the rack and fleet that miss the fewest needs, and these by the least."""

    def distance(shortfalls: list[Shortfall]) -> tuple[int, float]:
        return len({s.need for s in shortfalls}), max((s.factor for s in shortfalls), default=0)

    nearest: tuple[list[Shortfall], RackChoice, int] | None = None
    for rack in racks:
        of_the_rack = list(of_the_building(rack, needs, site))
        for fleet in reversed(rack.fleets):
            if nearest and distance(of_the_rack) >= distance(nearest[0]):
                break
            shortfalls = of_the_rack.copy()
            for key in rate_keys(needs):
                shortfalls += by_estimate(rack, fleet, needs, key, published)
            if nearest is None or distance(shortfalls) < distance(nearest[0]):
                nearest = shortfalls, rack, fleet
    if nearest is None:
        raise InputError("No rack can take a fleet that options.vary allows. Widen its range.")
    shortfalls, rack, fleet = nearest
    worst = max(shortfalls)
    return Miss(rack.option.name, rack.settings(fleet), worst.need, worst.reason)


def front(ranked: Sequence[Sized]) -> list[bool]:
    """Marks those that no other beats in one merit and equals or beats in all."""
    best: list[tuple[float, ...]] = []
    for merits in sorted(sized.merits for sized in ranked):
        if not any(o != merits and all(map(operator.le, o, merits)) for o in best):
            best.append(merits)
    return [sized.merits in best for sized in ranked]
