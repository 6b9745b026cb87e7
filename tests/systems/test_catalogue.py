import pytest

import rackwise
from rackwise.systems.catalogue import shared_entry
from rackwise.systems.registry import SYSTEMS, find_system

ENTRIES = {
    f"{system}-{load}": entry
    for system in SYSTEMS
    for load, entry in find_system(system).catalogue.items()
}
SHARED = {load: shared_entry(load) for load in ("tote", "pallet")}


@pytest.mark.parametrize("name", [*ENTRIES, *SHARED])
def test_every_figure_has_a_source_and_every_purchase_a_range(name):
    for key, figure in (ENTRIES | SHARED)[name].figures.items():
        assert figure.source
        if key.startswith(("cost.per_", "cost.fixed")):
            assert figure.low < figure.value < figure.high


@pytest.mark.parametrize("name", ENTRIES)
def test_a_technology_has_its_fill_its_clearances_and_its_limits(name):
    keys = {"demand.fill", "clearances.front", "limits.height", "cost.per_vehicle", "cost.per_slot"}
    assert keys <= ENTRIES[name].figures.keys()


@pytest.mark.parametrize("system", [name for name in SYSTEMS if find_system(name).catalogue])
def test_an_example_has_the_catalogues_prices(system):
    cost = rackwise.example(system).cost
    prices = [entry.prices for entry in find_system(system).catalogue.values()]
    assert any(all(getattr(cost, key) == each[key] for key in each) for each in prices)
