"""From a scenario to plain values for the core, and from these to a store."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from rackwise.engine.world import World
from rackwise.queueing.moments import Moments
from rackwise.systems.roaming.control import holdups_of, outlooks_of, rule_of
from rackwise.systems.roaming.core.site import Landing, Site
from rackwise.systems.roaming.core.store import RoamingStore
from rackwise.systems.roaming.maps import read_map
from rackwise.systems.roaming.scenario import Lifts, Rack, RoamingScenario, Shuttles
from rackwise.systems.shared.grids.grid import track_of


def site_of(scenario: RoamingScenario) -> Site:
    """Returns a new site, since its track remembers travel times and so suits one thread only."""
    return _site(*_fixed_parts(scenario))


def _fixed_parts(scenario: RoamingScenario) -> tuple[str, Rack, Shuttles, Lifts]:
    any_fleet = scenario.shuttles.model_copy(update={"count": 1})
    return scenario.map_text, scenario.rack, any_fleet, scenario.lifts


def _site(text: str, rack: Rack, shuttles: Shuttles, lifts: Lifts) -> Site:
    plan = read_map(text)
    spurs = {
        lift.cell - lift.places * plan.grid.step(lift.direction): lift.way_in for lift in plan.lifts
    }
    track = track_of(plan.grid, spurs, (rack.column_width, rack.aisle_pitch), shuttles)
    landings = [
        Landing(track, lift.cell, lift.direction, lift.places, lift.way_out, lifts.handling_time)
        for lift in plan.lifts
    ]
    return Site(
        track=track,
        landings=landings,
        slots=plan.slots,
        tier_levels=rack.tier_levels,
        handling_time=shuttles.handling_time,
        lift=lifts.motion,
        station_time=lifts.station_time,
    )


class MeanTimes:
    """On empty tiers, with all slots and tiers equally likely."""

    def __init__(self, site: Site) -> None:
        tiers, lifts = range(site.tiers), len(site.landings)
        self.single, self.dual = site.mean_travel()
        self.drive_off = sum(landing.drive_off for landing in site.landings) / lifts
        drive_on = sum(landing.drive_on for landing in site.landings) / lifts
        turn = sum(landing.turn_aboard for landing in site.landings) / lifts
        rides = [site.ride(-1, tier) for tier in tiers]
        self.ride = sum(rides) / len(rides)
        pairs = [(below, above) for below in tiers for above in tiers]
        self.approach = sum(site.ride(*pair) for pair in pairs) / len(pairs)
        aboard = [
            max(rides[down] + site.station_time + rides[up], turn) + drive_on + self.drive_off
            for down, up in pairs
        ]
        self.aboard = sum(aboard) / len(aboard)
        spread = sum((seconds - self.aboard) ** 2 for seconds in aboard) / len(aboard)
        # The lift's time for one shuttle: it comes from the tier on which it left the last.
        self.lift = Moments(self.approach + self.aboard, 1.5 * spread)


def mean_times(scenario: RoamingScenario) -> MeanTimes:
    return _mean_times(*_fixed_parts(scenario))


@lru_cache(maxsize=64)
def _mean_times(text: str, rack: Rack, shuttles: Shuttles, lifts: Lifts) -> MeanTimes:
    return MeanTimes(_site(text, rack, shuttles, lifts))


def build_store(scenario: RoamingScenario, world: World, chosen: Mapping[str, Any]) -> RoamingStore:
    control, site, count = scenario.control, site_of(scenario), scenario.shuttles.count
    lift_time = mean_times(scenario).lift.mean
    return RoamingStore(
        world=world,
        site=site,
        shuttles=count,
        outlooks=outlooks_of(control, len(site.landings), count, lift_time),
        policy=rule_of(control, chosen, lift_time),
        order=control.delivery_order,
        storage_wait=control.storage_wait,
        delays=holdups_of(scenario.delays, world),
    )
