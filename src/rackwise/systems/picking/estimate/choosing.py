"""The model for a scenario."""

from functools import lru_cache

from rackwise.queueing.moments import Moments
from rackwise.systems.picking import layout
from rackwise.systems.picking.estimate.means import Means, Zone
from rackwise.systems.picking.estimate.models import MeanModel, Model
from rackwise.systems.picking.estimate.visits import Setting, Shares, means_of, visits_of
from rackwise.systems.picking.estimate.walking import FloorModel
from rackwise.systems.picking.scenario import PickingScenario, Times


def model_of(scenario: PickingScenario, zoning: str, shares: Shares, published: bool) -> Model:
    """Returns the model for a fixed zoning.

    The thesis has none for `by-size`, so ours stands in.
    """
    if scenario.floor is None:
        assert scenario.times is not None
        return _from_times(scenario, scenario.times, published)
    setting = Setting(
        floor=scenario.floor,
        pickers=scenario.pickers,
        robots=scenario.robots.model_copy(update={"count": 1}),
        routing=scenario.control.routing,
        shares=shares,
        zones=1 if zoning == "none" else scenario.zones,
        zoned_up_to=layout.zoned_up_to(scenario, zoning),
    )
    depot = scenario.depot.handling_time, scenario.depot_variability
    return _from_floor(setting, depot, published and zoning != "by-size")


def _from_times(scenario: PickingScenario, times: Times, published: bool) -> Model:
    crews = layout.pickers_by_zone(scenario.pickers.count, times.zones)
    zones = tuple(map(Zone, crews, times.listed("setup"), times.listed("process")))
    means = Means(scenario.depot.handling_time, zones, tuple(layout.legs_of(times)))
    if published:
        return MeanModel(means, 1, 1, True)
    return MeanModel(means, times.variability, scenario.depot_variability, False)


@lru_cache(maxsize=32)
def _from_floor(setting: Setting, depot: tuple[float, float], published: bool) -> Model:
    visits = visits_of(setting, published)
    pickers, zones = setting.pickers.count, setting.zones
    if published:
        model = MeanModel(
            means_of(visits, layout.pickers_by_zone(pickers, zones), depot[0]), 1, 1, True
        )
        model.tours_per_order = visits.tours_per_order
        return model
    handling = Moments(depot[0], (depot[0] * depot[1]) ** 2)
    return FloorModel(visits, layout.zones_of(setting.floor.aisles, pickers, zones), handling)
