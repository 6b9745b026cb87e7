"""An aisle of lift-riding shuttles as a network (Azadeh, section 3.9.6)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import fmean

import numpy as np

from rackwise.queueing.moments import Moments
from rackwise.queueing.nodes import UNLIMITED, Node
from rackwise.systems.avs.building import lane_times
from rackwise.systems.avs.scenario import AvsScenario, Lifts
from rackwise.systems.shared.lanes.network import Network
from rackwise.systems.shared.lanes.sections import Rack

# Fitted: the share of the thesis's empty travel that a large fleet needs, and how soon it is large.
_EMPTY_TRAVEL, _FOLLOWING = 0.94, 2.2


@dataclass(frozen=True)
class LiftNetwork(Network):
    """The thesis takes each trip of a discrete lift as independent of the last. But a lift is
    still where it left a shuttle if no other has called it since, so few shuttles need fewer
    empty trips, and a lone one none. With many, trips up and down still tend to alternate.
    """

    direct_trip: Moments = field(default_factory=lambda: Moments(0.0))

    def own_with(self, vehicles: float) -> Mapping[str, Node]:
        lifts = self.own["lifts"]
        trip = lifts.service.mixed(self.direct_trip, max(1.0, vehicles) ** -_FOLLOWING)
        return {**self.own, "lifts": Node(trip, lifts.visits, lifts.servers)}


def network_of(scenario: AvsScenario, published: bool) -> Network:
    """Scenarios that differ only in their fleet or their demand share one, with its solutions."""
    kept = {"system", "rack", "shuttles", "lifts", "stations"}
    data = scenario.model_dump(
        include=kept, exclude={"shuttles": {"per_aisle"}, "rack": {"aisles"}}
    )
    return _network(AvsScenario.model_validate(data), published)


@lru_cache(maxsize=64)
def _network(aisle: AvsScenario, published: bool) -> Network:
    rack, stations, is_discrete = aisle.rack, aisle.stations, aisle.lifts.kind == "discrete"
    trip, visits = _lift_trip(rack, aisle.lifts, is_discrete), 2 * (rack.tiers - 1) / rack.tiers
    own = {
        "pickers": Node(stations.pick, 1.0, stations.pickers),
        "lifts": Node(trip, visits, 1 if is_discrete else UNLIMITED),
    }
    lanes = "tiers", Node(lane_times(aisle)[0].dual_cycle(), 1 / rack.tiers, 1, rack.tiers)
    if published:
        return Network(stations.per_aisle, lanes, own)
    direct = _lift_trip(rack, aisle.lifts, False)
    own["lifts"] = Node(direct.mixed(trip, _EMPTY_TRAVEL), visits, own["lifts"].servers)
    return LiftNetwork(stations.per_aisle, lanes, own, {}, direct)


def _lift_trip(rack: Rack, lifts: Lifts, with_approach: bool) -> Moments:
    """Returns the time that a lift spends on one shuttle.

    Half the trips go up, and half find the lift at the station, whatever the trip before.
    """
    ride = np.array(list(lifts.runs(rack.tier_height, rack.tiers + 1).time))
    levels = np.arange(2, max(rack.tiers, 2) + 1)
    kinds = [ride[levels]]
    if with_approach:
        dwell = levels[:, None]
        kinds += [
            approach + ride[levels]
            for approach in (ride[levels], ride[dwell], ride[abs(dwell - levels)])
        ]
    mean, square = (fmean(np.mean(kind**power) for kind in kinds) for power in (1, 2))
    return Moments(mean + 2 * lifts.handling_time, max(0.0, square - mean * mean))
