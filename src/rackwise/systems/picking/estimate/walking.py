"""The default model of a floor, which keeps the sampled times as they are.

A network with times in phases (Azadeh, section 4.10.2) takes them as independent. But a large order
is large in every zone, and goes through them in turn, so that network is up to 14% low. The sample
is therefore put through the queues itself.
"""

import numpy as np

from rackwise.engine.streams import named_stream
from rackwise.queueing.curves import curve_of
from rackwise.queueing.moments import Moments
from rackwise.systems.picking.core.orders import Zones
from rackwise.systems.picking.estimate.core.queues import ANY_ZONE, Queues
from rackwise.systems.picking.estimate.models import Model
from rackwise.systems.picking.estimate.visits import Seconds, Visits
from rackwise.systems.picking.layout import zone_names


class FloorModel(Model):
    def __init__(self, visits: Visits, zones: Zones, depot: Moments) -> None:
        self.tours_per_order = visits.tours_per_order
        alone = np.maximum(visits.drive, visits.walk) + visits.process + visits.home
        cycles = np.bincount(visits.tour, alone) + depot.mean
        picking = visits.process_variance.sum() / visits.tour_count
        self.cycle_scv = float((cycles.var() + picking + depot.variance) / cycles.mean() ** 2)
        demands = {}
        if visits.is_zoned.all():
            crews = np.diff(list(zones.first_picker)).tolist()
            for zone, name in enumerate(zone_names(zones.count)):
                in_zone = (visits.zone == zone).astype(float)
                demands[name] = _work(visits, in_zone).scaled(1 / crews[zone])
        demands["pickers"] = _work(visits, np.ones(len(visits.tour))).scaled(1 / zones.pickers)
        self.demands = demands | {"depot": depot}
        self._queues = _queues(visits, zones, depot)
        self._known: dict[int, float] = {}

    def curve(self, robots: int) -> list[float]:
        return curve_of(self._rate, robots, min(self.bounds.values()))

    def _rate(self, robots: int) -> float:
        if robots not in self._known:
            self._known[robots] = min(self._queues.rate(robots), *self.bounds.values())
        return self._known[robots]


def _work(visits: Visits, counted: Seconds) -> Moments:
    """Returns the pickers' seconds in one tour, for the visits that count."""
    work = np.bincount(visits.tour, counted * (visits.walk + visits.process))
    picking = float(counted @ visits.process_variance) / visits.tour_count
    return Moments(float(work.mean()), float(work.var()) + picking)


def _queues(visits: Visits, zones: Zones, depot: Moments) -> Queues:
    """Returns the sampled tours as the compiled queues take them.

    The sample's sizes take turns evenly, which real orders do not.

    So they are shuffled.
    """
    places = np.array(list(named_stream(0, 0, "shuffle").permutation(len(visits.tours))))
    order = np.argsort(np.repeat(places, visits.tours)[visits.tour], kind="stable")
    spread = np.sqrt(visits.process_variance) / visits.process
    return Queues(
        zones=zones,
        zone=np.where(visits.is_zoned, visits.zone, ANY_ZONE)[order].tolist(),
        drive=visits.drive[order].tolist(),
        walk=visits.walk[order].tolist(),
        process=list(zip(visits.process[order].tolist(), spread[order].tolist(), strict=True)),
        home=np.where(visits.is_last, visits.home, -1.0)[order].tolist(),
        depot=(depot.mean, depot.scv**0.5),
    )
