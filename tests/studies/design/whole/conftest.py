import pytest
from audits.designs.small_briefs import brief_of, morning_brief


@pytest.fixture
def hall(tmp_path):
    """Makes a brief for cranes and a morning's orders, perhaps so many minutes later."""

    def hall(moved_by=0, orders=None, **changes):
        return morning_brief(tmp_path, moved_by, orders).replace(changes)

    return hall


@pytest.fixture
def pallets(tmp_path):
    keys = {"needs.load": "pallet", "needs.loads": 1500, "needs.rate": 40}
    keys |= {"needs.technologies": ["crane"], "site": {"length": 70, "width": 30, "height": 14}}
    return lambda **changes: brief_of(keys, tmp_path).replace(changes)
