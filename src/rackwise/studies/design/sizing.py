"""The least fleet for a rack, by estimate."""

import operator
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from rackwise.results.design import Candidate, Miss
from rackwise.results.result import Metric, Result
from rackwise.scenario.brief import Needs, Site
from rackwise.studies.design.needs import Shortfall, by_estimate, of_the_building, rate_keys
from rackwise.studies.design.racks import Rack
from rackwise.studies.estimate import estimate_resolved
from rackwise.support.errors import InputError


@dataclass(frozen=True)
class Sized:
    """A rack that fits. `fleets` and `runs` are by the key of the rate in the needs."""

    rack: Rack
    needs: Needs
    published: bool
    fleets: Mapping[str, int]
    runs: Mapping[str, Result] = field(default_factory=dict)

    @cached_property
    def estimate(self) -> Result:
        scenario = self.rack.operated(self.fleets["rate"], self.needs.design_rate)
        return estimate_resolved(scenario, self.published, self.rack.system.caveats(scenario))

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
        slowest = max(metrics[name].value for name in self.rack.cycle_times)
        return (
            metrics[self.needs.objective].value,
            -metrics["capacity"].value * self.rack.option.lines_per_request,
            slowest,
        )

    @property
    def rank(self) -> tuple[float, ...]:
        """Of two that cost the same, the one with fewer people to pay comes first."""
        return self.merits[0], self.rack.equipment.pickers, *self.merits[1:]

    def _costs(self, key: str) -> dict[str, Metric]:
        scenario = self.rack.operated(self.fleets[key], getattr(self.needs, key))
        return self.rack.option.costs(scenario, self.rack.system.equipment(scenario))

    @property
    def warnings(self) -> tuple[str, ...]:
        results = (self.estimate, *self.runs.values())
        return tuple(dict.fromkeys(warning for result in results for warning in result.warnings))

    def as_candidate(self, on_front: bool) -> Candidate:
        rack, system, needs = self.rack, self.rack.system, self.needs
        most = system.capacity(rack.operated(rack.fleets[-1], needs.design_rate), self.published)[0]
        scenario = self.estimate.scenario
        metrics = {**self.estimate.metrics, **self._costs("rate")}
        metrics["max_capacity"] = Metric(most, None, "1/h")
        if needs.future_rate is not None:
            metrics["future_fleet"] = Metric(self.fleets["future_rate"], None, "")
            metrics |= {f"future_{name}": cost for name, cost in self._costs("future_rate").items()}
        built, headroom = (
            system.equipment(scenario),
            metrics["capacity"].value / scenario.demand.grown_rate - 1,
        )
        pickers = built.pickers + rack.option.outside_pickers(
            needs.design_rate, needs.max_utilization
        )
        counts = {
            "slots": built.slots,
            "vehicles": built.vehicles,
            "pickers": pickers,
            "headroom": headroom,
        }
        metrics |= {name: Metric(count, None, "") for name, count in counts.items()}
        for name in Site.model_fields:
            metrics[name] = Metric(round(getattr(built, name), 6), None, "m")
        metrics["footprint"] = Metric(round(built.length * built.width, 6), None, "m^2")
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
        )


def size(rack: Rack, needs: Needs, site: Site, published: bool) -> Sized | None:
    """More vehicles are taken never to do harm, so the fleet is found by bisection."""
    if not rack.fleets or any(of_the_building(rack, needs, site)):
        return None
    fleets: dict[str, int] = {}
    sizes: Sequence[int] = rack.fleets
    for key in reversed(rate_keys(needs)):

        def is_enough(fleet: int, key: str = key) -> bool:
            return not by_estimate(rack, fleet, needs, key, published)

        if not is_enough(sizes[-1]):
            return None
        sizes = sizes[: bisect_left(sizes, True, hi=len(sizes) - 1, key=is_enough) + 1]
        fleets[key] = sizes[-1]
    return Sized(rack, needs, published, fleets)


def nearest_miss(racks: Sequence[Rack], needs: Needs, site: Site, published: bool) -> Miss:
    """Of the racks with their largest fleets: the one that misses fewest needs, and by least."""

    def distance(shortfalls: list[Shortfall]) -> tuple[int, float]:
        return len({s.need for s in shortfalls}), max((s.factor for s in shortfalls), default=0)

    nearest: tuple[list[Shortfall], Rack] | None = None
    for rack in racks:
        shortfalls = list(of_the_building(rack, needs, site))
        if not rack.fleets or (nearest and distance(shortfalls) >= distance(nearest[0])):
            continue
        for key in rate_keys(needs):
            shortfalls += by_estimate(rack, rack.fleets[-1], needs, key, published)
        if nearest is None or distance(shortfalls) < distance(nearest[0]):
            nearest = shortfalls, rack
    if nearest is None:
        raise InputError("No rack can take a fleet that options.vary allows. Widen its range.")
    worst, rack = max(nearest[0]), nearest[1]
    return Miss(rack.option.name, rack.settings(rack.fleets[-1]), worst.need, worst.reason)


def front(ranked: Sequence[Sized]) -> list[bool]:
    """Marks those that no other beats in one merit and equals or beats in all."""
    best: list[tuple[float, ...]] = []
    for merits in sorted(sized.merits for sized in ranked):
        if not any(o != merits and all(map(operator.le, o, merits)) for o in best):
            best.append(merits)
    return [sized.merits in best for sized in ranked]
